//! The reads that are not by id. They do not use the cache.

mod audit_filter;
mod audit_log;
mod audit_names;
mod backlinks;
mod census;
mod criterion;
mod entries;
mod filter;
mod keyset;
mod list;
mod matching;
mod names;
mod namings;
mod nested;
mod past;
mod reaching_roles;
mod receipts;
mod search;
mod sign_ins;
mod visibility;
mod whole_lists;

pub use audit_log::{AuditLog, Detail, EventSpan, RoleLogEntry};
pub use backlinks::Backlinks;
pub use criterion::{Criterion, TextField};
pub use entries::Entries;
pub use filter::{Filter, RoleFilter};
#[cfg(test)]
pub use list::page_of;
pub use list::{Lists, Order, Window};
pub use names::Names;
pub use namings::Naming;
pub use nested::{NestedList, Route};
pub use past::Past;
pub use receipts::Receipts;
pub use sign_ins::SignIns;
