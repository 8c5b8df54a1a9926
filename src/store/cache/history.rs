//! What this node knows of one partner's recent writes.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait};

use super::tags::{self, Tag};
use crate::model::{Map, Result};
use crate::store::connection::Source;
use crate::store::entities::audit_event::{self, Column};
use crate::store::head::Head;
use crate::store::row::Row;

/// A node that is more events behind than this starts afresh instead of reading them all.
pub const MAX_CATCH_UP: usize = 2_000;
/// How far a request's head may lag behind the newest one known.
const RECENT_HEADS: usize = 256;
const REMEMBERED_TAGS: usize = 16_384;

/// One audit event, as far as the cache cares.
pub struct LogEntry {
    pub head: Head,
    /// None stands for everything.
    pub touched: Option<String>,
}

pub struct History {
    /// Names one unbroken line of writes. Entries of other epochs are never found again.
    epoch: u64,
    /// Oldest first, with consecutive revisions.
    recent: VecDeque<Head>,
    head: Head,
    last_touched: Map<Tag, i64>,
    /// `last_touched` is complete for the revisions after this one.
    horizon: i64,
}

impl History {
    pub fn starting_at(head: Head) -> Self {
        static EPOCHS: AtomicU64 = AtomicU64::new(0);
        Self {
            epoch: EPOCHS.fetch_add(1, Ordering::Relaxed),
            recent: VecDeque::from([head]),
            head,
            last_touched: Map::default(),
            horizon: head.revision,
        }
    }

    pub fn head(&self) -> Head {
        self.head
    }

    /// None if `head` is not one of the recent ones on this line.
    pub fn epoch_of(&self, head: Head) -> Option<u64> {
        self.recent
            .iter()
            .rev()
            .any(|it| *it == head)
            .then_some(self.epoch)
    }

    /// The recent head with this stamp, and its epoch.
    pub fn find(&self, stamp: i64) -> Option<(u64, Head)> {
        let head = self.recent.iter().rev().find(|it| it.stamp == stamp)?;
        Some((self.epoch, *head))
    }

    pub fn untouched_since(&self, epoch: u64, revision: i64, tags: &[Tag]) -> bool {
        let touched = |tag| self.last_touched.get(tag).is_some_and(|at| *at > revision);
        epoch == self.epoch && revision >= self.horizon && !tags.iter().any(touched)
    }

    /// Follows `log` to `target`, and returns its epoch. If the log does not lead there from the
    /// known head, as after a restore or a large import, a new epoch begins.
    pub fn advance(&mut self, log: &[LogEntry], target: Head) -> u64 {
        if let Some(start) = log.iter().position(|entry| entry.head == self.head) {
            for entry in &log[start + 1..] {
                match entry.touched.as_deref().and_then(tags::decode) {
                    Some(tags) if entry.head.revision == self.head.revision + 1 => {
                        self.push(entry.head, tags)
                    }
                    _ => break,
                }
            }
        }
        if self.epoch_of(target).is_none() {
            *self = Self::starting_at(target);
        }
        self.epoch
    }

    fn push(&mut self, head: Head, tags: Vec<Tag>) {
        self.head = head;
        self.recent.push_back(head);
        if self.recent.len() > RECENT_HEADS {
            self.recent.pop_front();
        }
        self.last_touched
            .extend(tags.into_iter().map(|tag| (tag, head.revision)));
        // Forgets the older half. Entries in use have been confirmed since, and survive it.
        while self.last_touched.len() > REMEMBERED_TAGS {
            self.horizon += (head.revision - self.horizon + 1) / 2;
            self.last_touched.retain(|_, at| *at > self.horizon);
        }
    }
}

/// The events from one head to another, both included; none if that is backwards or too far.
pub async fn read_log(database: &Source, from: Head, to: Head) -> Result<Vec<LogEntry>> {
    if !usize::try_from(to.revision - from.revision).is_ok_and(|behind| behind <= MAX_CATCH_UP) {
        return Ok(Vec::new());
    }
    let log = audit_event::Entity::find()
        .select_only()
        .columns([Column::Revision, Column::Stamp, Column::Touched])
        .filter(database.builder().is_partner(Column::PartnerId))
        .filter(Column::Revision.between(from.revision, to.revision))
        .order_by_asc(Column::Revision);
    let rows = database.rows(&log.into_query()).await?;
    let entries = rows.iter().map(Row::new).map(|row| {
        Ok(LogEntry {
            head: Head::read(row)?,
            touched: row.at(2)?,
        })
    });
    entries.collect()
}
