//! Opening a database, and sharing its connections between requests.

mod coalescer;
mod open;
mod open_error;
mod pools;
mod postgres;
mod primary;
mod read_pool;
mod source;
mod sqlite;
mod write_queue;

pub use coalescer::{Asked, Coalescer};
pub use open::connect;
pub use open_error::OpenError;
pub use pools::{begin_exclusive, on_pool};
pub use primary::Primary;
pub use read_pool::ReadPool;
pub use source::Source;
pub use sqlite::sqlite_path;
pub use write_queue::{Turn, WriteQueues};
