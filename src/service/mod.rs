//! The use cases. Each authorizes, validates, and writes in one transaction.
//!
//! API callers act through a [`Session`]; the command line acts through an [`Operator`].

mod audit;
mod credential;
mod decide;
mod draft;
mod holders;
mod json;
mod list;
pub(crate) mod narrowing;
mod operator;
mod preview;
mod restricted;
mod role_patch;
mod session;
mod token;
mod transfer;
mod validate;
mod watch;
mod write;

pub use crate::store::{CacheStatistics, Criterion, OpenError, Order, StoreOptions, TextField};
pub(crate) use audit::AuditPage;
pub use credential::{CallerId, Credential, IssuedKey, UserName};
pub use decide::{Check, Decision};
pub use draft::{Edits, Reference};
pub use holders::Holders;
pub use list::{Listing, Numbered};
pub use operator::{NewPartner, Operator};
pub use preview::Preview;
pub(crate) use restricted::Disclosed;
pub use role_patch::RolePatch;
pub use session::{Entry, Session};
pub use token::IssuedToken;
pub use transfer::{Directory, ImportError, ImportReport, Progress};
pub use watch::{RoleEvent, Watch};
pub use write::{Command, Written};

use crate::model::Clock;
use crate::store::Store;

/// Rolegraph on one database. Clones share it.
#[derive(Clone)]
pub struct Service {
    store: Store,
    clock: Clock,
}

impl Service {
    /// Connects, and migrates the database if it is behind.
    pub async fn open(options: &StoreOptions, clock: Clock) -> Result<Self, OpenError> {
        let store = Store::open(options).await?;
        Ok(Self { store, clock })
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// Whether the database answers.
    pub async fn ping(&self) -> crate::model::Result<()> {
        self.store.ping().await
    }

    /// How many SQL statements have been run so far.
    pub fn statements(&self) -> u64 {
        self.store.statements()
    }

    pub fn cache_statistics(&self) -> CacheStatistics {
        self.store.cache_statistics()
    }

    /// Waits for writes under way, then disconnects.
    pub async fn close(&self) {
        self.store.close().await;
    }
}
