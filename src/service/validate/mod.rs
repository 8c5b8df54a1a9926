//! The rules that a record must meet, whether it comes from the API or from an import.

mod drafts;
mod fields;
mod known;
mod names;
mod nesting;
mod provisioned_group;
mod references;
mod role;

pub(super) use drafts::{validate, validate_batch};
pub(super) use fields::check_id;
pub(super) use known::Known;
pub(super) use names::NewNames;
pub(super) use references::wanted_by;
