//! Filtered, ordered and counted lists of any kind of object.

use sea_orm::sea_query::{
    self, Asterisk, Condition, Expr, ExprTrait, Func, Query, SelectStatement,
};
use sea_orm::{EntityTrait, QueryFilter, QuerySelect, QueryTrait};

use super::criterion::Criterion;
use super::visibility::{ID, Visibility};
use crate::model::{AnyId, Kind, Object, Result};
use crate::store::builder::{Builder, bindable};
use crate::store::connection::Source;
use crate::store::entities::{ObjectTable, partner, read_object};
use crate::store::row::Row;

#[derive(Clone, Copy, Debug, Default)]
pub struct Order {
    pub by_name: bool,
    pub descending: bool,
}

/// The part of a list to read.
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

pub struct Lists<'a>(pub &'a Source);

impl Lists<'_> {
    /// With the partner's stamp at the time, unless the page is empty.
    pub async fn page(
        &self,
        kind: Kind,
        criteria: &[Criterion],
        window: &Window,
    ) -> Result<(Option<i64>, Vec<Object>)> {
        let select = page_of(&self.0.builder(), kind, criteria, window);
        let rows = self.0.rows(&select).await?;
        let stamp = rows.first().map(|row| Row::new(row).at(0)).transpose()?;
        let objects = rows
            .iter()
            .map(|row| read_object(kind, Row::new(row).skip(1)));
        Ok((stamp, objects.collect::<Result<_>>()?))
    }

    pub async fn ids(&self, kind: Kind, criteria: &[Criterion]) -> Result<Vec<AnyId>> {
        let table = ObjectTable::of(kind);
        let mut select = matching(&self.0.builder(), kind, criteria);
        Window::default().apply(table, select.expr(table.id.expr()));
        self.0.ids(&select).await
    }

    pub async fn count(&self, kind: Kind, criteria: &[Criterion]) -> Result<u64> {
        let mut select = matching(&self.0.builder(), kind, criteria);
        select.expr(Func::count(Expr::col(Asterisk)));
        self.0.count(&select).await
    }
}

/// Each row is the partner's stamp, and then an object.
pub fn page_of(
    builder: &Builder,
    kind: Kind,
    criteria: &[Criterion],
    window: &Window,
) -> SelectStatement {
    let table = ObjectTable::of(kind);
    let stamp = partner::Entity::find()
        .select_only()
        .column(partner::Column::Stamp)
        .filter(builder.is_partner(partner::Column::Id));
    let mut select = matching(builder, kind, criteria);
    select.expr(Expr::from(stamp.into_query()));
    select.exprs(table.object_columns());
    window.apply(table, &mut select);
    select
}

/// The rows that meet all criteria, without columns as yet. The first criterion that can name its
/// objects drives the query.
fn matching(builder: &Builder, kind: Kind, criteria: &[Criterion]) -> SelectStatement {
    const DRIVER: &str = "driver";
    let table = ObjectTable::of(kind);
    let mut driver = None;
    let mut all = Condition::all()
        .add(builder.is_partner(table.id.partner()))
        .add_option(ObjectTable::is_of_kind(kind));
    for criterion in criteria {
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
