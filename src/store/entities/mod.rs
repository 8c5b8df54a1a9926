//! The SeaORM entities, and the way between their rows and the model's objects.
//!
//! Every primary and foreign key starts with the partner. A relation is declared by the entity that
//! holds the foreign key, along with its way back. An object's entity declares `partner_id` first,
//! and last the other columns that only serve to find rows, as [`Row`](super::row::Row) reads by position.

pub mod access_token;
pub mod api_key;
pub mod audit_event;
mod column;
mod common;
pub mod console_session;
pub mod credential_set;
pub mod device;
pub mod device_group;
pub mod early_event;
pub mod ended_link;
pub mod link;
mod link_table;
mod object_table;
pub mod partner;
pub mod permission_set;
pub mod provisioned;
pub mod receipt;
mod related;
pub mod role;
mod table;
pub mod tenant;
pub mod user;
pub mod user_group;
mod values;

pub use column::AnyColumn;
pub use common::Common;
pub use link_table::LinkTable;
pub use object_table::{ObjectTable, read_object};
pub use table::Table;
pub use values::{BY_PROVIDER, Word, read_actions, read_scope};
