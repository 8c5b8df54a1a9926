//! The way from one reader to its batched queries, past the cache.

use futures_util::{FutureExt, TryFutureExt};

use super::fetch::Fetcher;
use super::gathering::Gathering;
use super::query::BatchQuery;
use crate::model::{AnyId, Id, Map, Result, Set};
use crate::store::connection::Source;

#[derive(Clone, Copy)]
pub struct Batches<'a> {
    pub source: &'a Source,
    pub fetcher: &'a Fetcher,
    pub gathering: Option<&'a Gathering>,
}

impl Batches<'_> {
    /// With the partner's stamp, if the answers are all from one statement.
    pub async fn dated<Q: BatchQuery>(
        self,
        query: Q,
        ids: &Set<AnyId>,
    ) -> Result<(Option<i64>, Map<AnyId, Q::Value>)> {
        // Another request may run the statement, and the trail would not see it.
        if let Some(trail) = self.source.trail() {
            trail.lose();
        }
        let Some(gathering) = self.gathering else {
            let (stamp, found) = self.fetcher.fetch(self.source, query, ids).await?;
            return Ok((Some(stamp), found));
        };
        let fetch = |ids: &Set<AnyId>| {
            let rows = self
                .fetcher
                .fetch_alone(self.source, query, ids, gathering.most_rows);
            rows.map_ok(|(_, found)| found).boxed()
        };
        Ok((None, gathering.ask(query, ids, fetch).boxed().await?))
    }

    pub async fn ask<Q: BatchQuery, T>(
        self,
        query: Q,
        ids: &[Id<T>],
    ) -> Result<Map<AnyId, Q::Value>> {
        if ids.is_empty() {
            return Ok(Map::default());
        }
        let ids = ids.iter().map(Id::cast).collect();
        Ok(self.dated(query, &ids).await?.1)
    }

    /// For a query whose only key is the partner.
    pub async fn ask_of_partner<Q: BatchQuery>(self, query: Q) -> Result<Option<Q::Value>> {
        let found = self.ask(query, &[self.source.partner().clone()]).await?;
        Ok(found.into_values().next())
    }
}
