//! Objects by id, and their lists.

use std::sync::Arc;

use sea_orm::sea_query::{Expr, SelectStatement};

use super::query::{BatchQuery, MAX_ROWS, QueryKind, SUBJECT};
use super::union_row::{Part, UnionRow};
use crate::model::{AnyId, Kind, Links, PartnerId, Relation, Result, Timestamp, Versioned};
use crate::store::builder::{IndexJoin, union_all};
use crate::store::entities::{LinkTable, ObjectTable, read_object};
use crate::store::row::Row;

#[derive(Clone, Copy)]
pub struct ObjectOf(pub Kind);

impl BatchQuery for ObjectOf {
    type Value = Versioned;

    fn kind(self) -> QueryKind {
        QueryKind::Object(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let table = ObjectTable::of(self.0);
        let mut select = keys.by_key(&table.id).select([]);
        select
            .expr_as(table.id.expr(), SUBJECT)
            .exprs(table.object_columns())
            .and_where_option(ObjectTable::is_of_kind(self.0));
        select
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Versioned>> {
        let row = rows.first();
        row.map(|row| read_object(self.0, *row)).transpose()
    }
}

/// One entry of a list, with the object that it names.
#[derive(Clone, Debug)]
pub struct Link {
    pub target: Versioned,
    pub expires_at: Option<Timestamp>,
}

/// One list of an object, with the objects that it names.
#[derive(Clone, Copy)]
pub struct Linked(pub Relation);

impl Linked {
    /// The key and the expiry of each entry of `owner`. Its target is joined, but not yet selected.
    pub(super) fn select_links(self, keys: &IndexJoin, owner: Expr) -> SelectStatement {
        let links = LinkTable::of(self.0);
        let targets = keys.by(&links.owner, owner).along((links.to_target)());
        let mut select = targets.select([]);
        select
            .expr_as(IndexJoin::key(), SUBJECT)
            .expr_as(links.expiry(), "link_expiry");
        select
    }

    /// `places` says where the targets' columns are, if they are not in order.
    pub(super) fn read_links(self, rows: &[Row], places: Option<&[usize]>) -> Result<Arc<[Link]>> {
        let mut links = Vec::with_capacity(rows.len());
        for row in rows {
            links.push(Link {
                target: read_object(self.0.target(), row.skip(1).rearranged(places))?,
                expires_at: row.at(0)?,
            });
        }
        links.sort_by(|a, b| a.target.id_text().cmp(b.target.id_text()));
        Ok(links.into())
    }
}

impl BatchQuery for Linked {
    type Value = Arc<[Link]>;

    const MAX_ROWS: Option<usize> = Some(MAX_ROWS);

    fn kind(self) -> QueryKind {
        QueryKind::Linked(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let mut select = self.select_links(keys, IndexJoin::key());
        select.exprs(ObjectTable::of(self.0.target()).object_columns());
        select
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Arc<[Link]>>> {
        self.read_links(rows, None).map(Some)
    }
}

/// The ids in all of an object's lists, for a kind that has any.
#[derive(Clone, Copy)]
pub struct LinksOf(pub Kind);

impl BatchQuery for LinksOf {
    type Value = Links;

    fn kind(self) -> QueryKind {
        QueryKind::Links(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let mut lists = self.0.relations().map(|it| Part::links(it, keys));
        union_all(lists.next().unwrap_or_default(), lists)
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Links>> {
        let mut links = Links::default();
        for row in rows {
            UnionRow::read(*row)?.add_to(&mut links);
        }
        Ok(Some(links))
    }
}
