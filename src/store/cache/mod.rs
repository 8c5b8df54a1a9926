//! Keeps the answers of the `Cacheable` queries in memory, exactly, and whole answers that were made
//! from them. Nothing here rests on a time-to-live or on a notification.
//!
//! A request first reads the partner's head from the database. If that has moved, the audit log
//! says what the writes in between [touched](tags). An entry is used only if nothing that it was
//! made from was touched between the revision at which it was known good and the request's.

mod history;
mod own_writes;
mod tags;
mod view;
mod whole_answers;

pub use history::{LogEntry, MAX_CATCH_UP};
pub use tags::{Cacheable, touched_by};
pub use view::{Cache, CacheStatistics, View};
