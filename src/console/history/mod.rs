//! The audit log, with each change as a sentence and a difference.

mod card;
mod differences;
mod events;
mod headline;
mod headlines;
mod names;
mod page;
mod subject;
