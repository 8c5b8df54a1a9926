//! A partner as it was after one of its audit events.
//!
//! An object is the snapshot in its last event until then. A list is the rows of its link table that
//! were there by then, and those of `ended_links` that left later. Neither changes afterwards, so a
//! past state is read without a transaction.

mod instant;
mod recall;
mod rows;

pub use instant::{cut_at, events_after};
pub use recall::Recallable;
pub use rows::{End, History, spans};
#[cfg(test)]
pub use rows::{select_objects, select_spans};
