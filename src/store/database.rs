//! One open database, which hands out readers and writers.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use futures_util::FutureExt;
use sea_orm::{
    AccessMode, DatabaseConnection, DatabaseTransaction, DbBackend, EntityTrait, IsolationLevel,
    QueryOrder, QuerySelect, QueryTrait, TransactionTrait,
};

use super::cache::{Cache, CacheStatistics};
use super::connection::{self, OpenError, ReadPool, Source, Turn, WriteQueues};
use super::entities::partner;
use super::error::promptly;
use super::migrate::migrate;
use super::options::StoreOptions;
use super::reader::{Reader, SharedReads};
use super::tuned::Rendered;
use super::writer::Writer;
use super::writes::{self, StoredToken};
use crate::model::{Error, PartnerId, Result, Timestamp};

#[derive(Clone)]
pub struct Store(Arc<Shared>);

struct Shared {
    read_pool: Arc<ReadPool>,
    write_pool: DatabaseConnection,
    reads: Arc<SharedReads>,
    cache: Option<Cache>,
    queues: WriteQueues,
    statements: Arc<AtomicU64>,
}

impl Store {
    /// Connects and migrates.
    pub async fn open(options: &StoreOptions) -> Result<Self, OpenError> {
        let mut pools = connection::connect(&options.url, options.connections).await?;
        migrate(&pools.write).await?;
        let statements = Arc::new(AtomicU64::new(0));
        for pool in [&mut pools.read, &mut pools.write] {
            let statements = statements.clone();
            pool.set_metric_callback(move |_| {
                statements.fetch_add(1, Ordering::Relaxed);
            });
        }
        Ok(Self(Arc::new(Shared {
            read_pool: Arc::new(ReadPool::new(pools.read, statements.clone())),
            write_pool: pools.write,
            reads: Arc::default(),
            cache: (options.cache_bytes > 0).then(|| Cache::new(options.cache_bytes)),
            queues: WriteQueues::default(),
            statements,
        })))
    }

    /// A reader that sees every write acknowledged before this call.
    pub async fn read(&self, partner: &PartnerId) -> Result<Reader> {
        let reader = self.on_pool(partner);
        match &self.0.cache {
            Some(cache) => reader.with_latest(cache).await,
            None => Ok(reader),
        }
    }

    /// A reader that sees one moment only, and no cache. It holds a connection until it is dropped.
    pub async fn snapshot(&self, partner: &PartnerId) -> Result<Reader> {
        let read_pool = self.0.read_pool.clone();
        let (isolation, mode) = match read_pool.backend() {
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
            read_pool.with_pool(begin).await
        });
        let transaction = begin.await.map_err(Error::internal)??;
        let source = Source::in_transaction(partner, Arc::new(transaction));
        Ok(Reader::new(source, self.0.reads.clone()))
    }

    /// None if there is no such partner.
    pub async fn write(&self, partner: &PartnerId) -> Result<Option<Writer>> {
        let (transaction, turn) = self.begin_in_turn(partner).await?;
        let cache = self.0.cache.as_ref();
        Writer::lock(transaction, turn, self.on_pool(partner), cache).await
    }

    pub async fn write_or_found(&self, partner: &PartnerId) -> Result<Writer> {
        let (transaction, turn) = self.begin_in_turn(partner).await?;
        writes::partner_row::found(&transaction, partner).await?;
        let cache = self.0.cache.as_ref();
        let writer = Writer::lock(transaction, turn, self.on_pool(partner), cache).await?;
        writer.ok_or_else(|| Error::internal("a partner vanished while it was founded"))
    }

    /// Also drops the partner's expired tokens, and the key's oldest beyond `per_key`.
    /// False if the key is gone.
    pub async fn add_token(
        &self,
        token: &StoredToken,
        now: Timestamp,
        per_key: usize,
    ) -> Result<bool> {
        let (transaction, _turn) = self.begin_in_turn(&token.partner).await?;
        let added = token.add(&transaction, now, per_key).await?;
        transaction.commit().await?;
        Ok(added)
    }

    pub async fn end_session(&self, partner: &PartnerId, hash: &str) -> Result<()> {
        let (transaction, _turn) = self.begin_in_turn(partner).await?;
        writes::sessions::end(&transaction, partner, hash).await?;
        Ok(transaction.commit().await?)
    }

    pub async fn partners(&self) -> Result<Vec<PartnerId>> {
        let all = partner::Entity::find().order_by_asc(partner::Column::Id);
        let read = |pool: DatabaseConnection| async move { all.all(&pool).await }.boxed();
        let rows = self.0.read_pool.with_pool(read).await?;
        Ok(rows.into_iter().map(|row| row.id.into()).collect())
    }

    pub async fn ping(&self) -> Result<()> {
        let pool = &self.0.read_pool;
        let any_partner = partner::Entity::find().limit(1).into_query();
        let any_partner = Rendered::new(pool.backend(), &any_partner);
        promptly(pool.query(any_partner)).await.map(drop)
    }

    /// For SQLite. It copies one moment, and writers go on meanwhile.
    pub async fn copy_into(&self, file: &Path) -> Result<()> {
        self.0.read_pool.copy_into(file).await
    }

    /// How many statements have been run since the store was opened.
    pub fn statements(&self) -> u64 {
        self.0.statements.load(Ordering::Relaxed)
    }

    pub fn cache_statistics(&self) -> CacheStatistics {
        let cache = self.0.cache.as_ref();
        cache.map(Cache::statistics).unwrap_or_default()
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

    fn on_pool(&self, partner: &PartnerId) -> Reader {
        let source = Source::on_pool(partner, self.0.read_pool.clone());
        Reader::new(source, self.0.reads.clone())
    }

    async fn begin_in_turn(&self, partner: &PartnerId) -> Result<(DatabaseTransaction, Turn)> {
        let turn = self.0.queues.turn(partner).await?;
        let transaction = connection::on_pool(&self.0.write_pool, |pool| {
            Box::pin(async move { connection::begin_exclusive(&pool).await })
        });
        Ok((transaction.await?, turn))
    }
}
