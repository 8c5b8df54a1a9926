//! The only SQL text outside `migrations`, and the few places where SeaORM's own way costs too much.
//! Clippy refuses SQL text anywhere else (see `clippy.toml`).
//!
//! Text gets in only as a `&'static str`, and everything else as a bound value. Each file says what
//! it gains, `docs/performance.md` says how that was measured, and `tests/store/plans.rs` checks the
//! plans on large tables.

#![expect(clippy::disallowed_methods, reason = "this is where SQL text belongs")]

pub mod bulk;
pub mod maintenance;
mod rendered;
mod static_sql;

pub use rendered::{Rendered, Template};
