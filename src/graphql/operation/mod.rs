//! Everything that happens to a request before it runs.
//!
//! async-graphql's own validation lets wrong variables through, expands fragments before it
//! applies limits, and resolves a repeated field twice. So apollo-compiler validates, and
//! async-graphql is handed an operation without fragments, directives or repeats.

mod coerce;
mod documents;
mod flatten;
mod measure;
mod prepared;
mod preparer;

pub use prepared::Operation;
pub use preparer::Preparer;
