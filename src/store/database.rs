//! One open database, which hands out readers and writers.

use std::path::Path;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use parking_lot::Mutex;
use sea_orm::{
    AccessMode, DatabaseConnection, DatabaseTransaction, DbBackend, EntityTrait, IsolationLevel,
    QueryOrder, QueryTrait, TransactionTrait,
};
use tokio::task::JoinSet;

use super::cache::{Cache, CacheStatistics};
use super::connection::{self, OpenError, Primary, ReadPool, Source, Turn, WriteQueues};
use super::copy::copy_rows;
use super::distribute::{Spread, distribute};
use super::entities::partner;
use super::error::{HUNG, UNREACHABLE, promptly, unless_write_hangs};
use super::head::Head;
use super::migrate::migrate;
use super::options::StoreOptions;
use super::reader::{Reader, SharedReads};
use super::search_index::SearchIndex;
use super::tuned::{Rendered, citus};
use super::writer::Writer;
use super::writes::{self, StoredToken};
use crate::model::{Error, PartnerId, Result, Timestamp};
use crate::spans;

#[derive(Clone)]
pub struct Store(Arc<Shared>);

struct Shared {
    read_pool: Arc<ReadPool>,
    write_pool: DatabaseConnection,
    primary: Arc<Primary>,
    watchers: Mutex<JoinSet<()>>,
    reads: Arc<SharedReads>,
    cache: Option<Cache>,
    queues: WriteQueues,
    /// Whether one statement can insert into several tables.
    joins_inserts: bool,
    statements: Arc<AtomicU64>,
}

impl Store {
    /// Connects and migrates.
    pub async fn open(options: &StoreOptions) -> Result<Self, OpenError> {
        let mut pools =
            connection::connect(&options.url, options.connections, options.may_create).await?;
        migrate(&pools.write).await?;
        let is_citus = citus::is_installed(&pools.write).await?;
        let search_index = SearchIndex::open(&pools.write, is_citus).await?;
        let joins_inserts = pools.write.get_database_backend() == DbBackend::Postgres && !is_citus;
        let statements = Arc::new(AtomicU64::new(0));
        for pool in [&mut pools.read, &mut pools.write] {
            let statements = statements.clone();
            pool.set_metric_callback(move |info| {
                statements.fetch_add(1, Ordering::Relaxed);
                let is_postgres = info.statement.db_backend == DbBackend::Postgres;
                spans::statement(is_postgres, &info.statement.sql, info.elapsed, info.failed);
            });
        }
        Ok(Self(Arc::new(Shared {
            read_pool: Arc::new(ReadPool::new(
                pools.read,
                options.connections,
                pools.primary.clone(),
                statements.clone(),
            )),
            write_pool: pools.write,
            primary: pools.primary,
            watchers: Mutex::new(pools.watchers),
            reads: Arc::new(SharedReads::new(search_index, is_citus)),
            cache: (options.cache_bytes > 0).then(|| Cache::new(options.cache_bytes)),
            queues: WriteQueues::default(),
            joins_inserts,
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
        let (primary, begun) = (self.0.primary.clone(), Instant::now());
        let begin = tokio::spawn(async move {
            let begin = |pool: DatabaseConnection| {
                async move { pool.begin_with_config(isolation, mode).await }.boxed()
            };
            let begin = pin!(read_pool.with_pool(begin));
            primary.unless_moved(begun, UNREACHABLE, begin).await
        });
        let transaction = begin.await.map_err(Error::internal)??;
        let source = Source::in_snapshot(partner, transaction, self.0.primary.clone(), begun);
        Ok(Reader::new(source, self.0.reads.clone()))
    }

    /// None if there is no such partner.
    pub async fn write(&self, partner: &PartnerId) -> Result<Option<Writer>> {
        let (transaction, turn) = self.begin_in_turn(partner).await?;
        self.lock(partner, transaction, turn).await
    }

    /// Runs a write in a task of its own, so that a caller who hangs up does not cut it short.
    pub async fn write_detached<T: Send + 'static>(
        &self,
        partner: &PartnerId,
        write: BoxFuture<'static, Result<T>>,
    ) -> Result<T> {
        let (partner, primary) = (partner.clone(), self.0.primary.clone());
        let write = async move {
            unless_write_hangs(&partner, primary.unless_moved(Instant::now(), HUNG, write)).await
        };
        tokio::spawn(spans::carry(write))
            .await
            .map_err(Error::internal)?
    }

    pub async fn write_or_found(&self, partner: &PartnerId) -> Result<Writer> {
        let (transaction, turn) = self.begin_in_turn(partner).await?;
        writes::partner_row::found(&transaction, partner).await?;
        let writer = self.lock(partner, transaction, turn).await?;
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
        // On Citus, asking for any row would ask every worker.
        let nobody = partner::Entity::find_by_id(String::new()).into_query();
        let nobody = Rendered::new(pool.backend(), &nobody);
        promptly(pool.query(nobody)).await.map(drop)
    }

    /// Whether a server in recovery was turned down a moment ago.
    pub fn met_standby_recently(&self) -> bool {
        self.0.primary.met_standby_recently()
    }

    pub async fn distribute(&self, shards: u16) -> Result<Spread> {
        distribute(&self.0.write_pool, shards).await
    }

    /// Stores all of the partner in `target`, or nothing. The partner's writers wait meanwhile, so
    /// the copy lacks nothing when it is committed. Returns how many rows each table has.
    pub async fn copy_partner(
        &self,
        partner: &PartnerId,
        target: &Self,
    ) -> Result<Vec<(&'static str, usize)>> {
        if target.head(partner).await?.is_some() {
            let why = format!(
                "the other database already has the partner {:?}",
                partner.as_str()
            );
            return Err(Error::Conflict(why));
        }
        let (source, _turn) = self.begin_in_turn(partner).await?;
        writes::partner_row::lock(&source, partner).await?;
        let (copy, _target_turn) = target.begin_in_turn(partner).await?;
        let counts = copy_rows(partner, &source, &copy).await?;
        copy.commit().await?;
        source.rollback().await?;
        Ok(counts)
    }

    /// None if there is no such partner.
    pub async fn head(&self, partner: &PartnerId) -> Result<Option<Head>> {
        Head::fetch(&Source::on_pool(partner, self.0.read_pool.clone())).await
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
        let mut watchers = std::mem::take(&mut *self.0.watchers.lock());
        watchers.shutdown().await;
    }

    async fn lock(
        &self,
        partner: &PartnerId,
        transaction: DatabaseTransaction,
        turn: Turn,
    ) -> Result<Option<Writer>> {
        let (reader, cache) = (self.on_pool(partner), self.0.cache.as_ref());
        Writer::lock(transaction, turn, reader, cache, self.0.joins_inserts).await
    }

    fn on_pool(&self, partner: &PartnerId) -> Reader {
        let source = Source::on_pool(partner, self.0.read_pool.clone());
        Reader::new(source, self.0.reads.clone())
    }

    async fn begin_in_turn(&self, partner: &PartnerId) -> Result<(DatabaseTransaction, Turn)> {
        let turn = self.0.queues.turn(partner).await?;
        let transaction = connection::on_pool(&self.0.write_pool, &self.0.primary, |pool| {
            Box::pin(async move { connection::begin_exclusive(&pool).await })
        });
        Ok((transaction.await?, turn))
    }
}
