//! Where a partner stands, which is all that a request with a warm cache asks the database.

use std::sync::Arc;

use futures_util::FutureExt;
use sea_orm::sea_query::Query;

use super::connection::{Asked, Coalescer, Source};
use super::entities::partner::{self, Column};
use super::error::promptly;
use super::row::Row;
use crate::model::{AnyId, Map, PartnerId, Result, Set, limits};

/// A partner's latest write. After a restore from a backup, revisions recur; stamps do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub revision: i64,
    pub stamp: i64,
}

impl Head {
    /// None if there is no such partner.
    pub(super) async fn fetch(source: &Source) -> Result<Option<Self>> {
        let partner: AnyId = source.partner().cast();
        let mut heads = Self::fetch_all(source, &Set::from_iter([partner.clone()])).await?;
        Ok(heads.remove(&partner))
    }

    /// From a row that starts with the revision and the stamp.
    pub(super) fn read(row: Row) -> Result<Self> {
        Ok(Self {
            revision: row.at(0)?,
            stamp: row.at(1)?,
        })
    }

    async fn fetch_all(source: &Source, partners: &Set<AnyId>) -> Result<Map<AnyId, Self>> {
        let heads = Query::select()
            .columns([Column::Revision, Column::Stamp, Column::Id])
            .from(partner::Entity)
            .and_where(source.builder().one_of(Column::Id, partners))
            .take();
        let rows = source.rows(&heads).await?;
        let rows = rows.iter().map(Row::new);
        rows.map(|row| Ok((row.at(2)?, Self::read(row)?))).collect()
    }
}

/// Reads the heads for concurrent requests in one statement, whatever their partners.
pub struct Heads {
    coalescer: Coalescer<Option<PartnerId>>,
    /// On Citus that statement would go to every worker, and fail if any one is down.
    keeps_partners_apart: bool,
}

impl Heads {
    pub fn new(keeps_partners_apart: bool) -> Self {
        Self {
            coalescer: Coalescer::default(),
            keeps_partners_apart,
        }
    }

    /// None if there is no such partner.
    pub async fn fetch(&self, source: &Source) -> Result<Option<Head>> {
        if source.is_in_transaction() {
            return promptly(Head::fetch(source)).boxed().await;
        }
        let partner: AnyId = source.partner().cast();
        let read = |all: Asked| {
            let heads = async move { Head::fetch_all(source, &all.ids).await.map(Arc::new) };
            promptly(heads).boxed()
        };
        // Anyone can name a partner, and an overlong id must not weigh on other callers' statement.
        let goes_alone = self.keeps_partners_apart || partner.as_str().len() > 4 * limits::ID;
        let question = goes_alone.then(|| partner.cast());
        let own = Set::from_iter([partner.clone()]);
        let heads = self.coalescer.ask(question, &own, read).await?;
        Ok(heads.get(&partner).copied())
    }
}
