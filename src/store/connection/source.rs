//! Where one partner's rows are read from. It runs nothing but `SELECT`s, also inside a write.

use std::sync::Arc;
use std::time::Instant;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use sea_orm::sea_query::SelectStatement;
use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, QueryResult};

use super::primary::Primary;
use super::read_pool::ReadPool;
use crate::model::{Id, PartnerId, Result};
use crate::store::builder::Builder;
use crate::store::error::UNREACHABLE;
use crate::store::row::Row;
use crate::store::trail::Trail;
use crate::store::tuned::Rendered;

#[derive(Clone)]
pub struct Source {
    partner: PartnerId,
    route: Route,
    trail: Option<Arc<Trail>>,
}

#[derive(Clone)]
enum Route {
    Pool(Arc<ReadPool>),
    /// A write is given up as a whole when the primary moves.
    Write(Arc<DatabaseTransaction>),
    Snapshot(Arc<Snapshot>),
}

struct Snapshot {
    transaction: DatabaseTransaction,
    primary: Arc<Primary>,
    begun: Instant,
}

impl Source {
    pub fn on_pool(partner: &PartnerId, pool: Arc<ReadPool>) -> Self {
        Self {
            partner: partner.clone(),
            route: Route::Pool(pool),
            trail: None,
        }
    }

    pub fn in_write(partner: &PartnerId, transaction: Arc<DatabaseTransaction>) -> Self {
        Self {
            partner: partner.clone(),
            route: Route::Write(transaction),
            trail: None,
        }
    }

    /// `begun` is from before the transaction got its connection.
    pub fn in_snapshot(
        partner: &PartnerId,
        transaction: DatabaseTransaction,
        primary: Arc<Primary>,
        begun: Instant,
    ) -> Self {
        Self {
            partner: partner.clone(),
            route: Route::Snapshot(Arc::new(Snapshot {
                transaction,
                primary,
                begun,
            })),
            trail: None,
        }
    }

    /// The same source, with a new trail that its copies share.
    pub fn with_trail(&self) -> Self {
        Self {
            trail: Some(Arc::default()),
            ..self.clone()
        }
    }

    pub fn trail(&self) -> Option<&Trail> {
        self.trail.as_deref()
    }

    pub fn partner(&self) -> &PartnerId {
        &self.partner
    }

    pub fn is_in_transaction(&self) -> bool {
        !matches!(self.route, Route::Pool(_))
    }

    pub fn backend(&self) -> DbBackend {
        match &self.route {
            Route::Pool(pool) => pool.backend(),
            Route::Write(transaction) => transaction.get_database_backend(),
            Route::Snapshot(snapshot) => snapshot.transaction.get_database_backend(),
        }
    }

    pub fn builder(&self) -> Builder {
        Builder::new(self.backend(), &self.partner)
    }

    pub fn rows(&self, select: &SelectStatement) -> BoxFuture<'_, Result<Vec<QueryResult>>> {
        self.run(Rendered::new(self.backend(), select))
    }

    pub fn run(&self, select: Rendered) -> BoxFuture<'_, Result<Vec<QueryResult>>> {
        if let Some(trail) = self.trail() {
            trail.add_statement();
        }
        match &self.route {
            Route::Pool(pool) => pool.query(select).boxed(),
            Route::Write(transaction) => run_in(transaction, select),
            Route::Snapshot(it) => {
                let rows = run_in(&it.transaction, select);
                it.primary.unless_moved(it.begun, UNREACHABLE, rows).boxed()
            }
        }
    }

    /// The first column of each row.
    pub async fn ids<T>(&self, select: &SelectStatement) -> Result<Vec<Id<T>>> {
        let rows = self.rows(select).await?;
        rows.iter().map(|row| Row::new(row).at(0)).collect()
    }

    /// For a statement that selects only a count.
    pub async fn count(&self, select: &SelectStatement) -> Result<u64> {
        let rows = self.rows(select).await?;
        let count = rows.first().map_or(Ok(0_i64), |it| Row::new(it).at(0))?;
        Ok(count.unsigned_abs())
    }
}

fn run_in(
    transaction: &DatabaseTransaction,
    select: Rendered,
) -> BoxFuture<'_, Result<Vec<QueryResult>>> {
    async { Ok(transaction.query_all_raw(select.into_statement()).await?) }.boxed()
}
