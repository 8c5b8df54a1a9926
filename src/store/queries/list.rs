//! Filtered, ordered and counted lists of any kind of object.

use sea_orm::sea_query::{
    self, Asterisk, Condition, Expr, ExprTrait, Func, Query, SelectStatement,
};

use super::criterion::Criterion;
use super::filter::Filter;
use super::keyset::{Keyset, stamp};
use super::visibility::{ID, Visibility};
use crate::model::paging::{Edge, Paging, Seek, Slice};
use crate::model::{AnyId, Result, Versioned};
use crate::store::builder::{Builder, bindable};
use crate::store::connection::Source;
use crate::store::entities::{ObjectTable, read_object};
use crate::store::moment::Moment;
use crate::store::row::Row;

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
}

impl Lists<'_> {
    /// One page of a connection.
    pub async fn slice(&self, filter: &Filter, paging: &Paging) -> Result<Slice<Versioned>> {
        let (mut edges, mut behind, mut total) = (Vec::new(), false, None);
        if paging.wants.items {
            edges = self.seek(filter, paging.seek()).await?;
        }
        if let Some(seek) = paging.look_behind() {
            behind = !self.seek(filter, seek).await?.is_empty();
        }
        if paging.wants.total {
            total = Some(self.count(filter).await?);
        }
        Ok(Slice {
            total,
            ..paging.cut(edges, behind)
        })
    }

    pub async fn window(&self, filter: &Filter, window: &Window) -> Result<Vec<Versioned>> {
        let (builder, table) = (self.source.builder(), ObjectTable::of(filter.kind));
        let mut select = matching(&builder, filter);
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
        if let Some(first) = rows.first() {
            self.moment.saw_stamp(Row::new(first).at(0)?);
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

/// The rows that meet all criteria, without columns as yet. The first criterion that can name its
/// objects drives the query.
fn matching(builder: &Builder, filter: &Filter) -> SelectStatement {
    const DRIVER: &str = "driver";
    let (kind, table) = (filter.kind, ObjectTable::of(filter.kind));
    let mut driver = None;
    let mut all = Condition::all()
        .add(builder.is_partner(table.id.partner()))
        .add_option(ObjectTable::is_of_kind(kind));
    for of_roles in &filter.of_roles {
        all = all.add(of_roles.condition(builder));
    }
    for criterion in &filter.criteria {
        let enumerated = match criterion {
            Criterion::In(selection) if driver.is_none() => {
                let visibility = Visibility {
                    builder,
                    selection,
                    kind,
                };
                visibility.enumerate()
            }
            _ => None,
        };
        all = match enumerated {
            Some((ids, rest)) => {
                driver = Some(ids);
                all.add(table.id.expr().equals((DRIVER, ID)))
                    .add_option(rest)
            }
            None => all.add(criterion.condition(builder, kind)),
        };
    }
    let (mut select, table) = (Query::select(), table.id.table.clone());
    match driver {
        Some(ids) => select.from_subquery(ids, DRIVER).cross_join(table),
        None => select.from(table),
    };
    select.cond_where(all);
    select
}
