//! All that a connection is narrowed by.

use sea_orm::sea_query::{Expr, ExprTrait, Query};
use sea_orm::{ColumnTrait, RelationTrait};

use super::criterion::Criterion;
use crate::access::Selection;
use crate::model::{AnyId, Id, Kind, Relation, TenantId, Timestamp, User};
use crate::store::builder::{Builder, union_all};
use crate::store::entities::link::user_group_member as member;
use crate::store::entities::{LinkTable, role, tenant, user};

#[derive(Clone)]
pub struct Filter {
    pub kind: Kind,
    pub criteria: Vec<Criterion>,
    /// For roles. They stand apart because [`Criterion`] is public, and cannot grow.
    pub of_roles: Vec<RoleFilter>,
    /// The objects are in none of these.
    pub outside: Vec<Selection>,
}

#[derive(Clone)]
pub enum RoleFilter {
    /// It has this target in this list.
    Names(Relation, AnyId),
    /// It names the client, or has `allClients` and does not exclude it.
    Reaches(TenantId),
    /// The user holds it at this instant, directly or through a group.
    HeldBy(Id<User>, Timestamp),
}

impl Filter {
    pub fn new(kind: Kind, criteria: impl IntoIterator<Item = Criterion>) -> Self {
        Self {
            kind,
            criteria: criteria.into_iter().collect(),
            of_roles: Vec::new(),
            outside: Vec::new(),
        }
    }
}

impl RoleFilter {
    pub(super) fn condition(&self, builder: &Builder) -> Expr {
        match self {
            Self::Names(relation, target) => names(builder, *relation, target),
            Self::Reaches(client) => {
                let excludes = names(builder, Relation::ExcludedClients, client);
                let over_all = role::Column::AllClients.into_expr().and(excludes.not());
                over_all.or(names(builder, Relation::Clients, client))
            }
            Self::HeldBy(user, now) => held_by(builder, user, *now),
        }
    }
}

fn names<T>(builder: &Builder, relation: Relation, target: &Id<T>) -> Expr {
    let links = LinkTable::of(relation);
    let mut roles = Query::select();
    roles
        .expr(links.owner.expr())
        .from(links.owner.table.clone())
        .and_where(builder.is_partner(links.owner.partner()))
        .and_where(builder.one_of(&links.target, [target]));
    role::Column::Id.in_subquery(roles)
}

fn held_by(builder: &Builder, user: &Id<User>, now: Timestamp) -> Expr {
    let holder = builder.keys([user]).by_key(user::Column::Id);
    let holder = holder.along(user::Relation::Tenant.def());
    let id = || user::Column::Id.into_expr();
    let (users, groups) = (
        LinkTable::of(Relation::Users),
        LinkTable::of(Relation::UserGroups),
    );
    let directly = holder.by(&users.target, id());
    let memberships = holder.by(member::Column::TargetId, id());
    let through_groups = memberships.by(&groups.target, member::Column::OwnerId.into_expr());
    let [directly, through_groups] =
        [(directly, users), (through_groups, groups)].map(|(rows, links)| {
            rows.select([links.owner.expr()])
                .and_where(links.is_in_force(now))
                .and_where(user::Column::Active.into_expr())
                .and_where(tenant::Column::Activated.into_expr())
                .take()
        });
    role::Column::Id.in_subquery(union_all(directly, [through_groups]))
}
