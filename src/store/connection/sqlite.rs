//! Opens a SQLite file.

use std::path::Path;
use std::time::{Duration, Instant};

use percent_encoding::percent_decode_str;
use sea_orm::SqlxSqliteConnector;
use sea_orm::sqlx::pool::PoolOptions;
use sea_orm::sqlx::sqlite::{Sqlite, SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sea_orm::sqlx::{self, ConnectOptions, Connection};

use super::open_error::OpenError;
use super::pools::{LOCK_TIMEOUT, Pools};
use crate::store::error::is_locked;
use crate::store::tuned::probes::{self, SqliteFile};

/// In KiB, as the minus says. A search samples 1,000 rows, which may each be on another page.
const READER_CACHE: &str = "-8192";
const WRITER_CACHE: &str = "-32768";

/// The file that a `sqlite:` URL names. Options after a `?` are not needed, and not used.
pub fn sqlite_path(url: &str) -> Option<&Path> {
    let rest = url
        .strip_prefix("sqlite://")
        .or(url.strip_prefix("sqlite:"))?;
    Some(Path::new(
        rest.split_once('?').map_or(rest, |(path, _)| path),
    ))
}

pub async fn open(url: &str, connections: u32, may_create: bool) -> Result<Pools, OpenError> {
    let path = sqlite_path(url).ok_or(OpenError::Url)?;
    // Some of these spellings have made an ordinary file, which must go on opening.
    if path.as_os_str().is_empty() || asks_for_memory(url) && !path.is_file() {
        return Err(OpenError::InMemory);
    }
    let options = SqliteConnectOptions::new()
        .filename(path)
        // With WAL, anything less can lose an acknowledged write when the power fails.
        .synchronous(SqliteSynchronous::Full)
        .foreign_keys(true)
        .busy_timeout(LOCK_TIMEOUT / 2)
        .disable_statement_logging();
    let missing = || OpenError::Missing(format!("at {path:?}"));
    // Not yet in WAL mode, so that a file that is refused stays as it was.
    match probe(path, options.clone().create_if_missing(may_create)).await {
        Err(_) if !may_create && matches!(path.try_exists(), Ok(false)) => return Err(missing()),
        Err(error) => return Err(error),
        Ok(file) if !file.is_on_disk => return Err(OpenError::InMemory),
        Ok(file) if !file.has_tables && !may_create => return Err(missing()),
        Ok(_) => {}
    }
    let options = options.journal_mode(SqliteJournalMode::Wal);
    probe(path, options.clone()).await?;

    // A file that vanishes later does not come back empty, as these options create none.
    let pool = |size, options: SqliteConnectOptions| {
        let pool = PoolOptions::<Sqlite>::new()
            .max_connections(size)
            .test_before_acquire(false)
            .acquire_timeout(LOCK_TIMEOUT);
        SqlxSqliteConnector::from_sqlx_sqlite_pool(pool.connect_lazy_with(options))
    };
    Ok(Pools {
        read: pool(
            connections,
            options.clone().pragma("cache_size", READER_CACHE),
        ),
        write: pool(1, options.pragma("cache_size", WRITER_CACHE)),
        primary: Default::default(),
        watchers: Default::default(),
    })
}

fn asks_for_memory(url: &str) -> bool {
    let url = percent_decode_str(url).decode_utf8_lossy().to_lowercase();
    let mut parts = url.split(['/', '?', '&']).map(str::trim);
    parts.any(|it| it.ends_with(":memory:") || matches!(it, "mode=memory" | "vfs=memdb"))
}

/// SQLite does not wait for the lock that it needs to turn a new file to WAL, so this does.
async fn probe(path: &Path, options: SqliteConnectOptions) -> Result<SqliteFile, OpenError> {
    let started = Instant::now();
    loop {
        match probe_once(&options).await {
            Err(why) if is_locked(&why) && started.elapsed() < LOCK_TIMEOUT => {}
            outcome => {
                let path = path.to_owned();
                return outcome.map_err(|source| OpenError::Sqlite { path, source });
            }
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

async fn probe_once(options: &SqliteConnectOptions) -> Result<SqliteFile, sqlx::Error> {
    let mut connection = options.connect().await?;
    let file = probes::sqlite_file(&mut connection).await?;
    connection.close().await.map(|()| file)
}
