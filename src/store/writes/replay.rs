//! Works out from the audit log when each entry joined and left its list, for a database from before
//! `m0007`. Those events hold whole lists.

use sea_orm::sea_query::{Expr, ExprTrait, Order, Query, SelectStatement};
use sea_orm::{ColumnTrait, ConnectionTrait, DatabaseTransaction, EntityTrait, QueryResult};

use super::insert::BATCH;
use super::links::{Entry, LinkRows, keep_ended};
use crate::model::past::Span;
use crate::model::{AnyId, Kind, Links, Map, PartnerId, Relation, Result, Timestamp};
use crate::store::builder::{Builder, constant};
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{LinkTable, Word, partner};
use crate::store::row::Row;
use crate::store::snapshot::read_lists;
use crate::store::tuned::{Rendered, maintenance};

/// Each can be megabytes.
const EVENTS_AT_ONCE: u64 = 50;

/// Each entry's expiry, and the revision that gave it that.
type List = Map<AnyId, (Option<Timestamp>, i64)>;

struct Replay<'a> {
    db: &'a DatabaseTransaction,
    partner: PartnerId,
    lists: Map<(Relation, AnyId), List>,
}

pub async fn date_links(db: &DatabaseTransaction) -> Result<()> {
    let mut dated = 0;
    for partner in partner::Entity::find().all(db).await? {
        let mut replay = Replay {
            db,
            partner: partner.id.into(),
            lists: Map::default(),
        };
        replay.follow_log().await?;
        for relation in Relation::ALL {
            dated += replay.date_rows(relation, partner.revision).await?;
        }
    }
    if dated >= BATCH {
        maintenance::update_statistics(db).await?;
    }
    Ok(())
}

impl Replay<'_> {
    async fn follow_log(&mut self) -> Result<()> {
        let with_lists = Kind::ALL.into_iter();
        let with_lists = with_lists.filter(|it| it.relations().next().is_some());
        let mut last = 0_i64;
        loop {
            let mut events = Query::select();
            events
                .columns([
                    Column::Revision,
                    Column::Kind,
                    Column::ObjectId,
                    Column::AfterJson,
                ])
                .from(audit_event::Entity)
                .and_where(self.builder().is_partner(Column::PartnerId))
                .and_where(Column::Revision.gt(last))
                .and_where(
                    Column::Kind
                        .into_expr()
                        .is_in(with_lists.clone().map(|it| constant(it.word()))),
                )
                .order_by(Column::Revision, Order::Asc)
                .limit(EVENTS_AT_ONCE);
            let (rows, mut ended) = (self.rows(&events).await?, Vec::new());
            if rows.is_empty() {
                return Ok(());
            }
            for row in rows.iter().map(Row::new) {
                let kind = Kind::from_word(row.at(1)?)?;
                let after = row.at::<Option<&str>>(3)?.map(|it| read_lists(kind, it));
                let after = after.transpose()?.unwrap_or_default();
                last = row.at(0)?;
                for relation in kind.relations() {
                    self.follow(relation, row.at(2)?, &after, last, &mut ended);
                }
            }
            keep_ended(self.db, &self.partner, &ended).await?;
        }
    }

    fn follow(
        &mut self,
        relation: Relation,
        owner: AnyId,
        after: &Links,
        revision: i64,
        ended: &mut Vec<Span>,
    ) {
        let after = after.get(relation);
        let list = self.lists.entry((relation, owner.clone())).or_default();
        let left = list.extract_if(|target, (expiry, _)| after.get(target) != Some(expiry));
        ended.extend(left.map(|(target, (expires_at, since))| Span {
            relation,
            owner: owner.clone(),
            target,
            expires_at,
            revisions: since..revision,
        }));
        for (target, expiry) in after {
            list.entry(target.clone()).or_insert((*expiry, revision));
        }
    }

    /// It goes by the rows that are there, so that nothing in the log can add one.
    async fn date_rows(&self, relation: Relation, latest: i64) -> Result<usize> {
        let table = LinkTable::of(relation);
        let key = || [table.owner.expr(), table.target.expr()];
        let (mut dated, mut last) = (0, <[AnyId; 2]>::default());
        loop {
            let start = Expr::tuple(last.each_ref().map(|id| Expr::val(id.as_str())));
            let mut select = Query::select();
            select
                .exprs(key())
                .expr(table.expiry())
                .from(table.owner.table.clone())
                .and_where(self.builder().is_partner(table.owner.partner()))
                .and_where(Expr::tuple(key()).gt(start))
                .order_by_expr(table.owner.expr(), Order::Asc)
                .order_by_expr(table.target.expr(), Order::Asc)
                .limit(BATCH as u64);
            let mut entries = Vec::new();
            for row in self.rows(&select).await?.iter().map(Row::new) {
                let (owner, target): (AnyId, AnyId) = (row.at(0)?, row.at(1)?);
                let list = self.lists.get(&(relation, owner.clone()));
                let logged = list.and_then(|it| it.get(&target));
                entries.push(Entry {
                    revision: logged.map_or(latest, |(_, since)| *since),
                    expires_at: row.at(2)?,
                    owner,
                    target,
                });
            }
            let Some(end) = entries.last() else {
                return Ok(dated);
            };
            (dated, last) = (
                dated + entries.len(),
                [end.owner.clone(), end.target.clone()],
            );
            let (db, partner) = (self.db, &self.partner);
            let rows = LinkRows {
                db,
                partner,
                relation,
            };
            rows.replace(&entries).await?;
        }
    }

    fn builder(&self) -> Builder {
        Builder::new(self.db.get_database_backend(), &self.partner)
    }

    async fn rows(&self, select: &SelectStatement) -> Result<Vec<QueryResult>> {
        let select = Rendered::new(self.db.get_database_backend(), select);
        Ok(self.db.query_all_raw(select.into_statement()).await?)
    }
}
