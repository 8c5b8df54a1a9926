//! Filtered, ordered and counted lists of any kind of object.

use std::borrow::Cow;
use std::ops::Bound;

use sea_orm::sea_query::{self, Asterisk, Expr, ExprTrait, Func, SelectStatement};

use super::filter::Filter;
use super::keyset::{Keyset, stamp};
use super::matching::matching;
use super::search::{ALL_MATCHES, sped_up};
use crate::model::paging::{Edge, Paging, Seek, Slice, Sort};
use crate::model::{AnyId, Result, Versioned};
use crate::store::builder::{Builder, bindable};
use crate::store::connection::Source;
use crate::store::entities::{ObjectTable, read_object};
use crate::store::moment::Moment;
use crate::store::row::Row;
use crate::store::search_index::SearchIndex;

#[derive(Clone, Copy, Debug, Default)]
pub struct Order {
    pub by_name: bool,
    pub descending: bool,
}

/// The part of a list to read, for REST's numbered pages and for reading a list whole.
#[derive(Clone, Debug, Default)]
pub struct Window {
    pub order: Order,
    /// For the default order only.
    pub after: Option<AnyId>,
    pub skip: u64,
    /// None reads to the end.
    pub limit: Option<usize>,
}

impl Window {
    pub fn first(limit: usize, after: Option<AnyId>) -> Self {
        Self {
            after,
            limit: Some(limit),
            ..Self::default()
        }
    }

    fn apply(&self, table: &ObjectTable, select: &mut SelectStatement) {
        if let Some(after) = &self.after {
            select.and_where(table.id.expr().gt(bindable(after.as_str())));
        }
        let direction = match self.order.descending {
            true => sea_query::Order::Desc,
            false => sea_query::Order::Asc,
        };
        if self.order.by_name {
            select.order_by_expr(table.name_key.expr(), direction.clone());
        }
        select.order_by_expr(table.id.expr(), direction);
        if let Some(limit) = self.limit {
            select.limit(limit as u64);
            if self.skip > 0 {
                select.offset(Ord::min(self.skip, i64::MAX.unsigned_abs()));
            }
        }
    }
}

pub struct Lists<'a> {
    pub(in crate::store) source: &'a Source,
    pub(in crate::store) moment: &'a Moment,
    pub(in crate::store) search_index: &'a SearchIndex,
}

impl Lists<'_> {
    /// One page of a connection.
    pub async fn slice(&self, filter: &Filter, paging: &Paging) -> Result<Slice<Versioned>> {
        let filter = &*match paging.wants.total || paging.look_behind().is_some() {
            true => self.sped_up_for_all(filter).await?,
            false => sped_up(self.source, self.search_index, filter, paging.seek()).await?,
        };
        let (mut edges, mut behind, mut total) = (Vec::new(), false, None);
        if paging.wants.items {
            edges = self.seek(filter, paging.seek()).await?;
        }
        if let Some(seek) = paging.look_behind() {
            behind = !self.seek(filter, seek).await?.is_empty();
        }
        if paging.wants.total {
            total = Some(self.count_as_it_is(filter).await?);
        }
        Ok(Slice {
            total,
            ..paging.cut(edges, behind)
        })
    }

    pub async fn window(&self, filter: &Filter, window: &Window) -> Result<Vec<Versioned>> {
        let (builder, table) = (self.source.builder(), ObjectTable::of(filter.kind));
        let mut select = matching(&builder, &*self.sped_up_for_all(filter).await?);
        select.expr(stamp(&builder)).exprs(table.object_columns());
        window.apply(table, &mut select);
        self.dated(&select, |row| read_object(filter.kind, row))
            .await
    }

    pub async fn ids(&self, filter: &Filter) -> Result<Vec<AnyId>> {
        let table = ObjectTable::of(filter.kind);
        let mut select = matching(&self.source.builder(), filter);
        Window::default().apply(table, select.expr(table.id.expr()));
        self.source.ids(&select).await
    }

    pub async fn count(&self, filter: &Filter) -> Result<u64> {
        self.count_as_it_is(&*self.sped_up_for_all(filter).await?)
            .await
    }

    /// For reading matches from anywhere in the list.
    async fn sped_up_for_all<'f>(&self, filter: &'f Filter) -> Result<Cow<'f, Filter>> {
        let from_the_start = Seek {
            sort: Sort::default(),
            from: Bound::Unbounded,
            to: None,
            limit: ALL_MATCHES,
        };
        sped_up(self.source, self.search_index, filter, from_the_start).await
    }

    async fn count_as_it_is(&self, filter: &Filter) -> Result<u64> {
        let mut select = matching(&self.source.builder(), filter);
        select.expr(Func::count(Expr::col(Asterisk)));
        self.source.count(&select).await
    }

    async fn seek(&self, filter: &Filter, seek: Seek<'_>) -> Result<Vec<Edge<Versioned>>> {
        let kind = filter.kind;
        let select = page_of(&self.source.builder(), filter, seek);
        self.dated(&select, |row| Keyset { kind, seek }.read(row))
            .await
    }

    /// Reads rows that start with the partner's stamp.
    pub(super) async fn dated<T>(
        &self,
        select: &SelectStatement,
        read: impl Fn(Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let rows = self.source.rows(select).await?;
        if let Some(first) = rows.first()
            && self.moment.saw_stamp(Row::new(first).at(0)?)
            && let Some(trail) = self.source.trail()
        {
            trail.vouch_for_statement();
        }
        rows.iter().map(|row| read(Row::new(row).skip(1))).collect()
    }
}

/// Each row is the partner's stamp, and then an edge.
pub fn page_of(builder: &Builder, filter: &Filter, seek: Seek) -> SelectStatement {
    let kind = filter.kind;
    let (keyset, mut select) = (Keyset { kind, seek }, matching(builder, filter));
    keyset.select_edge(select.expr(stamp(builder)));
    for (column, direction) in keyset.order() {
        select.order_by_expr(column, direction);
    }
    select
        .cond_where(keyset.condition())
        .limit(seek.limit as u64);
    select
}
