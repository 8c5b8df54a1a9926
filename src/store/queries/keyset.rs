//! Paging by key: a [`Seek`] as a condition and an order, which an index can serve.

use std::ops::Bound;

use sea_orm::sea_query::{BinOper, Condition, Expr, ExprTrait, Order, SelectStatement};
use sea_orm::{EntityTrait, QueryFilter, QuerySelect, QueryTrait};

use crate::model::cursor::Position;
use crate::model::paging::{Edge, Seek};
use crate::model::{Kind, Result, Versioned};
use crate::store::builder::{Builder, bindable, constant};
use crate::store::entities::{ObjectTable, partner, read_object};
use crate::store::row::Row;

pub struct Keyset<'a> {
    pub kind: Kind,
    pub seek: Seek<'a>,
}

impl Keyset<'_> {
    pub fn condition(&self) -> Condition {
        use BinOper::{GreaterThan, GreaterThanOrEqual, SmallerThan, SmallerThanOrEqual};
        let test = |bound, strict, inclusive| match bound {
            Bound::Excluded(position) => Some(self.compare(strict, position)),
            Bound::Included(position) => Some(self.compare(inclusive, position)),
            Bound::Unbounded => None,
        };
        // Always true, but the indexes by name are only for statements that say so.
        let is_filled = || self.table().sort_key.expr().ne(constant(""));
        let (lower, upper) = self.seek.range();
        Condition::all()
            .add_option(self.seek.sort.by_name.then(is_filled))
            .add_option(test(lower, GreaterThan, GreaterThanOrEqual))
            .add_option(test(upper, SmallerThan, SmallerThanOrEqual))
    }

    pub fn order(&self) -> impl Iterator<Item = (Expr, Order)> {
        let direction = match self.seek.sort.descending {
            true => Order::Desc,
            false => Order::Asc,
        };
        self.key().map(move |column| (column, direction.clone()))
    }

    /// Adds the columns that [`Keyset::read`] reads. The cursor takes the stored sort key, so it fits
    /// the index even if this release would compute another.
    pub fn select_edge(&self, select: &mut SelectStatement) {
        let key = match self.seek.sort.by_name {
            true => self.table().sort_key.expr(),
            false => Expr::null().cast_as("TEXT"),
        };
        select.expr_as(key, "position");
        select.exprs(self.table().object_columns());
    }

    pub fn read(&self, row: Row) -> Result<Edge<Versioned>> {
        let object = read_object(self.kind, row.skip(1))?;
        let position = Position {
            sort_key: row.at::<Option<String>>(0)?.map(|key| (self.kind, key)),
            id: object.id(),
        };
        Ok(Edge::new(object, position))
    }

    fn compare(&self, operator: BinOper, position: &Position) -> Expr {
        let id = Expr::val(bindable(position.id.as_str()));
        match &position.sort_key {
            Some((_, key)) => {
                let values = Expr::tuple([Expr::val(bindable(key)), id]);
                Expr::tuple(self.key()).binary(operator, values)
            }
            None => self.table().id.expr().binary(operator, id),
        }
    }

    fn key(&self) -> impl Iterator<Item = Expr> {
        let name = self.seek.sort.by_name.then(|| self.table().sort_key.expr());
        name.into_iter().chain([self.table().id.expr()])
    }

    fn table(&self) -> &'static ObjectTable {
        ObjectTable::of(self.kind)
    }
}

/// The partner's stamp, which dates the rows of a statement.
pub fn stamp(builder: &Builder) -> Expr {
    let stamp = partner::Entity::find()
        .select_only()
        .column(partner::Column::Stamp)
        .filter(builder.is_partner(partner::Column::Id));
    stamp.into_query().into()
}
