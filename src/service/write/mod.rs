//! The one path that every API write takes. [`plan`] holds the order of its checks.

mod bookkeeping;
mod command;
mod deletion;
mod escalation;
mod lockout;
mod plan;
mod planner;
mod refusal;
mod transaction;

pub(super) use bookkeeping::{blank, mark_updated};
pub use command::Command;
pub(super) use planner::Planner;
pub use transaction::Written;
