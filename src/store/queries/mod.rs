//! The reads that are not by id. They always ask the database.

mod audit_filter;
mod audit_log;
mod backlinks;
mod criterion;
mod list;
mod names;
mod past;
mod sign_ins;
mod visibility;

pub use audit_log::{AuditLog, RoleLogEntry};
pub use backlinks::Backlinks;
pub use criterion::{Criterion, TextField};
#[cfg(test)]
pub use list::page_of;
pub use list::{Lists, Order, Window};
pub use names::Names;
pub use past::Past;
pub use sign_ins::SignIns;
