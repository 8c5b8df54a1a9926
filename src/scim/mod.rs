//! SCIM 2.0 (RFC 7643 and 7644): one more door onto `service`, for a provisioning key.
//!
//! Creating, replacing and patching all become a list of [operations](operation), and then a
//! `Command`. Attributes that Rolegraph does not keep are ignored there, and never looked at again.

mod call;
mod contact;
mod discovery;
mod failure;
mod filter;
mod group;
mod members;
mod operation;
mod parser;
mod resource;
mod routes;
mod search;
mod selection;
mod target;
mod user;
mod write;

pub use call::{Answer, Call};
pub use failure::Failure;
