//! Where one partner's rows are read from. It runs nothing but `SELECT`s, also inside a write.

use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use sea_orm::sea_query::SelectStatement;
use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, QueryResult};

use super::read_pool::ReadPool;
use crate::model::{Id, PartnerId, Result};
use crate::store::builder::Builder;
use crate::store::row::Row;
use crate::store::tuned::Rendered;

#[derive(Clone)]
pub struct Source {
    partner: PartnerId,
    route: Route,
}

#[derive(Clone)]
enum Route {
    Pool(Arc<ReadPool>),
    Transaction(Arc<DatabaseTransaction>),
}

impl Source {
    pub fn on_pool(partner: &PartnerId, pool: Arc<ReadPool>) -> Self {
        Self {
            partner: partner.clone(),
            route: Route::Pool(pool),
        }
    }

    pub fn in_transaction(partner: &PartnerId, transaction: Arc<DatabaseTransaction>) -> Self {
        Self {
            partner: partner.clone(),
            route: Route::Transaction(transaction),
        }
    }

    pub fn partner(&self) -> &PartnerId {
        &self.partner
    }

    pub fn is_in_transaction(&self) -> bool {
        matches!(self.route, Route::Transaction(_))
    }

    pub fn backend(&self) -> DbBackend {
        match &self.route {
            Route::Pool(pool) => pool.backend(),
            Route::Transaction(transaction) => transaction.get_database_backend(),
        }
    }

    pub fn builder(&self) -> Builder {
        Builder::new(self.backend(), &self.partner)
    }

    pub fn rows(&self, select: &SelectStatement) -> BoxFuture<'_, Result<Vec<QueryResult>>> {
        self.run(Rendered::new(self.backend(), select))
    }

    pub fn run(&self, select: Rendered) -> BoxFuture<'_, Result<Vec<QueryResult>>> {
        match &self.route {
            Route::Pool(pool) => pool.query(select).boxed(),
            Route::Transaction(transaction) => {
                let statement = select.into_statement();
                async { Ok(transaction.query_all_raw(statement).await?) }.boxed()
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
