//! Reads facts from the database, each batch in one statement.

use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use sea_orm::QueryResult;

use super::Fact;
use crate::model::{AnyId, Code, Error, Map, Result, Set};
use crate::store::Reader;
use crate::store::row::Row;
use crate::store::together::Asked;

/// A request with more ids than this gains little from sharing a statement.
const FEW_IDS: usize = 16;
/// Past this many rows a shared statement is given up, so that nobody waits for another's long list.
const SHARED_ROWS: usize = 5_000;

/// Facts by id, with the partner's stamp at the time.
pub type Dated<V> = (i64, Map<AnyId, V>);

impl Reader {
    pub(in crate::store) fn fetch<'a, F: Fact>(
        &'a self,
        fact: F,
        ids: &'a Set<AnyId>,
    ) -> BoxFuture<'a, Result<Dated<F::Value>>> {
        match self.transaction.is_none() && ids.len() <= FEW_IDS {
            true => self.fetch_together(fact, ids).boxed(),
            false => self.fetch_alone(fact, ids, F::MAX_ROWS),
        }
    }

    async fn fetch_together<F: Fact>(&self, fact: F, ids: &Set<AnyId>) -> Result<Dated<F::Value>> {
        let read = |all: Asked| async move {
            let shared = all.askers > 1;
            let most = if shared {
                Some(SHARED_ROWS)
            } else {
                F::MAX_ROWS
            };
            match self.fetch_alone(fact, &all.ids, most).await {
                // The cause may be one request's ids, which must not fail the others.
                Err(error) if shared && error.code() != Code::Unavailable => Ok(None),
                outcome => outcome.map(Arc::new).map(Some),
            }
        };
        let question = (self.partner.clone(), fact.topic());
        let Some(dated) = self.store.0.facts.ask(question, ids, read).await? else {
            return self.fetch_alone(fact, ids, F::MAX_ROWS).await;
        };
        let (stamp, found) = &*dated;
        let own = |id: &AnyId| Some((id.clone(), found.get(id)?.clone()));
        Ok((*stamp, ids.iter().filter_map(own).collect()))
    }

    /// Also reads the partner's stamp, which dates the rows since one statement sees one moment.
    fn fetch_alone<F: Fact>(
        &self,
        fact: F,
        ids: &Set<AnyId>,
        most_rows: Option<usize>,
    ) -> BoxFuture<'_, Result<Dated<F::Value>>> {
        let mut sql = self.sql();
        let query = fact.query(&sql.lookup(ids));
        let limit = most_rows.map_or_else(String::new, |most| format!(" LIMIT {}", most + 1));
        let statement = sql.finish(format!(
            "SELECT p.stamp, q.* FROM partners p LEFT JOIN ({query}{limit}) q ON TRUE \
             WHERE p.id = $1"
        ));
        Box::pin(async move {
            let rows = self.query(statement).await?;
            if let Some(most) = most_rows.filter(|most| rows.len() > *most) {
                return Err(Error::LimitExceeded(format!(
                    "these lists hold more than {most} entries together: ask for fewer at once"
                )));
            }
            self.read_rows(fact, &rows)
        })
    }

    fn read_rows<F: Fact>(&self, fact: F, rows: &[QueryResult]) -> Result<Dated<F::Value>> {
        let stamp = rows.first().map_or(Ok(0), |row| Row::new(row).at(0))?;
        let mut by_subject: Map<&str, Vec<Row>> = Map::default();
        for row in rows.iter().map(Row::new) {
            if let Some(subject) = row.at(1)? {
                by_subject.entry(subject).or_default().push(row.skip(2));
            }
        }
        let mut found = Map::default();
        for (subject, rows) in by_subject {
            let subject = AnyId::from(subject);
            if let Some(value) = fact.read(&self.partner, &subject, &rows)? {
                found.insert(subject, value);
            }
        }
        Ok((stamp, found))
    }
}
