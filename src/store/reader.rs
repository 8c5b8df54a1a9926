use std::cmp;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use futures_util::FutureExt;
use parking_lot::Mutex;
use sea_orm::{ConnectionTrait, DatabaseTransaction, QueryResult, Statement};

use super::Store;
use super::cache::{Cacheable, View};
use super::row::Row;
use super::sql::Sql;
use crate::model::{Id, Map, PartnerId, Result, Set, TenantId};

/// Reads one partner's data. It does not authorize: only the service layer ever holds one.
pub struct Reader {
    pub(super) store: Store,
    pub(super) partner: PartnerId,
    pub(super) transaction: Option<Arc<DatabaseTransaction>>,
    /// The cache as of the moment that this reads.
    pub(super) view: Option<View>,
    /// The partner's stamp at that moment, or without a cache, as the first fact found it.
    stamp: OnceLock<i64>,
    torn: AtomicBool,
    /// Set once this or a copy has read rows newer than `view`. From then on it uses a view at least
    /// as new, or none: a role's new version beside its old lists would let the caller overwrite a
    /// change unseen.
    overtaken: Arc<Mutex<Option<Option<View>>>>,
}

impl Reader {
    pub(super) fn on_pool(store: &Store, partner: &PartnerId) -> Self {
        Self {
            store: store.clone(),
            partner: partner.clone(),
            transaction: None,
            view: None,
            stamp: OnceLock::new(),
            torn: AtomicBool::new(false),
            overtaken: Arc::default(),
        }
    }

    pub(super) fn in_transaction(
        store: &Store,
        partner: &PartnerId,
        transaction: DatabaseTransaction,
    ) -> Self {
        Self {
            transaction: Some(Arc::new(transaction)),
            ..Self::on_pool(store, partner)
        }
    }

    pub(super) fn at(self, view: Option<View>) -> Self {
        let stamp = view.as_ref().map(|view| view.head().stamp);
        Self {
            view,
            stamp: stamp.map_or_else(OnceLock::new, OnceLock::from),
            ..self
        }
    }

    /// A write transaction has changed the stamp, but so far nothing that facts are made from.
    pub(super) fn locked_at(self, view: View, new_stamp: i64) -> Self {
        Self {
            view: Some(view),
            stamp: new_stamp.into(),
            ..self
        }
    }

    pub fn partner(&self) -> &PartnerId {
        &self.partner
    }

    pub fn partner_tenant(&self) -> TenantId {
        self.partner.cast()
    }

    /// Whether a write landed between two of the facts read so far. A decision made from them
    /// could combine states that never existed together, and must be made again on a snapshot.
    pub fn is_torn(&self) -> bool {
        self.torn.load(Ordering::Relaxed)
    }

    /// Notes the partner's stamp as a statement found it, and says whether it is this reader's.
    pub(super) fn saw_stamp(&self, stamp: i64) -> bool {
        let same = *self.stamp.get_or_init(|| stamp) == stamp;
        if !same {
            self.torn.store(true, Ordering::Relaxed);
            let seen = self.view.as_ref().and_then(|view| view.with_stamp(stamp));
            let mut overtaken = self.overtaken.lock();
            *overtaken = Some(match overtaken.take() {
                None => seen,
                Some(earlier) => earlier
                    .zip(seen)
                    .map(|(a, b)| cmp::max_by_key(a, b, |it| it.head().revision)),
            });
        }
        same
    }

    pub(super) fn sql(&self) -> Sql {
        Sql::new(self.store.backend(), &self.partner)
    }

    pub(super) async fn query(&self, statement: Statement) -> Result<Vec<QueryResult>> {
        match &self.transaction {
            Some(transaction) => Ok(transaction.query_all_raw(statement).boxed().await?),
            None => self.store.0.read_pool.query(statement).boxed().await,
        }
    }

    /// The first column of each row.
    pub(super) async fn query_ids<T>(&self, statement: Statement) -> Result<Vec<Id<T>>> {
        let rows = self.query(statement).await?;
        rows.iter().map(|row| id_at(row, 0)).collect()
    }

    pub(super) async fn query_count(&self, statement: Statement) -> Result<u64> {
        let rows = self.query(statement).await?;
        let count: Option<i64> = rows
            .first()
            .map(|row| row.try_get_by_index(0))
            .transpose()?;
        Ok(count.unwrap_or_default().unsigned_abs())
    }

    /// The fact about each of `ids` that has one, from the cache or else in one statement.
    pub(super) async fn facts<F: Cacheable, T>(
        &self,
        fact: F,
        ids: &[Id<T>],
    ) -> Result<Map<Id<T>, F::Value>> {
        let (mut found, mut missing) = (Map::default(), Set::default());
        let later = self.overtaken.lock().clone();
        if later.is_some() {
            self.torn.store(true, Ordering::Relaxed);
        }
        let view = later.as_ref().unwrap_or(&self.view).as_ref();
        for id in ids {
            match view.and_then(|view| view.get(fact, &id.cast())) {
                Some(cached) => found.extend(cached.map(|value| (id.clone(), value))),
                None => missing.extend([id.cast()]),
            }
        }
        if missing.is_empty() {
            return Ok(found);
        }
        let (stamp, fetched) = self.fetch(fact, &missing).await?;
        if self.saw_stamp(stamp)
            && let Some(view) = &self.view
        {
            missing
                .iter()
                .for_each(|id| view.put(fact, id, fetched.get(id)));
        }
        found.extend(fetched.into_iter().map(|(id, value)| (id.cast(), value)));
        Ok(found)
    }
}

impl Clone for Reader {
    /// The copy watches for torn reads by itself.
    fn clone(&self) -> Self {
        Self {
            transaction: self.transaction.clone(),
            view: self.view.clone(),
            stamp: if self.view.is_some() {
                self.stamp.clone()
            } else {
                OnceLock::new()
            },
            store: self.store.clone(),
            partner: self.partner.clone(),
            torn: AtomicBool::new(false),
            overtaken: self.overtaken.clone(),
        }
    }
}

pub(super) fn id_at<T>(row: &QueryResult, index: usize) -> Result<Id<T>> {
    Row::new(row).at(index)
}
