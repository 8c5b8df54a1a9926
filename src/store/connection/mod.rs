//! Opening a database, and sharing its connections between requests.

mod coalescer;
mod open;
mod read_pool;
mod source;
mod write_queue;

pub use coalescer::{Asked, Coalescer};
pub use open::{OpenError, begin_exclusive, connect, on_pool, sqlite_path};
pub use read_pool::ReadPool;
pub use source::Source;
pub use write_queue::{Turn, WriteQueues};
