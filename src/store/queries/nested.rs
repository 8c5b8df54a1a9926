//! One page each of many objects' lists, in the same statements as for one.

use sea_orm::sea_query::{
    Asterisk, Condition, Expr, ExprTrait, Func, Order, Query, SelectStatement, WindowStatement,
};

use super::criterion::Criterion;
use super::keyset::{Keyset, stamp};
use super::list::Lists;
use crate::model::paging::{Edge, Paging, Seek, Slice};
use crate::model::{AnyId, Kind, Map, Relation, Result, Set, Versioned};
use crate::store::batched::{MAX_ROWS, SUBJECT, too_many_rows};
use crate::store::builder::{Builder, IndexJoin};
use crate::store::entities::{LinkTable, ObjectTable, device_group};
use crate::store::row::Row;

/// How a list is reached from its subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Route {
    /// What the subject names in this list.
    Entries(Relation),
    /// The roles or groups that name the subject in this list.
    Owners(Relation),
    /// The device groups directly below the subject.
    Children,
}

impl Route {
    /// What the list holds.
    pub fn kind(self) -> Kind {
        match self {
            Self::Entries(relation) => relation.target(),
            Self::Owners(relation) => relation.owner(),
            Self::Children => Kind::DeviceGroup,
        }
    }
}

pub struct NestedList<'a> {
    pub route: Route,
    pub subjects: &'a [AnyId],
    pub criteria: &'a [Criterion],
}

impl NestedList<'_> {
    /// A page for each subject, in their order.
    pub async fn slices(
        &self,
        lists: &Lists<'_>,
        paging: &Paging,
    ) -> Result<Vec<Slice<Versioned>>> {
        let (mut edges, mut behind, mut totals) = Default::default();
        if paging.wants.items {
            edges = self.seek(lists, paging.seek()).await?;
        }
        if let Some(seek) = paging.look_behind() {
            let kind = self.route.kind();
            behind = self.count(lists, Keyset { kind, seek }.condition()).await?;
        }
        if paging.wants.total {
            totals = self.count(lists, Condition::all()).await?;
        }
        let slice = |subject| {
            let edges = edges.get(subject).cloned().unwrap_or_default();
            Slice {
                total: totals.get(subject).copied(),
                ..paging.cut(edges, behind.contains_key(subject))
            }
        };
        Ok(self.subjects.iter().map(slice).collect())
    }

    /// Each row is the partner's stamp, the subject, the link's expiry, and then an edge.
    pub fn pages(&self, builder: &Builder, seek: Seek) -> SelectStatement {
        const PLACE: &str = "place";
        let kind = self.route.kind();
        let (keyset, mut rows) = (Keyset { kind, seek }, self.rows(builder));
        let expiry = match self.route {
            Route::Entries(relation) | Route::Owners(relation) => LinkTable::of(relation).expiry(),
            Route::Children => Expr::null().cast_as("BIGINT"),
        };
        let mut of_one_subject = WindowStatement::partition_by(IndexJoin::KEY);
        for (column, direction) in keyset.order() {
            of_one_subject.order_by_expr(column, direction);
        }
        keyset.select_edge(rows.expr_as(expiry, "link_expiry"));
        rows.expr_window_as(Func::cust("row_number"), of_one_subject, PLACE)
            .cond_where(keyset.condition());
        Query::select()
            .expr(stamp(builder))
            .column(("numbered", Asterisk))
            .from_subquery(rows, "numbered")
            .and_where(Expr::col(PLACE).lte(seek.limit as i64))
            .order_by(PLACE, Order::Asc)
            .limit(MAX_ROWS as u64 + 1)
            .take()
    }

    async fn seek(
        &self,
        lists: &Lists<'_>,
        seek: Seek<'_>,
    ) -> Result<Map<AnyId, Vec<Edge<Versioned>>>> {
        let kind = self.route.kind();
        let read = |row: Row| {
            let edge = Edge {
                expires_at: row.at(1)?,
                ..Keyset { kind, seek }.read(row.skip(2))?
            };
            Ok((row.at::<AnyId>(0)?, edge))
        };
        let select = self.pages(&lists.source.builder(), seek);
        let rows = lists.dated(&select, read).await?;
        if rows.len() > MAX_ROWS {
            return Err(too_many_rows(MAX_ROWS));
        }
        let mut edges: Map<_, Vec<_>> = Map::default();
        for (subject, edge) in rows {
            edges.entry(subject).or_default().push(edge);
        }
        Ok(edges)
    }

    /// Leaves out the subjects that have no such row.
    async fn count(&self, lists: &Lists<'_>, condition: Condition) -> Result<Map<AnyId, u64>> {
        let mut select = self.rows(&lists.source.builder());
        select
            .expr(Func::count(Expr::col(Asterisk)))
            .cond_where(condition)
            .group_by_col(IndexJoin::KEY);
        let rows = lists.source.rows(&select).await?;
        let read = |row: Row| Ok((row.at(0)?, row.at::<i64>(1)?.unsigned_abs()));
        rows.iter().map(Row::new).map(read).collect()
    }

    /// The rows of all the lists, with their subject as the only column as yet.
    fn rows(&self, builder: &Builder) -> SelectStatement {
        let (keys, kind) = (
            builder.keys(Set::from_iter(self.subjects)),
            self.route.kind(),
        );
        let joined = match self.route {
            Route::Entries(relation) => {
                let links = LinkTable::of(relation);
                keys.by_key(&links.owner).along((links.to_target)())
            }
            Route::Owners(relation) => {
                let links = LinkTable::of(relation);
                let owner = &ObjectTable::of(kind).id;
                keys.by_key(&links.target).by(owner, links.owner.expr())
            }
            Route::Children => keys.by_key(device_group::Column::ParentId),
        };
        let mut rows = joined.select([]);
        rows.expr_as(IndexJoin::key(), SUBJECT);
        for criterion in self.criteria {
            rows.cond_where(criterion.condition(builder, kind));
        }
        rows
    }
}
