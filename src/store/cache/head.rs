//! Reading where a partner stands, which is all that a request with a warm cache asks the database.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use tokio::sync::Mutex;

use crate::model::Result;
use crate::store::Reader;
use crate::store::error::promptly;

/// A partner's latest write. After a restore from a backup, revisions recur; stamps do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub revision: i64,
    pub stamp: i64,
}

pub async fn read(database: &Reader) -> Result<Option<Head>> {
    let text = "SELECT revision, stamp FROM partners WHERE id = $1";
    let query = database.query(database.sql().finish(text.to_owned()));
    let rows = promptly(Box::pin(query)).await?;
    let head = |row: &sea_orm::QueryResult| {
        Ok(Head {
            revision: row.try_get_by_index(0)?,
            stamp: row.try_get_by_index(1)?,
        })
    };
    rows.first().map(head).transpose()
}

/// Lets requests share a read, provided that it began after they all arrived. One that began
/// earlier could miss a write that their caller has seen acknowledged. Its failure is
/// shared all the same, so that nobody waits for two timeouts.
#[derive(Default)]
pub struct SharedRead {
    begun: AtomicU64,
    failed: AtomicU64,
    /// The latest read to finish, with its number.
    last: Mutex<Option<(u64, Result<Option<Head>>)>>,
}

impl SharedRead {
    pub async fn read(&self, database: &Reader) -> Result<Option<Head>> {
        let begun_before_arrival = self.begun.load(SeqCst);
        let failed_before_arrival = self.failed.load(SeqCst);
        let mut last = self.last.lock().await;
        let failed_since = self.failed.load(SeqCst) > failed_before_arrival;
        if let Some((number, outcome)) = &*last
            && (*number > begun_before_arrival || failed_since && outcome.is_err())
        {
            return outcome.clone();
        }
        let number = self.begun.fetch_add(1, SeqCst) + 1;
        let outcome = read(database).await;
        self.failed.fetch_add(outcome.is_err().into(), SeqCst);
        *last = Some((number, outcome.clone()));
        outcome
    }
}
