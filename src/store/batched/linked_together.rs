//! Several lists of the same objects in one statement, with the objects that they name.
//!
//! Objects of different kinds share its columns: each kind fills those of a type from the first, and
//! leaves the rest null.

use std::sync::{Arc, LazyLock};

use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement};

use super::objects::{Link, Linked};
use super::query::{BatchQuery, MAX_ROWS, QueryKind};
use crate::model::{AnyId, Kind, PartnerId, Relation, Result};
use crate::store::builder::{IndexJoin, constant, union_all};
use crate::store::entities::ObjectTable;
use crate::store::row::Row;

#[derive(Clone, Copy, Default)]
pub struct LinkedTogether(u16);

impl LinkedTogether {
    pub fn with(self, relation: Relation) -> Self {
        Self(self.0 | 1 << relation as u16)
    }

    pub fn relations(self) -> impl Iterator<Item = Relation> {
        let all = Relation::ALL.into_iter();
        all.filter(move |it| self.0 & 1 << *it as u16 != 0)
    }
}

impl BatchQuery for LinkedTogether {
    /// Empty lists are left out.
    type Value = Vec<(Relation, Arc<[Link]>)>;

    const MAX_ROWS: Option<usize> = Some(MAX_ROWS);

    fn kind(self) -> QueryKind {
        QueryKind::LinkedTogether(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let mut lists = self.relations().map(|relation| {
            let nulls = LAYOUT.types.iter().map(|it| Expr::null().cast_as(*it));
            let mut shared = Vec::from_iter(nulls);
            let own = ObjectTable::of(relation.target()).object_columns();
            for (place, column) in LAYOUT.places(relation).iter().zip(own) {
                shared[*place] = column;
            }
            let mut select = Linked(relation).select_links(keys);
            select.expr_as(constant(relation as i32), "relation");
            for (place, column) in shared.into_iter().enumerate() {
                select.expr_as(column, format!("shared_{place}"));
            }
            select
        });
        union_all(lists.next().unwrap_or_default(), lists)
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let mut lists: [Vec<Link>; Relation::ALL.len()] = Default::default();
        for row in rows {
            let place = row.at::<i32>(1)? as usize;
            if let Some((list, relation)) = lists.get_mut(place).zip(Relation::ALL.get(place)) {
                let target = row.skip(2).rearranged(LAYOUT.places(*relation));
                list.push(Linked(*relation).read_link(*row, target)?);
            }
        }
        let lists = Relation::ALL.into_iter().zip(lists);
        let filled = lists.filter(|(_, list)| !list.is_empty());
        let in_order = filled.map(|(relation, list)| (relation, Link::in_order(list)));
        Ok(Some(in_order.collect()))
    }
}

static LAYOUT: LazyLock<Layout> = LazyLock::new(Layout::new);

#[derive(Default)]
struct Layout {
    /// Of the shared columns.
    types: Vec<&'static str>,
    /// For each kind, which shared column holds each of its own.
    places: [Vec<usize>; Kind::ALL.len()],
}

impl Layout {
    fn new() -> Self {
        let mut layout = Self::default();
        for kind in Relation::ALL.map(Relation::target) {
            let mut places = Vec::new();
            for wanted in ObjectTable::of(kind).column_types() {
                let types = &mut layout.types;
                let free = (0..types.len()).find(|it| types[*it] == wanted && !places.contains(it));
                places.push(free.unwrap_or_else(|| {
                    types.push(wanted);
                    types.len() - 1
                }));
            }
            layout.places[kind as usize] = places;
        }
        layout
    }

    fn places(&self, relation: Relation) -> &[usize] {
        &self.places[relation.target() as usize]
    }
}
