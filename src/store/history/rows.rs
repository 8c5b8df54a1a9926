//! The statements that read past objects and entries.

use std::ops::RangeInclusive;

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Expr, ExprTrait, Order, Query, SelectStatement};

use crate::access::TenantSet;
use crate::model::past::Span;
use crate::model::{AnyId, ApiKey, Entity, Kind, Map, Object, Relation, Result, Suspension};
use crate::store::builder::{Builder, IndexJoin, bindable, constant, union_all};
use crate::store::connection::Source;
use crate::store::entities::audit_event::{self, Column};
use crate::store::entities::{AnyColumn, LinkTable, Word, api_key, ended_link};
use crate::store::row::Row;
use crate::store::snapshot::read_object;

#[derive(Clone, Copy)]
pub struct History<'a> {
    pub source: &'a Source,
    pub revision: i64,
}

/// Which end of an entry the ids are.
#[derive(Clone, Copy)]
pub enum End {
    Owner,
    Target,
}

impl History<'_> {
    /// Those of `ids` that existed.
    pub async fn objects(self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Object>> {
        let mut objects = Map::default();
        if ids.is_empty() {
            return Ok(objects);
        }
        let select = select_objects(&self.source.builder(), kind, ids, self.revision);
        for row in self.source.rows(&select).await?.iter().map(Row::new) {
            let id: AnyId = row.at(0)?;
            if let Some(json) = row.at(2)? {
                objects.insert(id.clone(), read_object(kind, &id, &row.at(1)?, json)?);
            }
        }
        if kind == Kind::ApiKey {
            self.add_issuers(ids, &mut objects).await?;
        }
        Ok(objects)
    }

    /// No snapshot has a key's issuer, but that never changes. A deleted key's stays unknown.
    async fn add_issuers(self, ids: &[AnyId], keys: &mut Map<AnyId, Object>) -> Result<()> {
        use api_key::Column::{Id, IssuedBy};
        let stored = self.source.builder().keys(ids).by_key(Id);
        let select = stored.select([Id, IssuedBy].map(ColumnTrait::into_expr));
        for row in self.source.rows(&select).await?.iter().map(Row::new) {
            if let Some(key) = keys.get_mut(&row.at::<AnyId>(0)?).and_then(ApiKey::of_mut) {
                key.issued_by = row.at(1)?;
            }
        }
        Ok(())
    }

    pub async fn suspensions(self, users: &[AnyId]) -> Result<Map<AnyId, Suspension>> {
        let mut found = Map::default();
        if users.is_empty() {
            return Ok(found);
        }
        let select = select_objects(&self.source.builder(), Kind::User, users, self.revision);
        for row in self.source.rows(&select).await?.iter().map(Row::new) {
            if let Some(json) = row.at::<Option<&str>>(2)?
                && let Some(suspension) = Suspension::in_snapshot(&serde_json::from_str(json)?)
            {
                found.insert(row.at(0)?, suspension);
            }
        }
        Ok(found)
    }

    pub async fn entries(self, lists: &[Relation], end: End, ids: &[AnyId]) -> Result<Vec<Span>> {
        spans(self.source, lists, end, ids, self.revision..=self.revision).await
    }

    /// In order, the next ids that had been in these tenants by then. It goes through their events.
    pub async fn ids_in(
        self,
        kind: Kind,
        tenants: &TenantSet,
        after: &AnyId,
        limit: usize,
    ) -> Result<Vec<AnyId>> {
        let builder = self.source.builder();
        let in_tenants = match tenants {
            TenantSet::Only(listed) if listed.is_empty() => return Ok(Vec::new()),
            TenantSet::Only(listed) => builder.one_of(Column::TenantId, listed),
            TenantSet::AllBut(excluded) => builder.one_of(Column::TenantId, excluded).not(),
        };
        let mut select = Query::select();
        select
            .distinct()
            .column(Column::ObjectId)
            .from(audit_event::Entity)
            .and_where(builder.is_partner(Column::PartnerId))
            .and_where(in_tenants)
            .and_where(Column::Kind.into_expr().eq(constant(kind.word())))
            .and_where(Column::Revision.lte(self.revision))
            .and_where(Column::ObjectId.gt(bindable(after.as_str())))
            .order_by(Column::ObjectId, Order::Asc)
            .limit(limit as u64);
        self.source.ids(&select).await
    }
}

/// The entries that were in these lists after any of `revisions`. One statement reads both tables,
/// so an entry that moves between them meanwhile is seen once.
pub async fn spans(
    source: &Source,
    lists: &[Relation],
    end: End,
    ids: &[AnyId],
    revisions: RangeInclusive<i64>,
) -> Result<Vec<Span>> {
    if ids.is_empty() || lists.is_empty() {
        return Ok(Vec::new());
    }
    let select = select_spans(&source.builder(), lists, end, ids, revisions);
    let read = |row: Row| {
        Ok(Span {
            relation: Word::from_word(row.at(0)?)?,
            owner: row.at(1)?,
            target: row.at(2)?,
            expires_at: row.at(3)?,
            revisions: row.at(4)?..row.at::<Option<i64>>(5)?.unwrap_or(i64::MAX),
        })
    };
    let rows = source.rows(&select).await?;
    rows.iter().map(Row::new).map(read).collect()
}

pub fn select_objects(
    builder: &Builder,
    kind: Kind,
    ids: &[AnyId],
    revision: i64,
) -> SelectStatement {
    const EARLIER: &str = "earlier";
    let earlier = |column: Column| Expr::col((EARLIER, column));
    let mut last = Query::select();
    last.expr(earlier(Column::Revision))
        .from_as(audit_event::Entity, EARLIER)
        .and_where(earlier(Column::ObjectId).eq(IndexJoin::key()))
        .and_where(builder.is_partner(AnyColumn::new(EARLIER, Column::PartnerId)))
        .and_where(earlier(Column::Kind).eq(constant(kind.word())))
        .and_where(earlier(Column::Revision).lte(revision))
        .order_by_expr(earlier(Column::Revision), Order::Desc)
        .limit(1);
    let columns = [Column::ObjectId, Column::TenantId, Column::AfterJson];
    let events = builder.keys(ids).by(Column::Revision, last.into());
    events.select(columns.map(ColumnTrait::into_expr))
}

pub fn select_spans(
    builder: &Builder,
    lists: &[Relation],
    end: End,
    ids: &[AnyId],
    revisions: RangeInclusive<i64>,
) -> SelectStatement {
    use ended_link::Column::{ExpiresAt, OwnerId, Since, TargetId, Until};
    let (keys, (first, last)) = (builder.keys(ids), revisions.into_inner());
    let mut parts = lists.iter().flat_map(|list| {
        let (table, word) = (LinkTable::of(*list), constant(list.word()));
        let (live_key, ended_key) = match end {
            End::Owner => (&table.owner, OwnerId),
            End::Target => (&table.target, TargetId),
        };
        let live = keys.by_and(
            live_key,
            IndexJoin::key(),
            Some(table.since.expr().lte(last)),
        );
        let live = live.select([
            word.clone().cast_as("TEXT"),
            table.owner.expr(),
            table.target.expr(),
            table.expiry(),
            table.since.expr(),
            Expr::null().cast_as("BIGINT"),
        ]);
        let of_list = ended_link::Column::Relation.into_expr().eq(word.clone());
        let was_there = of_list.and(Until.gt(first)).and(Since.lte(last));
        let columns = [OwnerId, TargetId, ExpiresAt, Since, Until].map(ColumnTrait::into_expr);
        let ended = keys.by_and(ended_key, IndexJoin::key(), Some(was_there));
        [
            live,
            ended.select([word.cast_as("TEXT")].into_iter().chain(columns)),
        ]
    });
    union_all(parts.next().unwrap_or_default(), parts)
}
