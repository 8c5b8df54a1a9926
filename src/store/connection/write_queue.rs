//! Lines up each partner's writers before they take a connection. Waiting at the database's lock
//! instead, one busy partner would hold every connection of the pool.

use std::sync::Arc;

use tokio::sync::{Mutex, OwnedMutexGuard};

use super::pools::LOCK_TIMEOUT;
use crate::model::{Error, Map, PartnerId, Result};
use crate::store::error::locked;

/// Writes outlive callers who hang up, so the limit on requests does not bound them.
const MAX_WAITING: usize = 1_024;

/// A writer's turn, which passes on when this is dropped.
pub type Turn = OwnedMutexGuard<()>;

#[derive(Default)]
pub struct WriteQueues(parking_lot::Mutex<Map<PartnerId, Arc<Mutex<()>>>>);

impl WriteQueues {
    pub async fn turn(&self, partner: &PartnerId) -> Result<Turn> {
        let queue = self.0.lock().entry(partner.clone()).or_default().clone();
        if Arc::strong_count(&queue) > MAX_WAITING {
            return Err(Error::Busy(
                "too many writes are waiting; nothing was changed".to_owned(),
            ));
        }
        let waiting = tokio::time::timeout(LOCK_TIMEOUT, queue.lock_owned());
        waiting.await.map_err(|_| locked())
    }
}
