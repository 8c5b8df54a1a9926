//! The use cases. Each authorizes, validates, and writes in one transaction.
//!
//! API callers act through a [`Session`]; the command line acts through an [`Operator`].

mod accessible;
mod audit;
pub(crate) mod budget;
mod caller;
mod credential;
mod decide;
mod draft;
mod founding;
mod handle;
mod holders;
mod json;
mod list;
pub(crate) mod narrowing;
mod operator;
mod preview;
mod read;
mod restricted;
mod role_patch;
mod session;
mod token;
mod transfer;
mod validate;
mod visibility;
mod watch;
mod write;

pub use crate::store::{CacheStatistics, Criterion, OpenError, Order, StoreOptions, TextField};
pub(crate) use audit::AuditPage;
pub use credential::{CallerId, Credential, IssuedKey, UserName};
pub use decide::{Check, Decision};
pub use draft::{Edits, Reference};
pub use founding::NewPartner;
pub use handle::Service;
pub use holders::Holders;
pub use list::{Listing, Numbered};
pub use operator::Operator;
pub use preview::Preview;
pub use read::Entry;
pub(crate) use restricted::Disclosed;
pub use role_patch::RolePatch;
pub use session::Session;
pub use token::IssuedToken;
pub use transfer::{Directory, ImportError, ImportReport, Progress};
pub use watch::{RoleEvent, Watch};
pub use write::{Command, Written};
