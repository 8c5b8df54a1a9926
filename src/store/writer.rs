//! The write transaction. It starts by raising the partner's revision, which queues that partner's
//! writers on every node: what it then reads cannot change until it ends.

use std::sync::Arc;

use futures_util::future::BoxFuture;
use sea_orm::{
    ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, FromQueryResult,
    SqliteTransactionMode, TransactionOptions, TransactionTrait,
};

use super::audit::event_row;
use super::cache::{Head, LogEntry, MAX_CATCH_UP, touched_by};
use super::connect::on_pool;
use super::entities::{audit_table, partner};
use super::queue::Turn;
use super::{Reader, Store};
use crate::access::Approved;
use crate::model::{Change, Error, Kind, PartnerId, Result, Timestamp};

/// Rows in one statement, which bounds the memory that a large import takes.
pub(super) const BATCH: usize = 5_000;

/// Dropping it writes nothing.
pub struct Writer {
    reader: Reader,
    head: partner::Model,
    turn: Turn,
}

impl Store {
    /// None if there is no such partner.
    pub async fn write(&self, partner: &PartnerId) -> Result<Option<Writer>> {
        let (reader, turn) = self.begin_write(partner).await?;
        Writer::lock(reader, turn).await
    }

    pub async fn write_or_found(&self, partner: &PartnerId) -> Result<Writer> {
        let (reader, turn) = self.begin_write(partner).await?;
        let insert = "INSERT INTO partners (id) VALUES ($1) ON CONFLICT DO NOTHING";
        reader.query(reader.sql().finish(insert.to_owned())).await?;
        let writer = Writer::lock(reader, turn).await?;
        writer.ok_or_else(|| Error::internal("a partner vanished while it was founded"))
    }

    async fn begin_write(&self, partner: &PartnerId) -> Result<(Reader, Turn)> {
        let (transaction, turn) = self.begin_in_turn(partner).await?;
        Ok((Reader::in_transaction(self, partner, transaction), turn))
    }

    pub(super) async fn begin_in_turn(
        &self,
        partner: &PartnerId,
    ) -> Result<(DatabaseTransaction, Turn)> {
        let turn = self.0.queues.turn(partner).await?;
        let transaction = on_pool(&self.0.write_pool, |pool| {
            Box::pin(async move { begin_exclusive(&pool).await })
        })
        .await?;
        Ok((transaction, turn))
    }
}

impl Writer {
    async fn lock(mut reader: Reader, turn: Turn) -> Result<Option<Self>> {
        let mut sql = reader.sql();
        let text = format!(
            "UPDATE partners SET revision = revision + 1, previous_stamp = stamp, stamp = {} \
             WHERE id = $1 RETURNING id, revision, stamp, previous_stamp, \
             last_client, last_user, last_permission_set",
            sql.bind(new_stamp()),
        );
        let rows = reader.query(sql.finish(text)).await?;
        let Some(row) = rows.first() else {
            return Ok(None);
        };
        let head = partner::Model::from_query_result(row, "")?;
        if let Some(cache) = &reader.store.0.cache {
            let before = Head {
                revision: head.revision - 1,
                stamp: head.previous_stamp,
            };
            let view = cache.at(before, &reader).await?;
            reader = reader.locked_at(view, head.stamp);
        }
        Ok(Some(Self { reader, head, turn }))
    }

    /// The partner's data as this write finds it.
    pub fn reader(&self) -> &Reader {
        &self.reader
    }

    /// The highest serial number that an id of this kind ever had.
    pub fn last_serial(&self, kind: Kind) -> i64 {
        self.head.clone().last_serial(kind).map_or(0, |last| *last)
    }

    /// Writes the changes with their audit events, and returns a reader that sees them.
    /// `progress` is told how many more rows are done.
    pub fn commit<'a>(
        self,
        approved: &'a Approved,
        now: Timestamp,
        progress: &'a (dyn Fn(usize) + Sync),
    ) -> BoxFuture<'a, Result<Reader>> {
        Box::pin(self.store(approved, now, progress))
    }

    async fn store(
        mut self,
        approved: &Approved,
        now: Timestamp,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Reader> {
        let changes: Vec<_> = approved
            .changes()
            .iter()
            .filter(|it| it.has_effect())
            .collect();
        let afterwards = Reader::on_pool(&self.reader.store, &self.reader.partner);
        let view = self.reader.view.take();
        if changes.is_empty() {
            let (transaction, _turn) = self.finish()?;
            transaction.rollback().await?;
            return Ok(afterwards.at(view));
        }
        self.reader.apply(&changes, progress).await?;
        let locked = self.head.clone();
        let events = self
            .append_events(approved, &changes, now, progress)
            .await?;
        self.note_serials(&changes);
        if self.head != locked {
            self.save_head().await?;
        }
        if changes.len() >= BATCH {
            self.update_statistics().await?;
        }
        let (transaction, _turn) = self.finish()?;
        transaction.commit().await.map_err(in_doubt)?;
        Ok(afterwards.at(view.map(|view| view.after(&changes, events))))
    }

    /// The first event takes the revision that the lock raised, and each further one the next.
    async fn append_events(
        &mut self,
        approved: &Approved,
        changes: &[&Change],
        now: Timestamp,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<LogEntry>> {
        let mut next = Head {
            revision: self.head.revision,
            stamp: self.head.stamp,
        };
        // No cache follows a larger write event by event.
        let followed = changes.len() <= MAX_CATCH_UP;
        let mut events = Vec::with_capacity(changes.len());
        for batch in changes.chunks(BATCH) {
            let mut rows = Vec::with_capacity(batch.len());
            for change in batch {
                let event = LogEntry {
                    head: next,
                    touched: followed.then(|| touched_by(change)).flatten(),
                };
                rows.push(event_row(
                    &self.reader.partner,
                    approved,
                    change,
                    &event,
                    now,
                )?);
                events.push(event);
                (self.head.revision, self.head.stamp) = (next.revision, next.stamp);
                next = Head {
                    revision: next.revision + 1,
                    stamp: new_stamp(),
                };
            }
            self.reader.insert(audit_table(), &rows, false).await?;
            progress(batch.len());
        }
        Ok(events)
    }

    fn note_serials(&mut self, changes: &[&Change]) {
        // One huge supplied id must not use up the numbers, so those count only when they are near.
        const HUGE: i64 = 1_000_000_000;
        const NEAR: i64 = 1_000;
        for object in changes.iter().map(|change| change.object()) {
            let kind = object.kind();
            if let (Some(last), Some(serial)) =
                (self.head.last_serial(kind), kind.serial_of(&object.id()))
                && (serial < HUGE || serial - *last < NEAR)
            {
                *last = serial.max(*last);
            }
        }
    }

    async fn save_head(&self) -> Result<()> {
        let mut sql = self.reader.sql();
        let text = format!(
            "UPDATE partners SET revision = {}, stamp = {}, \
             last_client = {}, last_user = {}, last_permission_set = {} WHERE id = $1",
            sql.bind(self.head.revision),
            sql.bind(self.head.stamp),
            sql.bind(self.head.last_client),
            sql.bind(self.head.last_user),
            sql.bind(self.head.last_permission_set),
        );
        self.reader.query(sql.finish(text)).await.map(drop)
    }

    /// After a bulk load, the planner's idea of the tables is far off.
    async fn update_statistics(&self) -> Result<()> {
        let analyze = match self.reader.store.backend() {
            DbBackend::Postgres => format!("ANALYZE (SKIP_LOCKED) {}", super::apply::all_tables()),
            _ => "PRAGMA analysis_limit = 2000; ANALYZE".to_owned(),
        };
        if let Some(transaction) = &self.reader.transaction {
            transaction.execute_unprepared(&analyze).await?;
        }
        Ok(())
    }

    fn finish(self) -> Result<(DatabaseTransaction, Turn)> {
        let transaction = self.reader.transaction.and_then(Arc::into_inner);
        let outlived = || Error::internal("a reader outlived its write transaction");
        Ok((transaction.ok_or_else(outlived)?, self.turn))
    }
}

/// A deferred SQLite transaction would fail, not wait, when it first writes.
pub(super) async fn begin_exclusive(db: &DatabaseConnection) -> Result<DatabaseTransaction, DbErr> {
    db.begin_with_options(TransactionOptions {
        sqlite_transaction_mode: Some(SqliteTransactionMode::Immediate),
        ..TransactionOptions::default()
    })
    .await
}

fn new_stamp() -> i64 {
    let (high, low) = uuid::Uuid::new_v4().as_u64_pair();
    (high ^ low).cast_signed()
}

/// A commit that fails may still have happened, and the caller must not be told otherwise.
fn in_doubt(error: DbErr) -> Error {
    match error.into() {
        Error::Unavailable { cause, .. } => Error::Unavailable {
            message: "the database failed while committing (it may be full or unreachable): \
                      check whether the write was stored before repeating it",
            cause,
        },
        other => other,
    }
}
