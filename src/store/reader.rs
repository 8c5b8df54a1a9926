use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use sea_orm::{ConnectionTrait, DatabaseTransaction, QueryResult, Statement};

use super::Store;
use super::facts::Fact;
use super::sql::Sql;
use crate::model::{AnyId, Error, Id, Map, PartnerId, Result, Set, TenantId};

/// Reads one partner's data. It does not authorize: only the service layer ever holds one.
pub struct Reader {
    pub(super) store: Store,
    pub(super) partner: PartnerId,
    pub(super) transaction: Option<Arc<DatabaseTransaction>>,
    /// The partner's stamp as the first fact found it.
    stamp: OnceLock<i64>,
    torn: AtomicBool,
}

impl Reader {
    pub(super) fn on_pool(store: &Store, partner: &PartnerId) -> Self {
        Self {
            store: store.clone(),
            partner: partner.clone(),
            transaction: None,
            stamp: OnceLock::new(),
            torn: AtomicBool::new(false),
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

    pub(super) fn sql(&self) -> Sql {
        Sql::new(self.store.backend(), &self.partner)
    }

    pub(super) async fn query(&self, statement: Statement) -> Result<Vec<QueryResult>> {
        Ok(match &self.transaction {
            Some(transaction) => transaction.query_all_raw(statement).await?,
            None => self.store.0.pools.read.query_all_raw(statement).await?,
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

    /// The fact about each of `ids` that has one, in one statement however many they are.
    pub(super) async fn facts<F: Fact, T>(
        &self,
        fact: F,
        ids: &[Id<T>],
    ) -> Result<Map<Id<T>, F::Value>> {
        let wanted: Set<AnyId> = ids.iter().map(Id::cast).collect();
        if wanted.is_empty() {
            return Ok(Map::default());
        }
        let (stamp, found) = self.fetch(fact, &wanted).await?;
        if *self.stamp.get_or_init(|| stamp) != stamp {
            self.torn.store(true, Ordering::Relaxed);
        }
        Ok(found
            .into_iter()
            .map(|(id, value)| (id.cast(), value))
            .collect())
    }

    /// Also reads the partner's stamp, which dates the rows since one statement sees one moment.
    async fn fetch<F: Fact>(
        &self,
        fact: F,
        ids: &Set<AnyId>,
    ) -> Result<(i64, Map<AnyId, F::Value>)> {
        let mut sql = self.sql();
        let mut query = fact.query(&sql.keys(ids));
        if let Some(most) = F::MAX_ROWS {
            query += &format!(" LIMIT {}", most + 1);
        }
        let statement = sql.finish(format!(
            "SELECT p.stamp, q.* FROM partners p LEFT JOIN ({query}) q ON TRUE WHERE p.id = $1"
        ));
        let rows = self.query(statement).await?;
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
            ..Self::on_pool(&self.store, &self.partner)
        }
    }
}

pub(super) fn id_at<T>(row: &QueryResult, index: usize) -> Result<Id<T>> {
    Ok(row.try_get_by_index::<String>(index)?.into())
}
