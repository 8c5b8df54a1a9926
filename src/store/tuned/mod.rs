//! The only SQL text outside `migrations`, and the few places where SeaORM's own way costs too much.
//! Elsewhere, clippy refuses the methods that take a statement or an expression as text (see
//! `clippy.toml`). The builders are still told the names of a few functions, types and operators.
//!
//! Text gets in only as a `&'static str`, and everything else as a bound value. Each file says what
//! it gains, `docs/performance.md` says how that was measured, and `tests/store/plans.rs` checks the
//! plans on large tables.

#![expect(clippy::disallowed_methods, reason = "this is where SQL text belongs")]

pub mod bulk;
pub mod citus;
pub mod maintenance;
pub mod probes;
mod rendered;
mod static_sql;
pub mod trigrams;

pub use rendered::{Rendered, Template};
