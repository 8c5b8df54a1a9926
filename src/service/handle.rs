//! Opening and closing the service.

use crate::model::Clock;
use crate::store::{CacheStatistics, OpenError, Store, StoreOptions};

/// Rolegraph on one database. Clones share it.
#[derive(Clone)]
pub struct Service {
    pub(super) store: Store,
    pub(super) clock: Clock,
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

    pub(crate) fn met_standby_recently(&self) -> bool {
        self.store.met_standby_recently()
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
