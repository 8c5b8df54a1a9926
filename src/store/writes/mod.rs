//! Turns changes into `ActiveModel`s and stores them. Everything here takes the write transaction,
//! which only the [`Writer`](super::Writer) and the store itself hold.

pub mod events;
mod insert;
mod inserts;
mod links;
mod objects;
pub mod partner_row;
mod provisioned;
mod receipts;
pub mod records;
pub mod rekey;
pub mod replay;
pub mod sessions;
mod tokens;

pub use insert::{BATCH, Progress};
pub use inserts::Inserts;
pub use receipts::StoredReceipt;
pub use sessions::StoredSession;
pub use tokens::StoredToken;
