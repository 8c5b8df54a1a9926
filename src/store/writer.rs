//! The write transaction. It starts by raising the partner's revision, which queues that partner's
//! writers on every node: what it then reads cannot change until it ends.

use std::sync::Arc;

use futures_util::future::BoxFuture;
use sea_orm::{DatabaseTransaction, DbErr};

use super::cache::{Cache, LogEntry, View};
use super::connection::{Source, Turn};
use super::entities::partner;
use super::head::Head;
use super::moment::Moment;
use super::reader::Reader;
use super::tuned::maintenance;
use super::writes::{self, BATCH, Inserts, Progress, StoredReceipt, StoredSession, partner_row};
use crate::access::Approved;
use crate::model::{AnyId, Change, Error, Kind, Result, Set, Timestamp};

/// Dropping it writes nothing.
pub struct Writer {
    transaction: Arc<DatabaseTransaction>,
    reader: Reader,
    /// The cache as of just before this write.
    view: Option<View>,
    /// For reading once the transaction has ended.
    afterwards: Reader,
    partner: partner::Model,
    written: Written,
    receipt: Option<StoredReceipt>,
    turn: Turn,
}

/// What the transaction has stored so far.
struct Written {
    /// As it is to be saved.
    partner: partner::Model,
    changes: usize,
    joins_inserts: bool,
}

impl Writer {
    /// None if `afterwards` reads a partner that does not exist.
    pub(super) async fn lock(
        transaction: DatabaseTransaction,
        turn: Turn,
        afterwards: Reader,
        cache: Option<&Cache>,
        joins_inserts: bool,
    ) -> Result<Option<Self>> {
        let raised = partner_row::raise_revision(&transaction, afterwards.partner()).await?;
        let Some(partner) = raised else {
            return Ok(None);
        };
        let transaction = Arc::new(transaction);
        let source = Source::in_write(afterwards.partner(), transaction.clone());
        let before = Head {
            revision: partner.revision - 1,
            stamp: partner.previous_stamp,
        };
        let view = match cache {
            Some(cache) => Some(cache.at(before, &source).await?),
            None => None,
        };
        let moment = view.clone().map(|it| Moment::stamped(it, partner.stamp));
        Ok(Some(Self {
            reader: afterwards.through(source, moment.unwrap_or_default()),
            transaction,
            view,
            afterwards,
            written: Written {
                partner: partner.clone(),
                changes: 0,
                joins_inserts,
            },
            partner,
            receipt: None,
            turn,
        }))
    }

    /// The partner's data as this write finds it.
    pub fn reader(&self) -> &Reader {
        &self.reader
    }

    /// The highest serial number that an id of this kind ever had.
    pub fn last_serial(&self, kind: Kind) -> i64 {
        let mut partner = self.partner.clone();
        partner.last_serial(kind).map_or(0, |last| *last)
    }

    /// It is stored by the commit, even if that changes nothing else.
    pub fn leave_receipt(&mut self, receipt: StoredReceipt) {
        self.receipt = Some(receipt);
    }

    /// Writes nothing, and returns a reader that sees what this one found.
    pub async fn abandon(self) -> Result<Reader> {
        drop(self.reader);
        let transaction = Arc::into_inner(self.transaction).ok_or_else(outlived)?;
        transaction.rollback().await?;
        let moment = self.view.map(Moment::of).unwrap_or_default();
        Ok(self.afterwards.at(moment))
    }

    /// Writes the changes with their audit events, and returns a reader that sees them.
    /// `progress` is told how many more rows are done.
    pub fn commit<'a>(
        self,
        approved: &'a Approved,
        now: Timestamp,
        progress: Progress<'a>,
    ) -> BoxFuture<'a, Result<Reader>> {
        Box::pin(self.store(approved, now, progress))
    }

    /// For a write that is too large to hold at once. The reader must not be asked afterwards about what
    /// the part has changed, or the cache would keep that as the state before this write.
    pub async fn write_part(
        &mut self,
        approved: &Approved,
        now: Timestamp,
        progress: Progress<'_>,
    ) -> Result<()> {
        let changes = approved.in_log_order();
        let part = self
            .written
            .add(&self.transaction, approved, &changes, now, progress);
        Box::pin(part).await?;
        // This node follows the log afterwards, as the others do.
        self.view = None;
        Ok(())
    }

    /// Lets a part take the name of one of these users or roles, which a later part must rename.
    pub async fn release_names(&self, renamed: &Set<(Kind, AnyId)>) -> Result<()> {
        for kind in [Kind::User, Kind::Role] {
            let ids = renamed.iter().filter(|it| it.0 == kind);
            let ids = Vec::from_iter(ids.map(|it| it.1.clone()));
            let partner = self.afterwards.partner();
            writes::records::release_names(&self.transaction, partner, kind, &ids).await?;
        }
        Ok(())
    }

    /// Stores a session and nothing else. The revision goes back to what it was.
    pub async fn open_session(
        self,
        session: &StoredSession,
        now: Timestamp,
        per_user: usize,
    ) -> Result<()> {
        let Self {
            transaction,
            reader,
            afterwards,
            partner,
            turn: _turn,
            ..
        } = self;
        drop(reader);
        let transaction = Arc::into_inner(transaction).ok_or_else(outlived)?;
        session
            .add(&transaction, afterwards.partner(), now, per_user)
            .await?;
        commit_at_old_revision(transaction, partner).await
    }

    async fn store(
        self,
        approved: &Approved,
        now: Timestamp,
        progress: Progress<'_>,
    ) -> Result<Reader> {
        let Self {
            transaction,
            reader,
            view,
            afterwards,
            partner: locked,
            mut written,
            receipt,
            turn: _turn,
        } = self;
        drop(reader);
        let transaction = Arc::into_inner(transaction).ok_or_else(outlived)?;
        let changes = approved.in_log_order();
        let has_receipt = receipt.is_some();
        if let Some(receipt) = receipt {
            receipt.add(&transaction, afterwards.partner(), now).await?;
        }
        if changes.is_empty() && written.changes == 0 {
            match has_receipt {
                true => commit_at_old_revision(transaction, locked).await?,
                false => transaction.rollback().await?,
            }
            return Ok(afterwards.at(view.map(Moment::of).unwrap_or_default()));
        }

        let db = &transaction;
        let events = written.add(db, approved, &changes, now, progress).await?;
        if written.partner != locked {
            partner_row::save(db, written.partner).await?;
        }
        // After a bulk load, the planner's idea of the tables is far off.
        if written.changes >= BATCH {
            maintenance::update_statistics(db).await?;
        }
        transaction.commit().await.map_err(in_doubt)?;
        let moment = view.map(|view| Moment::of(view.after(&changes, events)));
        Ok(afterwards.at(moment.unwrap_or_default()))
    }
}

impl Written {
    async fn add(
        &mut self,
        db: &DatabaseTransaction,
        approved: &Approved,
        changes: &[&Change],
        now: Timestamp,
        progress: Progress<'_>,
    ) -> Result<Vec<LogEntry>> {
        let partner = &mut self.partner;
        if changes.is_empty() {
            return Ok(Vec::new());
        }
        // The first event has the revision that the lock raised.
        if self.changes > 0 {
            (partner.revision, partner.stamp) = (partner.revision + 1, partner_row::new_stamp());
        }
        let (id, first) = (&partner.id.as_str().into(), partner.revision);
        let mut inserts = Inserts::of(db, changes, self.joins_inserts);
        let versions = approved.versions();
        writes::records::apply(&mut inserts, id, changes, first, versions, progress).await?;
        writes::sessions::end_for(db, id, changes).await?;
        let events =
            writes::events::append(&mut inserts, partner, approved, changes, now, progress).await?;
        inserts.finish().await?;
        if let Some(last) = events.last() {
            (partner.revision, partner.stamp) = (last.head.revision, last.head.stamp);
        }
        note_serials(partner, changes);
        self.changes += changes.len();
        Ok(events)
    }
}

/// For rows that are no part of the directory, and have no audit event.
async fn commit_at_old_revision(
    transaction: DatabaseTransaction,
    mut partner: partner::Model,
) -> Result<()> {
    (partner.revision, partner.stamp) = (partner.revision - 1, partner.previous_stamp);
    partner_row::save(&transaction, partner).await?;
    Ok(transaction.commit().await?)
}

fn outlived() -> Error {
    Error::internal("a reader outlived its write transaction")
}

fn note_serials(partner: &mut partner::Model, changes: &[&Change]) {
    // One huge supplied id must not use up the numbers, so those count only when they are near.
    const HUGE: i64 = 1_000_000_000;
    const NEAR: i64 = 1_000;
    for object in changes.iter().map(|change| change.object()) {
        let kind = object.kind();
        if let (Some(last), Some(serial)) =
            (partner.last_serial(kind), kind.serial_of(&object.id()))
            && (serial < HUGE || serial - *last < NEAR)
        {
            *last = serial.max(*last);
        }
    }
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
