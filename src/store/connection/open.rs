//! Opens the connection pools. Readers and writers have one each, so that writers queueing for a
//! partner cannot starve reads.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;
use sea_orm::sqlx::pool::PoolOptions;
use sea_orm::sqlx::postgres::{PgConnectOptions, PgConnection, Postgres};
use sea_orm::sqlx::sqlite::{Sqlite, SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sea_orm::sqlx::{self, ConnectOptions, Connection};
use sea_orm::{
    DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, SqliteTransactionMode,
    SqlxPostgresConnector, SqlxSqliteConnector, TransactionOptions, TransactionTrait,
};

use crate::model::Error;
use crate::store::error::{is_locked, unless_hung};
use crate::store::tuned::maintenance;

/// How long a write waits for another to finish.
pub const LOCK_TIMEOUT: Duration = Duration::from_secs(10);
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(4);
const PING_TIMEOUT: Duration = Duration::from_secs(2);
pub const IDLE_BEFORE_PING: Duration = Duration::from_secs(1);

/// Why a database could not be opened. It never repeats the URL, which may hold a password.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    #[error("the database URL must be sqlite://PATH or postgres://USER:PASSWORD@HOST/DATABASE")]
    Url,
    #[error("an in-memory database would lose every write: give a file, or use `serve --demo`")]
    InMemory,
    #[error("cannot open the SQLite database {path:?}: {source}")]
    Sqlite { path: PathBuf, source: sqlx::Error },
    #[error("cannot connect to PostgreSQL: {0}")]
    Postgres(sqlx::Error),
    #[error(
        "the database was written by a newer release of Rolegraph (migration {0:?}) \
         and was left untouched: upgrade Rolegraph"
    )]
    NewerRelease(String),
    #[error("cannot migrate the database: {0}")]
    Migration(#[from] sea_orm::DbErr),
}

pub struct Pools {
    pub read: DatabaseConnection,
    pub write: DatabaseConnection,
}

pub async fn connect(url: &str, connections: u32) -> Result<Pools, OpenError> {
    if let Some(path) = sqlite_path(url) {
        sqlite(path, connections).await
    } else if url.starts_with("postgres://") || url.starts_with("postgresql://") {
        postgres(url, connections).await
    } else {
        Err(OpenError::Url)
    }
}

/// The file that a `sqlite:` URL names. Options after a `?` are not needed, and not used.
pub fn sqlite_path(url: &str) -> Option<&Path> {
    let rest = url
        .strip_prefix("sqlite://")
        .or(url.strip_prefix("sqlite:"))?;
    Some(Path::new(
        rest.split_once('?').map_or(rest, |(path, _)| path),
    ))
}

async fn sqlite(path: &Path, connections: u32) -> Result<Pools, OpenError> {
    if path.as_os_str().is_empty() || path == ":memory:" {
        return Err(OpenError::InMemory);
    }
    let options = SqliteConnectOptions::new()
        .filename(path)
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        // With WAL, anything less can lose an acknowledged write when the power fails.
        .synchronous(SqliteSynchronous::Full)
        .foreign_keys(true)
        .busy_timeout(LOCK_TIMEOUT / 2)
        .disable_statement_logging();

    // SQLite does not wait for the lock that it needs to turn a new file to WAL.
    let started = Instant::now();
    while let Err(source) = probe(&options).await {
        if !is_locked(&source) || started.elapsed() > LOCK_TIMEOUT {
            let path = path.to_owned();
            return Err(OpenError::Sqlite { path, source });
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }

    let pool = |size, options: SqliteConnectOptions| {
        let pool = PoolOptions::<Sqlite>::new()
            .max_connections(size)
            .test_before_acquire(false)
            .acquire_timeout(LOCK_TIMEOUT);
        // A file that vanishes later must not come back empty.
        SqlxSqliteConnector::from_sqlx_sqlite_pool(
            pool.connect_lazy_with(options.create_if_missing(false)),
        )
    };
    Ok(Pools {
        read: pool(connections, options.clone()),
        write: pool(1, options.pragma("cache_size", "-32768")),
    })
}

async fn postgres(url: &str, connections: u32) -> Result<Pools, OpenError> {
    let options = PgConnectOptions::from_str(url)
        .map_err(|_| OpenError::Url)?
        .statement_cache_capacity(256)
        .disable_statement_logging();
    // A pool would retry until it times out, and hide the reason.
    within(LOCK_TIMEOUT, probe(&options))
        .await
        .map_err(OpenError::Postgres)?;

    let pool = || {
        let pool = PoolOptions::<Postgres>::new()
            .max_connections(connections)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            // A connection that is replaced under load would sign in on a busy thread.
            .max_lifetime(None)
            .after_connect(|connection, _| Box::pin(maintenance::configure_session(connection)))
            .test_before_acquire(false)
            .before_acquire(|connection, about| {
                Box::pin(async move {
                    Ok(about.idle_for < IDLE_BEFORE_PING || connection.ping().await.is_ok())
                })
            })
            .after_release(|connection, _| Box::pin(still_answers(connection)));
        SqlxPostgresConnector::from_sqlx_postgres_pool(pool.connect_lazy_with(options.clone()))
    };
    Ok(Pools {
        read: pool(),
        write: pool(),
    })
}

/// The driver's own test of a returned connection waits for as long as TCP does, and keeps the
/// connection's place. So all places could be lost to a host that has vanished.
async fn still_answers(connection: &mut PgConnection) -> Result<bool, sqlx::Error> {
    within(PING_TIMEOUT, connection.ping()).await.map(|()| true)
}

/// Runs `work`, which takes a connection from `pool`. Signing in to PostgreSQL yields some 800
/// times, and on busy threads each yield waits so long that the request times out. So work that
/// has to open a connection gets a thread to itself.
pub async fn on_pool<T: Send + 'static>(
    pool: &DatabaseConnection,
    work: impl FnOnce(DatabaseConnection) -> BoxFuture<'static, Result<T, DbErr>>,
) -> Result<T, Error> {
    let must_connect = pool.get_database_backend() == DbBackend::Postgres && {
        let pool = pool.get_postgres_connection_pool();
        pool.num_idle() == 0 && pool.size() < pool.options().get_max_connections()
    };
    let work = unless_hung(work(pool.clone()));
    if !must_connect {
        return work.await;
    }
    let runtime = tokio::runtime::Handle::current();
    let task = tokio::task::spawn_blocking(move || runtime.block_on(work));
    task.await.map_err(Error::internal)?
}

/// A deferred SQLite transaction would fail, not wait, when it first writes.
pub async fn begin_exclusive(db: &DatabaseConnection) -> Result<DatabaseTransaction, DbErr> {
    db.begin_with_options(TransactionOptions {
        sqlite_transaction_mode: Some(SqliteTransactionMode::Immediate),
        ..TransactionOptions::default()
    })
    .await
}

async fn within(
    limit: Duration,
    work: impl Future<Output = Result<(), sqlx::Error>>,
) -> Result<(), sqlx::Error> {
    let timed_out = |_| Err(sqlx::Error::Io(std::io::ErrorKind::TimedOut.into()));
    tokio::time::timeout(limit, work)
        .await
        .unwrap_or_else(timed_out)
}

async fn probe(options: &impl ConnectOptions<Connection: Sized>) -> Result<(), sqlx::Error> {
    options.connect().await?.close().await
}
