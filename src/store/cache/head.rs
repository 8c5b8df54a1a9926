//! Reading where a partner stands, which is all that a request with a warm cache asks the database.

use futures_util::FutureExt;

use crate::model::{Result, Set};
use crate::store::Reader;
use crate::store::error::promptly;
use crate::store::row::Row;

/// A partner's latest write. After a restore from a backup, revisions recur; stamps do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub revision: i64,
    pub stamp: i64,
}

impl Head {
    /// From a row that starts with the revision and the stamp.
    pub(in crate::store) fn read(row: Row) -> Result<Self> {
        Ok(Self {
            revision: row.at(0)?,
            stamp: row.at(1)?,
        })
    }
}

impl Reader {
    /// None if there is no such partner.
    pub(in crate::store) async fn read_head(&self) -> Result<Option<Head>> {
        let (question, no_ids) = (self.partner.clone(), Set::default());
        let read = |_| promptly(self.read_head_alone()).boxed();
        self.store.0.heads.ask(question, &no_ids, read).await
    }

    async fn read_head_alone(&self) -> Result<Option<Head>> {
        let text = "SELECT revision, stamp FROM partners WHERE id = $1";
        let rows = self.query(self.sql().finish(text.to_owned())).await?;
        rows.first().map(Row::new).map(Head::read).transpose()
    }
}
