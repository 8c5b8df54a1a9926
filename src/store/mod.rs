//! Storage: the only layer that knows SQL. It reads through a [`Reader`] and writes through a
//! [`Writer`], each bound to one partner.

mod apply;
mod audit;
mod backup;
mod cache;
mod connect;
mod entities;
mod error;
mod facts;
mod list;
mod lookups;
mod migrate;
mod past;
mod queue;
mod read_pool;
mod reader;
mod role_log;
mod row;
mod selection;
mod sql;
mod together;
mod tokens;
mod writer;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use futures_util::FutureExt;
use sea_orm::{
    AccessMode, DatabaseConnection, DbBackend, EntityTrait, IsolationLevel, QueryOrder, Statement,
    TransactionTrait,
};

pub use cache::{CacheStatistics, Head};
pub use connect::OpenError;
pub use error::write_detached;
pub use list::{Criterion, Order, TextField, Window};
pub use reader::Reader;
pub use role_log::RoleLogEntry;
pub use tokens::StoredToken;
pub use writer::Writer;

use crate::model::{Error, PartnerId, Result};
use cache::Cache;

use entities::partner;
use facts::Topic;
use queue::WriteQueues;
use read_pool::ReadPool;
use together::Together;

/// Where the data is, and how much may be spent on reaching it.
#[derive(Clone)]
#[non_exhaustive]
pub struct StoreOptions {
    pub url: String,
    /// For each of the two pools, reading and writing.
    pub connections: u32,
    /// Zero turns the cache off.
    pub cache_bytes: usize,
}

impl StoreOptions {
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            connections: 8,
            cache_bytes: 80 << 20,
        }
    }

    /// None for PostgreSQL.
    pub fn sqlite_file(&self) -> Option<&Path> {
        connect::sqlite_path(&self.url)
    }
}

#[derive(Clone)]
pub struct Store(Arc<Shared>);

struct Shared {
    read_pool: ReadPool,
    write_pool: DatabaseConnection,
    heads: Together<PartnerId>,
    facts: Together<(PartnerId, Topic)>,
    cache: Option<Cache>,
    queues: WriteQueues,
    statements: Arc<AtomicU64>,
}

impl Store {
    /// Connects and migrates.
    pub async fn open(options: &StoreOptions) -> Result<Self, OpenError> {
        let mut pools = connect::connect(&options.url, options.connections).await?;
        migrate::migrate(&pools.write).await?;
        let statements = Arc::new(AtomicU64::new(0));
        for pool in [&mut pools.read, &mut pools.write] {
            let statements = statements.clone();
            pool.set_metric_callback(move |_| {
                statements.fetch_add(1, Ordering::Relaxed);
            });
        }
        Ok(Self(Arc::new(Shared {
            read_pool: ReadPool::new(pools.read, statements.clone()),
            write_pool: pools.write,
            heads: Together::default(),
            facts: Together::default(),
            cache: (options.cache_bytes > 0).then(|| Cache::new(options.cache_bytes)),
            queues: WriteQueues::default(),
            statements,
        })))
    }

    /// A reader that sees every write acknowledged before this call.
    pub async fn read(&self, partner: &PartnerId) -> Result<Reader> {
        let reader = Reader::on_pool(self, partner);
        let view = match &self.0.cache {
            Some(cache) => cache.latest(&reader).await?,
            None => None,
        };
        Ok(reader.at(view))
    }

    /// A reader that sees one moment only, and no cache. It holds a connection until it is dropped.
    pub async fn snapshot(&self, partner: &PartnerId) -> Result<Reader> {
        let store = self.clone();
        let (isolation, mode) = match self.backend() {
            DbBackend::Postgres => (
                Some(IsolationLevel::RepeatableRead),
                Some(AccessMode::ReadOnly),
            ),
            _ => (None, None),
        };
        // Not cancelled with its request: if the driver ever missed the rollback of a half-begun
        // snapshot, later reads on that connection would be stale.
        let begin = tokio::spawn(async move {
            let begin = |pool: DatabaseConnection| {
                async move { pool.begin_with_config(isolation, mode).await }.boxed()
            };
            store.0.read_pool.with_pool(begin).await
        });
        let transaction = begin.await.map_err(Error::internal)??;
        Ok(Reader::in_transaction(self, partner, transaction))
    }

    pub async fn partners(&self) -> Result<Vec<PartnerId>> {
        let all = partner::Entity::find().order_by_asc(partner::Column::Id);
        let read = |pool: DatabaseConnection| async move { all.all(&pool).await }.boxed();
        let rows = self.0.read_pool.with_pool(read).await?;
        Ok(rows.into_iter().map(|row| row.id.into()).collect())
    }

    pub async fn ping(&self) -> Result<()> {
        let read = Statement::from_string(self.backend(), "SELECT 1 FROM partners LIMIT 1");
        error::promptly(self.0.read_pool.query(read))
            .await
            .map(drop)
    }

    /// How many statements have been run since the store was opened.
    pub fn statements(&self) -> u64 {
        self.0.statements.load(Ordering::Relaxed)
    }

    pub fn cache_statistics(&self) -> CacheStatistics {
        self.0
            .cache
            .as_ref()
            .map(Cache::statistics)
            .unwrap_or_default()
    }

    /// Waits for connections in use, and leaves a SQLite database as one file.
    pub async fn close(&self) {
        for closed in [
            self.0.read_pool.close().await,
            self.0.write_pool.close_by_ref().await,
        ] {
            if let Err(error) = closed {
                tracing::warn!(%error, "could not close the database");
            }
        }
    }

    fn backend(&self) -> DbBackend {
        self.0.read_pool.backend()
    }
}
