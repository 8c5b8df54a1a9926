//! A server for each test, a client for each actor, and names for the sample partner's ids.

mod actor;
mod app;
mod database;
mod held;
mod process;
pub mod sample;
mod socket;

pub use actor::{Actor, Answer};
pub use app::App;
pub use database::{Database, citus_workers};
pub use process::{Node, Run, rolegraph};
pub use socket::Socket;
