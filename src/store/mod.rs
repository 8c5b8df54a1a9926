//! Storage: the only layer that knows the database. It reads through a [`Reader`] and writes
//! through a [`Writer`], each bound to one partner.
//!
//! Statements are built from the SeaORM `entities`. Only `tuned` departs from that.

mod answers;
mod batched;
mod builder;
mod cache;
mod connection;
mod copy;
mod database;
mod distribute;
mod entities;
mod error;
mod head;
mod history;
mod migrate;
mod moment;
mod options;
mod queries;
mod read_through;
mod reader;
mod row;
mod scan;
mod search_index;
mod snapshot;
#[cfg(test)]
#[path = "../../tests/store/mod.rs"]
mod tests;
mod trail;
mod tuned;
mod writer;
mod writes;

pub use batched::{MAX_ROWS, too_many_rows};
pub use cache::CacheStatistics;
pub use connection::OpenError;
pub use database::Store;
pub use distribute::Spread;
pub use entities::console_session::MatchedBy;
pub use head::Head;
pub use options::StoreOptions;
pub use queries::{
    Criterion, Detail, EventSpan, Filter, Naming, NestedList, Order, RoleFilter, RoleLogEntry,
    Route, TextField, Window,
};
pub use read_through::ListsByOwner;
pub use reader::Reader;
pub use scan::Scan;
pub use writer::Writer;
pub use writes::{StoredReceipt, StoredSession, StoredToken};
