//! Reaches PostgreSQL as libpq would, where the driver alone does not.

mod host;
mod judge;
mod open;
mod parameters;
mod relay;
mod security;
mod verifier;
mod watcher;

pub use open::open;
