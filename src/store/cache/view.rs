//! The entries, and one partner's view of them at one head.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};

use parking_lot::RwLock;
use quick_cache::Weighter;

use super::history::{self, History, LogEntry};
use super::tags::{Cacheable, Tag};
use crate::model::{AnyId, Map, PartnerId, Result};
use crate::store::batched::QueryKind;
use crate::store::connection::Source;
use crate::store::head::Head;
use crate::store::trail::Trail;

/// What an entry takes beside its value, its id and its tags.
const ENTRY_OVERHEAD: usize = 200;

pub struct Cache {
    entries: Arc<Entries>,
    partners: RwLock<Map<PartnerId, Arc<Partner>>>,
}

struct Entries {
    slots: quick_cache::sync::Cache<Key, Slot, Bytes>,
    hits: AtomicU64,
    misses: AtomicU64,
    answers_reused: AtomicU64,
}

struct Partner {
    entries: Arc<Entries>,
    history: RwLock<History>,
}

/// An epoch belongs to one partner, so the key needs no more to keep partners apart.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    epoch: u64,
    shelf: Shelf,
    id: AnyId,
}

/// What an entry's id is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shelf {
    Batched(QueryKind),
    Question,
    /// Of an answer's bytes.
    Digest,
}

#[derive(Clone)]
struct Slot {
    bytes: usize,
    entry: Arc<dyn Any + Send + Sync>,
}

struct Entry<V> {
    /// That an id has no answer is worth keeping too.
    value: Option<V>,
    /// None if any write may change it.
    made_from: Option<Box<[Tag]>>,
    good_at: AtomicI64,
}

#[derive(Clone)]
struct Bytes;

impl Weighter<Key, Slot> for Bytes {
    fn weight(&self, _: &Key, slot: &Slot) -> u64 {
        slot.bytes as u64
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CacheStatistics {
    pub hits: u64,
    pub misses: u64,
    pub bytes: u64,
    pub answers_reused: u64,
}

impl Cache {
    pub fn new(bytes: usize) -> Self {
        let entries = Entries {
            slots: quick_cache::sync::Cache::with_weighter(bytes / 1_000, bytes as u64, Bytes),
            hits: AtomicU64::new(0),
            misses: AtomicU64::new(0),
            answers_reused: AtomicU64::new(0),
        };
        Self {
            entries: Arc::new(entries),
            partners: RwLock::default(),
        }
    }

    /// The cache as of a head that was read from the database.
    pub async fn at(&self, head: Head, database: &Source) -> Result<View> {
        let partner = self.partner(database.partner(), head);
        let (epoch, known) = {
            let history = partner.history.read();
            (history.epoch_of(head), history.head())
        };
        let epoch = match epoch {
            Some(epoch) => epoch,
            None => {
                let log = Box::pin(history::read_log(database, known, head)).await?;
                partner.history.write().advance(&log, head)
            }
        };
        Ok(View {
            partner,
            epoch,
            head,
        })
    }

    pub fn statistics(&self) -> CacheStatistics {
        CacheStatistics {
            hits: self.entries.hits.load(Relaxed),
            misses: self.entries.misses.load(Relaxed),
            bytes: self.entries.slots.weight(),
            answers_reused: self.entries.answers_reused.load(Relaxed),
        }
    }

    fn partner(&self, id: &PartnerId, head: Head) -> Arc<Partner> {
        if let Some(partner) = self.partners.read().get(id) {
            return partner.clone();
        }
        let new = || {
            Arc::new(Partner {
                entries: self.entries.clone(),
                history: RwLock::new(History::starting_at(head)),
            })
        };
        self.partners
            .write()
            .entry(id.clone())
            .or_insert_with(new)
            .clone()
    }
}

/// One partner's entries as they were at one head.
#[derive(Clone)]
pub struct View {
    partner: Arc<Partner>,
    epoch: u64,
    head: Head,
}

impl View {
    pub fn head(&self) -> Head {
        self.head
    }

    /// The view at another recent head, if this node knows of it already.
    pub fn with_stamp(&self, stamp: i64) -> Option<Self> {
        let (epoch, head) = self.partner.history.read().find(stamp)?;
        (epoch == self.epoch).then(|| Self {
            head,
            ..self.clone()
        })
    }

    /// None is a miss; `Some(None)` says that the id has no answer.
    pub fn get<Q: Cacheable>(
        &self,
        query: Q,
        id: &AnyId,
        trail: Option<&Trail>,
    ) -> Option<Option<Q::Value>> {
        let entries = &self.partner.entries;
        let found = self.read(Shelf::Batched(query.kind()), id, trail);
        let counter = if found.is_some() {
            &entries.hits
        } else {
            &entries.misses
        };
        counter.fetch_add(1, Relaxed);
        found
    }

    /// `value` must have been read while the database stood at this view's head.
    pub fn put<Q: Cacheable>(&self, query: Q, id: &AnyId, value: Option<&Q::Value>) {
        let (made_from, bytes) = (query.made_from(id, value), value.map_or(0, Q::bytes));
        let shelf = Shelf::Batched(query.kind());
        self.insert(shelf, id, value.cloned(), bytes, Some(made_from));
    }

    pub(super) fn count_reused_answer(&self) {
        self.partner.entries.answers_reused.fetch_add(1, Relaxed);
    }

    /// What is kept under this id, even if it no longer holds.
    pub(super) fn peek<V: Clone + 'static>(&self, shelf: Shelf, id: &AnyId) -> Option<V> {
        let slot = self.partner.entries.slots.peek(&self.key(shelf, id))?;
        slot.entry.downcast_ref::<Entry<V>>()?.value.clone()
    }

    pub(super) fn remove(&self, shelf: Shelf, id: &AnyId) {
        self.partner.entries.slots.remove(&self.key(shelf, id));
    }

    /// Follows this node's own `log` of writes, which starts at this view's head.
    pub(super) fn advance(&self, log: &[LogEntry], head: Head) -> Self {
        Self {
            epoch: self.partner.history.write().advance(log, head),
            partner: self.partner.clone(),
            head,
        }
    }

    /// Like [`View::get`], but not counted as a hit or a miss.
    pub(super) fn find<Q: Cacheable>(&self, query: Q, id: &AnyId) -> Option<Option<Q::Value>> {
        self.read(Shelf::Batched(query.kind()), id, None)
    }

    pub(super) fn read<V: Clone + 'static>(
        &self,
        shelf: Shelf,
        id: &AnyId,
        trail: Option<&Trail>,
    ) -> Option<Option<V>> {
        let slot = self.partner.entries.slots.get(&self.key(shelf, id))?;
        let entry = slot.entry.downcast_ref::<Entry<V>>();
        let entry = entry.filter(|it| self.holds(it))?;
        if let Some(trail) = trail {
            trail.add_tags(entry.made_from.as_ref()?);
        }
        Some(entry.value.clone())
    }

    pub(super) fn insert<V: Send + Sync + 'static>(
        &self,
        shelf: Shelf,
        id: &AnyId,
        value: Option<V>,
        value_bytes: usize,
        made_from: Option<Vec<Tag>>,
    ) {
        let tag_bytes = made_from.as_deref().map_or(0, size_of_val);
        let bytes = ENTRY_OVERHEAD + id.as_str().len() + tag_bytes + value_bytes;
        let entry = Arc::new(Entry {
            value,
            made_from: made_from.map(Vec::into_boxed_slice),
            good_at: AtomicI64::new(self.head.revision),
        });
        let slots = &self.partner.entries.slots;
        slots.insert(self.key(shelf, id), Slot { bytes, entry });
    }

    fn holds<V>(&self, entry: &Entry<V>) -> bool {
        let (good_at, wanted) = (entry.good_at.load(Relaxed), self.head.revision);
        if good_at == wanted {
            return true;
        }
        let Some(made_from) = &entry.made_from else {
            return false;
        };
        let history = self.partner.history.read();
        let untouched = history.untouched_since(self.epoch, good_at.min(wanted), made_from);
        if untouched {
            entry.good_at.fetch_max(wanted, Relaxed);
        }
        untouched
    }

    fn key(&self, shelf: Shelf, id: &AnyId) -> Key {
        Key {
            epoch: self.epoch,
            shelf,
            id: id.clone(),
        }
    }
}
