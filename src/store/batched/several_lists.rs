//! Lists of several relations in one statement, with the objects that they name. Each key names a
//! relation and an owner, so no other list is read.
//!
//! Objects of different kinds share its columns: each kind fills those of a type from the first, and
//! leaves the rest null.

use std::sync::{Arc, LazyLock};

use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement};

use super::objects::{Link, Linked};
use super::query::{BatchQuery, MAX_ROWS, QueryKind};
use crate::model::{AnyId, Error, Kind, PartnerId, Relation, Result};
use crate::store::builder::{IndexJoin, constant, rest_of, union_all};
use crate::store::entities::ObjectTable;
use crate::store::row::Row;

/// The relations that can share a statement are fixed. With one for each selection, PostgreSQL would
/// keep hundreds of large plans on every connection.
#[derive(Clone, Copy, PartialEq)]
pub enum SeveralLists {
    /// Those that most readers of a role select.
    Usual,
    Other,
}

impl SeveralLists {
    pub const ALL: [Self; 2] = [Self::Usual, Self::Other];

    pub fn of(relation: Relation) -> Self {
        use Relation::*;
        match relation {
            Users | Devices | CredentialSets | Permissions => Self::Usual,
            _ => Self::Other,
        }
    }

    pub fn key(relation: Relation, owner: &AnyId) -> AnyId {
        format!("{}{owner}", letter(relation)).into()
    }
}

impl BatchQuery for SeveralLists {
    type Value = Arc<[Link]>;

    const MAX_ROWS: Option<usize> = Some(MAX_ROWS);

    fn kind(self) -> QueryKind {
        QueryKind::SeveralLists(self as u8)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let relations = Relation::ALL.into_iter().filter(|it| Self::of(*it) == self);
        let mut lists = relations.map(|relation| {
            let nulls = LAYOUT.types.iter().map(|it| Expr::null().cast_as(*it));
            let mut shared = Vec::from_iter(nulls);
            let own = ObjectTable::of(relation.target()).object_columns();
            for (place, column) in LAYOUT.places(relation).iter().zip(own) {
                shared[*place] = column;
            }
            let owner = rest_of(IndexJoin::key(), 1);
            let mut select = Linked(relation).select_links(keys, owner.into());
            let first_letter = rest_of(IndexJoin::key(), 0).arg(constant(1));
            select.and_where(first_letter.eq(constant(letter(relation).to_string())));
            for (place, column) in shared.into_iter().enumerate() {
                select.expr_as(column, format!("shared_{place}"));
            }
            select
        });
        union_all(lists.next().unwrap_or_default(), lists)
    }

    fn read(self, _: &PartnerId, key: &AnyId, rows: &[Row]) -> Result<Option<Arc<[Link]>>> {
        let mut relations = Relation::ALL.into_iter();
        let relation = relations.find(|it| key.as_str().starts_with(letter(*it)));
        let relation = relation.ok_or_else(|| Error::internal("a list without a relation"))?;
        let list = Linked(relation).read_links(rows, Some(LAYOUT.places(relation)));
        list.map(Some)
    }
}

fn letter(relation: Relation) -> char {
    char::from(b'a' + relation as u8)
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
