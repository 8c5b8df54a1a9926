use std::cmp;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use futures_util::future::BoxFuture;
use parking_lot::Mutex;
use sea_orm::{ConnectionTrait, DatabaseTransaction, QueryResult, Statement};

use super::Store;
use super::cache::{Cacheable, View};
use super::connect::on_pool;
use super::facts::Fact;
use super::sql::Sql;
use crate::model::{AnyId, Error, Id, Map, PartnerId, Result, Set, TenantId};

/// Facts by id, with the partner's stamp at the time.
type Dated<V> = (i64, Map<AnyId, V>);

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
        Ok(match &self.transaction {
            Some(transaction) => transaction.query_all_raw(statement).await?,
            None => {
                on_pool(&self.store.0.pools.read, |pool| {
                    Box::pin(async move { pool.query_all_raw(statement).await })
                })
                .await?
            }
        })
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

    /// Also reads the partner's stamp, which dates the rows since one statement sees one moment.
    fn fetch<'a, F: Fact>(
        &'a self,
        fact: F,
        ids: &'a Set<AnyId>,
    ) -> BoxFuture<'a, Result<Dated<F::Value>>> {
        let mut sql = self.sql();
        let mut query = fact.query(&sql.lookup(ids));
        if let Some(most) = F::MAX_ROWS {
            query += &format!(" LIMIT {}", most + 1);
        }
        let statement = sql.finish(format!(
            "SELECT p.stamp, q.* FROM partners p LEFT JOIN ({query}) q ON TRUE WHERE p.id = $1"
        ));
        Box::pin(async move { self.read_rows(fact, self.query(statement).await?) })
    }

    fn read_rows<F: Fact>(&self, fact: F, rows: Vec<QueryResult>) -> Result<Dated<F::Value>> {
        if let Some(most) = F::MAX_ROWS.filter(|most| rows.len() > *most) {
            let message = format!(
                "these lists hold more than {most} entries together: ask for fewer at once"
            );
            return Err(Error::LimitExceeded(message));
        }
        let mut stamp = 0;
        let mut rows_by_subject: Map<String, Vec<QueryResult>> = Map::default();
        for row in rows {
            stamp = row.try_get_by_index(0)?;
            if let Some(subject) = row.try_get_by_index(1)? {
                rows_by_subject.entry(subject).or_default().push(row);
            }
        }
        let mut found = Map::default();
        for (subject, rows) in rows_by_subject {
            let subject = AnyId::from(subject);
            if let Some(value) = fact.read(&self.partner, &subject, &rows)? {
                found.insert(subject, value);
            }
        }
        Ok((stamp, found))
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
    Ok(row.try_get_by_index::<String>(index)?.into())
}
