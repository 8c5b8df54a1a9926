//! Runs batched queries, each in one statement, which concurrent requests may share.

use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use parking_lot::RwLock;
use sea_orm::sea_query::{Asterisk, Condition, JoinType, Query, SelectStatement};
use sea_orm::{ColumnTrait, DbBackend, QueryResult};

use super::query::{BatchQuery, QueryKind, Subjects, too_many_rows};
use crate::model::{AnyId, Code, Map, PartnerId, Result, Set};
use crate::store::builder::{Builder, Keys, bindable};
use crate::store::connection::{Asked, Coalescer, Source};
use crate::store::entities::partner;
use crate::store::row::Row;
use crate::store::tuned::{Rendered, Template};

/// A request with more ids than this gains little from sharing a statement.
const FEW_IDS: usize = 16;
/// Past this many rows a shared statement is given up, so that nobody waits for another's long list.
const SHARED_ROWS: usize = 5_000;

/// Answers by id, with the partner's stamp at the time.
pub type Dated<V> = (i64, Map<AnyId, V>);

#[derive(Default)]
pub struct Fetcher {
    coalescer: Coalescer<(PartnerId, QueryKind)>,
    templates: RwLock<Map<Shape, Template>>,
}

/// All that a statement's text depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shape {
    kind: QueryKind,
    single_id: bool,
    most_rows: Option<usize>,
}

impl Fetcher {
    pub fn fetch<'a, Q: BatchQuery>(
        &'a self,
        source: &'a Source,
        query: Q,
        ids: &'a Set<AnyId>,
    ) -> BoxFuture<'a, Result<Dated<Q::Value>>> {
        match !source.is_in_transaction() && ids.len() <= FEW_IDS {
            true => self.fetch_coalesced(source, query, ids).boxed(),
            false => self.fetch_alone(source, query, ids, Q::MAX_ROWS),
        }
    }

    async fn fetch_coalesced<Q: BatchQuery>(
        &self,
        source: &Source,
        query: Q,
        ids: &Set<AnyId>,
    ) -> Result<Dated<Q::Value>> {
        let read = |all: Asked| async move {
            let shared = all.askers > 1;
            let most = shared.then_some(SHARED_ROWS).or(Q::MAX_ROWS);
            match self.fetch_alone(source, query, &all.ids, most).await {
                // The cause may be one request's ids, which must not fail the others.
                Err(error) if shared && error.code() != Code::Unavailable => Ok(None),
                outcome => outcome.map(Arc::new).map(Some),
            }
        };
        let question = (source.partner().clone(), query.kind());
        let Some(dated) = self.coalescer.ask(question, ids, read).await? else {
            return self.fetch_alone(source, query, ids, Q::MAX_ROWS).await;
        };
        let (stamp, found) = &*dated;
        let own = |id: &AnyId| Some((id.clone(), found.get(id)?.clone()));
        Ok((*stamp, ids.iter().filter_map(own).collect()))
    }

    pub(super) fn fetch_alone<'a, Q: BatchQuery>(
        &self,
        source: &'a Source,
        query: Q,
        ids: &Set<AnyId>,
        most_rows: Option<usize>,
    ) -> BoxFuture<'a, Result<Dated<Q::Value>>> {
        let statement = self.statement(source.backend(), source.partner(), query, ids, most_rows);
        Box::pin(async move {
            let rows = source.run(statement).await?;
            if let Some(most) = most_rows.filter(|most| rows.len() > *most) {
                return Err(too_many_rows(most));
            }
            read_rows(source.partner(), query, &rows)
        })
    }

    pub fn statement(
        &self,
        backend: DbBackend,
        partner: &PartnerId,
        query: impl BatchQuery,
        ids: &Set<AnyId>,
        most_rows: Option<usize>,
    ) -> Rendered {
        let partner = bindable(partner.as_str());
        let (Keys::One(keys) | Keys::Many(keys)) = Keys::of(backend, ids);
        let shape = Shape {
            kind: query.kind(),
            single_id: ids.len() == 1,
            most_rows,
        };
        if let Some(template) = self.templates.read().get(&shape) {
            return template.bind(partner.into(), keys);
        }
        let template = Template::new(backend, |partner, keys| {
            let keys = match shape.single_id {
                true => Keys::One(keys),
                false => Keys::Many(keys),
            };
            let builder = Builder::with_partner(backend, partner);
            dated(&builder, query.select(&builder.start_at(keys)), most_rows)
        });
        let statement = template.bind(partner.into(), keys);
        self.templates.write().insert(shape, template);
        statement
    }
}

/// Puts the partner's stamp before each row, which dates them since one statement sees one moment.
/// Without any rows there is still one, with the stamp alone.
fn dated(
    builder: &Builder,
    mut rows: SelectStatement,
    most_rows: Option<usize>,
) -> SelectStatement {
    const ROWS: &str = "batch";
    if let Some(most) = most_rows {
        rows.limit(most as u64 + 1);
    }
    Query::select()
        .expr(partner::Column::Stamp.into_expr())
        .column((ROWS, Asterisk))
        .from(partner::Entity)
        .join_subquery(JoinType::LeftJoin, rows, ROWS, Condition::all())
        .and_where(builder.is_partner(partner::Column::Id))
        .take()
}

fn read_rows<Q: BatchQuery>(
    partner: &PartnerId,
    query: Q,
    rows: &[QueryResult],
) -> Result<Dated<Q::Value>> {
    let stamp = rows.first().map_or(Ok(0), |row| Row::new(row).at(0))?;
    let mut by_subject = Subjects::default();
    for row in rows.iter().map(Row::new) {
        if let Some(subject) = row.at(1)? {
            by_subject.entry(subject).or_default().push(row.skip(2));
        }
    }
    Ok((stamp, query.read_all(partner, by_subject)?))
}
