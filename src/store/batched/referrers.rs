//! From an object back to what names it or depends on it. These are not cached.

use sea_orm::ColumnTrait;
use sea_orm::sea_query::{Expr, ExprTrait, Query, SelectStatement};

use super::query::{BatchQuery, QueryKind, SUBJECT};
use crate::model::{AnyId, Kind, PartnerId, Relation, Result};
use crate::store::builder::{IndexJoin, constant, union_all};
use crate::store::entities::{AnyColumn, LinkTable, ObjectTable, api_key, device_group, role};
use crate::store::row::Row;

/// The owners whose list names a target.
#[derive(Clone, Copy)]
pub struct NamedBy(pub Relation);

impl BatchQuery for NamedBy {
    type Value = Vec<AnyId>;

    fn kind(self) -> QueryKind {
        QueryKind::NamedBy(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let links = LinkTable::of(self.0);
        ids_by_key(&keys.by_key(&links.target), &links.owner)
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        read_ids(rows)
    }
}

/// The roles given to any user or group of a tenant, whether or not that has expired.
#[derive(Clone, Copy)]
pub struct AssignedIn;

impl BatchQuery for AssignedIn {
    type Value = Vec<AnyId>;

    fn kind(self) -> QueryKind {
        QueryKind::AssignedIn
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let [of_users, of_groups] = [Relation::Users, Relation::UserGroups].map(|relation| {
            let (holders, links) = (ObjectTable::of(relation.target()), LinkTable::of(relation));
            let assignments = keys.by_key(&holders.owner).along((links.to_target)().rev());
            ids_by_key(&assignments, &links.owner).distinct().take()
        });
        union_all(of_users, [of_groups])
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        read_ids(rows)
    }
}

/// The keys that a user has issued, or an earlier user with that id.
#[derive(Clone, Copy)]
pub struct IssuedBy;

impl BatchQuery for IssuedBy {
    type Value = Vec<AnyId>;

    fn kind(self) -> QueryKind {
        QueryKind::IssuedBy
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        ids_by_key(&keys.by_key(api_key::Column::IssuedBy), api_key::Column::Id)
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        read_ids(rows)
    }
}

/// A partner's roles that have `allClients`.
#[derive(Clone, Copy)]
pub struct OverAllClients;

impl BatchQuery for OverAllClients {
    type Value = Vec<AnyId>;

    fn kind(self) -> QueryKind {
        QueryKind::OverAllClients
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let flagged = Some(role::Column::AllClients.into_expr());
        let roles = keys.by_and(role::Column::PartnerId, IndexJoin::key(), flagged);
        ids_by_key(&roles, role::Column::Id)
    }

    fn read(self, _: &PartnerId, _: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        read_ids(rows)
    }
}

/// Has a value for a client that owns anything but keys, a device group with children, and a permission set
/// that a role uses.
#[derive(Clone, Copy)]
pub struct HasDependents(pub Kind);

impl BatchQuery for HasDependents {
    type Value = ();

    fn kind(self) -> QueryKind {
        QueryKind::HasDependents(self.0)
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let owned = Kind::ALL
            .into_iter()
            .filter(|it| *it > Kind::Client && *it != Kind::ApiKey);
        let columns: Vec<AnyColumn> = match self.0 {
            Kind::Client => owned.map(|it| ObjectTable::of(it).owner.clone()).collect(),
            Kind::DeviceGroup => vec![device_group::Column::ParentId.into()],
            Kind::PermissionSet => vec![LinkTable::of(Relation::Permissions).target],
            _ => Vec::new(),
        };
        let is_named_in = |column: AnyColumn| {
            let mut rows = Query::select();
            rows.expr(constant(1))
                .from(column.table.clone())
                .and_where(keys.builder().is_partner(column.partner()))
                .and_where(column.expr().eq(IndexJoin::key()))
                // The offset keeps PostgreSQL from reading all of the partner's rows to hash them.
                .limit(1)
                .offset(0);
            Expr::exists(rows)
        };
        let any = columns.into_iter().map(is_named_in).reduce(Expr::or);
        let mut select = keys.select([]);
        select.expr_as(IndexJoin::key(), SUBJECT);
        select.and_where(any.unwrap_or(constant(false))).take()
    }

    fn read(self, _: &PartnerId, _: &AnyId, _: &[Row]) -> Result<Option<()>> {
        Ok(Some(()))
    }
}

fn ids_by_key(rows: &IndexJoin, id: impl Into<AnyColumn>) -> SelectStatement {
    let mut select = rows.select([]);
    select.expr_as(IndexJoin::key(), SUBJECT);
    select.expr(id.into().expr()).take()
}

fn read_ids(rows: &[Row]) -> Result<Option<Vec<AnyId>>> {
    let ids = rows.iter().map(|row| row.at(0));
    ids.collect::<Result<_>>().map(Some)
}
