//! The use cases. Each authorizes, validates, and writes in one transaction.
//!
//! API callers act through a [`Session`]; the command line acts through an [`Operator`].

mod abilities;
mod accessible;
mod actions;
mod audit;
pub(crate) mod budget;
mod caller;
mod census;
mod check;
mod checkable;
mod console_session;
mod credential;
mod decide;
mod denial;
mod draft;
mod founding;
mod handle;
mod holders;
mod identity;
mod json;
mod kept_answers;
mod list;
pub(crate) mod narrowing;
mod nested;
mod offboarding;
mod operator;
mod overview;
mod past;
mod past_lists;
mod preview;
mod provisioning;
mod read;
pub(crate) mod report;
mod restricted;
mod role_patch;
mod session;
mod sign_in_log;
mod token;
mod transfer;
mod validate;
mod visibility;
mod watch;
mod write;

pub use crate::store::{CacheStatistics, Criterion, OpenError, Order, StoreOptions, TextField};
pub(crate) use crate::store::{Detail, Filter, RoleFilter, Route};
pub(crate) use audit::Audited;
pub use check::Check;
pub(crate) use console_session::CONSOLE_LIFETIME;
pub use credential::{CallerId, Credential, IssuedKey, UserName};
pub use decide::Decision;
pub use draft::{Edits, Reference};
pub use founding::NewPartner;
pub use handle::Service;
pub use holders::Holders;
pub(crate) use identity::{Identity, Subject};
pub use list::{Listing, Numbered};
pub(crate) use list::{Objects, check_search};
pub(crate) use nested::NestedPage;
pub(crate) use offboarding::{Affected, Offboarding};
pub use operator::Operator;
pub(crate) use overview::Overview;
pub use preview::Preview;
pub use read::Entry;
pub use role_patch::RolePatch;
pub use session::Session;
pub(crate) use sign_in_log::FailedTest;
pub use token::IssuedToken;
pub use transfer::{Directory, ImportError, ImportReport, Progress};
pub(crate) use transfer::{
    ImportFile, Imported, Prune, Sheet, SheetKind, SheetOptions, looks_like_json,
};
pub use watch::{RoleEvent, Watch};
pub(crate) use write::Deed;
pub use write::{Command, Written};
