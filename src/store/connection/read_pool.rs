//! The connections for reading. The driver pings a connection whenever it goes back to the pool,
//! which would double the round trips to PostgreSQL. So one that has just answered stays at hand
//! for the next statement, unless somebody is waiting at the pool. When all are busy, statements queue
//! here and not there.

use std::path::Path;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use parking_lot::Mutex;
use sea_orm::sqlx::pool::PoolConnection;
use sea_orm::sqlx::{self, AssertSqlSafe, Postgres};
use sea_orm::{
    ConnectionTrait, DatabaseConnection, DbBackend, DbErr, QueryResult, RuntimeErr, Statement,
    Values,
};
use sea_query_sqlx::SqlxValues;
use tokio::sync::Semaphore;

use super::pools::{IDLE_BEFORE_PING, on_pool};
use super::primary::Primary;
use crate::model::Result;
use crate::spans;
use crate::store::error::UNREACHABLE;
use crate::store::tuned::{Rendered, maintenance};

/// After this a statement goes on to wait at the pool, whose time limit then applies.
const PATIENCE: Duration = Duration::from_millis(250);

pub struct ReadPool {
    pool: DatabaseConnection,
    primary: Arc<Primary>,
    shelf: Mutex<Shelf>,
    /// One for each connection.
    turns: Semaphore,
    statements: Arc<AtomicU64>,
}

#[derive(Default)]
struct Shelf {
    /// With the time of their last question.
    at_hand: Vec<(PoolConnection<Postgres>, Instant)>,
    waiting_at_pool: usize,
}

struct Waiting<'a>(&'a Mutex<Shelf>);

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        self.0.lock().waiting_at_pool -= 1;
    }
}

impl ReadPool {
    pub fn new(
        pool: DatabaseConnection,
        connections: u32,
        primary: Arc<Primary>,
        statements: Arc<AtomicU64>,
    ) -> Self {
        Self {
            pool,
            primary,
            shelf: Mutex::default(),
            turns: Semaphore::new(connections as usize),
            statements,
        }
    }

    pub fn backend(&self) -> DbBackend {
        self.pool.get_database_backend()
    }

    pub async fn query(&self, select: Rendered) -> Result<Vec<QueryResult>> {
        let statement = select.into_statement();
        if self.backend() != DbBackend::Postgres {
            return Ok(self.pool.query_all_raw(statement).boxed().await?);
        }
        let asked = Instant::now();
        let query = pin!(self.query_postgres(statement, asked));
        self.primary.unless_moved(asked, UNREACHABLE, query).await
    }

    async fn query_postgres(
        &self,
        statement: Statement,
        asked: Instant,
    ) -> Result<Vec<QueryResult>> {
        let _turn = tokio::time::timeout(PATIENCE, self.turns.acquire()).await;
        let mut connection = match self.take_fresh() {
            Some(connection) => connection,
            None => self.with_pool(acquire).boxed().await?,
        };
        self.statements.fetch_add(1, Ordering::Relaxed);
        let traced = spans::is_recording().then(|| statement.sql.clone());
        let values = SqlxValues(statement.values.unwrap_or(Values(Vec::new())));
        #[expect(clippy::disallowed_methods, reason = "a builder made the text")]
        let query = sqlx::query_with(AssertSqlSafe(statement.sql), values);
        // After an error or a cancellation the connection goes to the pool, which tests it.
        let rows = query.fetch_all(&mut *connection).await;
        if let Some(text) = traced {
            spans::statement(true, &text, asked.elapsed(), rows.is_err());
        }
        let rows = rows.map_err(failed)?;
        self.keep(connection, asked);
        Ok(rows.into_iter().map(QueryResult::from).collect())
    }

    /// For SQLite. It has no time limit, as it takes as long as the database is large.
    pub async fn copy_into(&self, file: &Path) -> Result<()> {
        Ok(maintenance::copy_into(&self.pool, file).await?)
    }

    /// Runs `work`, which takes one connection from the pool.
    pub async fn with_pool<T: Send + 'static>(
        &self,
        work: impl FnOnce(DatabaseConnection) -> BoxFuture<'static, Result<T, DbErr>>,
    ) -> Result<T> {
        let _waiting = self.wait_at_pool();
        on_pool(&self.pool, &self.primary, work).await
    }

    /// Waits for the connections in use.
    pub async fn close(&self) -> Result<(), DbErr> {
        let _waiting = self.wait_at_pool();
        self.shelf.lock().at_hand.clear();
        self.pool.close_by_ref().await
    }

    /// Those that have been idle, or lead to a former primary, go back to the pool, which tests them.
    fn take_fresh(&self) -> Option<PoolConnection<Postgres>> {
        let at_hand = &mut self.shelf.lock().at_hand;
        at_hand.retain(|(_, asked)| {
            asked.elapsed() < IDLE_BEFORE_PING && !self.primary.has_moved_since(*asked)
        });
        at_hand.pop().map(|(connection, _)| connection)
    }

    fn keep(&self, connection: PoolConnection<Postgres>, asked: Instant) {
        let mut shelf = self.shelf.lock();
        if shelf.waiting_at_pool == 0 {
            shelf.at_hand.push((connection, asked));
        }
    }

    /// Hands one connection back, in case the shelf holds them all.
    fn wait_at_pool(&self) -> Waiting<'_> {
        let mut shelf = self.shelf.lock();
        shelf.waiting_at_pool += 1;
        shelf.at_hand.pop();
        Waiting(&self.shelf)
    }
}

impl Drop for ReadPool {
    /// Handing them back needs a runtime, which may be gone.
    fn drop(&mut self) {
        for (connection, _) in self.shelf.get_mut().at_hand.drain(..) {
            drop(connection.detach());
        }
    }
}

fn acquire(
    pool: DatabaseConnection,
) -> BoxFuture<'static, Result<PoolConnection<Postgres>, DbErr>> {
    let acquire = pool.get_postgres_connection_pool().acquire();
    Box::pin(async move { acquire.await.map_err(failed) })
}

fn failed(error: sqlx::Error) -> DbErr {
    DbErr::Query(RuntimeErr::SqlxError(error.into()))
}
