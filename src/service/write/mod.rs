//! The one path that every API write takes. [`plan`] holds the order of its checks.

// A new kind or change must not fall into a default arm, where nobody has decided how to guard it.
#![deny(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod bookkeeping;
mod cascade;
mod cascade_escalation;
mod command;
mod deletion;
mod departure;
mod effect;
mod escalation;
mod holding;
mod lockout;
mod memo;
mod obstacle;
mod partial;
mod passing_on;
mod permission;
mod plan;
mod planner;
mod receipt;
mod refusal;
mod rehearsal;
mod transaction;

pub(super) use bookkeeping::{blank, mark_updated};
pub(super) use cascade::owned_kinds;
pub use command::Command;
pub(super) use departure::{issuers_leaving, keys_of};
pub(crate) use effect::{Consequence, Effect};
pub(super) use memo::Memo;
pub(crate) use obstacle::Obstacle;
pub(super) use planner::Planner;
pub(crate) use receipt::{Done, Receipt, Repeat};
pub(crate) use rehearsal::Deed;
pub use transaction::Written;
