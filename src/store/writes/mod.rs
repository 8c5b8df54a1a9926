//! Turns changes into `ActiveModel`s and stores them. Everything here takes the write transaction,
//! which only the [`Writer`](super::Writer) and the store itself hold.

pub mod events;
mod insert;
pub mod partner_row;
pub mod records;
mod tokens;

pub use insert::{BATCH, Progress};
pub use tokens::StoredToken;
