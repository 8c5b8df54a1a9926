//! The connection pools. Readers and writers have one each, so that writers queueing for a partner
//! cannot starve reads.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use sea_orm::{
    DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, SqliteTransactionMode,
    TransactionOptions, TransactionTrait,
};
use tokio::task::JoinSet;

use super::primary::Primary;
use crate::model::Error;
use crate::store::error::unless_hung;

/// How long a write waits for another to finish.
pub const LOCK_TIMEOUT: Duration = Duration::from_secs(10);
pub const IDLE_BEFORE_PING: Duration = Duration::from_secs(1);

pub struct Pools {
    pub read: DatabaseConnection,
    pub write: DatabaseConnection,
    pub primary: Arc<Primary>,
    /// What keeps the pools pointed at the primary. It ends when this is dropped.
    pub watchers: JoinSet<()>,
}

/// Runs `work`, which takes a connection from `pool`. Signing in to PostgreSQL yields some 800
/// times, and on busy threads each yield waits so long that the request times out. So work that
/// has to open a connection gets a thread to itself.
pub async fn on_pool<T: Send + 'static>(
    pool: &DatabaseConnection,
    primary: &Primary,
    work: impl FnOnce(DatabaseConnection) -> BoxFuture<'static, Result<T, DbErr>>,
) -> Result<T, Error> {
    let must_connect = pool.get_database_backend() == DbBackend::Postgres && {
        let pool = pool.get_postgres_connection_pool();
        pool.num_idle() == 0 && pool.size() < pool.options().get_max_connections()
    };
    let work = unless_hung(work(pool.clone()));
    let outcome = match must_connect {
        true => {
            let runtime = tokio::runtime::Handle::current();
            let task = tokio::task::spawn_blocking(move || runtime.block_on(work));
            task.await.map_err(Error::internal)?
        }
        false => work.await,
    };
    outcome.inspect_err(|_| primary.doubt())
}

/// A deferred SQLite transaction would fail, not wait, when it first writes.
pub async fn begin_exclusive(db: &DatabaseConnection) -> Result<DatabaseTransaction, DbErr> {
    db.begin_with_options(TransactionOptions {
        sqlite_transaction_mode: Some(SqliteTransactionMode::Immediate),
        ..TransactionOptions::default()
    })
    .await
}
