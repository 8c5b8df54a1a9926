//! The filters of lists, as values and as `Condition`s.

use sea_orm::sea_query::{Condition, Expr, ExprTrait, IntoCondition, SelectStatement};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait, RelationTrait};

use super::visibility::{Visibility, is_shared_set};
use crate::access::Selection;
use crate::model::{
    AnyId, DeviceGroup, Id, Kind, Relation, Role, Scope, TenantId, Timestamp, User, fold,
};
use crate::store::builder::{Builder, union_all};
use crate::store::entities::link::user_group_member as member;
use crate::store::entities::{
    LinkTable, ObjectTable, api_key, device, device_group, permission_set, role, tenant, user,
};

/// One condition on a list. A list holds the objects that meet all of its criteria.
#[derive(Clone, Debug)]
pub enum Criterion {
    In(Selection),
    OwnedBy(TenantId),
    OwnedByAny(Vec<TenantId>),
    /// A part of the name, in any letter case. Users also match by full name and e-mail address,
    /// and devices by IP address.
    Search(String),
    HasId(AnyId),
    /// A part of the name alone, in any letter case.
    NameContains(String),
    /// A part of the field, with A to Z in either case.
    Contains(TextField, String),
    /// For users and clients.
    Active(bool),
    /// In the given owner's list.
    LinkedFrom(Relation, AnyId),
    ChildOf(Id<DeviceGroup>),
    KeyOf(Id<User>),
    HasScope(Scope),
    /// Permission sets that roles of this tenant can use.
    UsableIn(TenantId),
    /// Active users of activated tenants who hold one of these roles at this instant.
    Holds(Vec<Id<Role>>, Timestamp),
}

/// A field of a user or of a device.
#[derive(Clone, Copy, Debug)]
pub enum TextField {
    FirstName,
    LastName,
    Email,
    IpAddresses,
    DeviceType,
}

impl Criterion {
    pub(super) fn condition(&self, builder: &Builder, kind: Kind) -> Condition {
        let table = ObjectTable::of(kind);
        let test = match self {
            Self::In(selection) => {
                let visibility = Visibility {
                    builder,
                    selection,
                    kind,
                };
                return visibility.condition(&table.id, &table.owner);
            }
            Self::OwnedBy(tenant) => builder.one_of(&table.owner, [tenant]),
            Self::OwnedByAny(tenants) => builder.one_of(&table.owner, tenants),
            Self::Search(part) => {
                let text = match kind {
                    Kind::User => user::Column::SearchText.into_expr(),
                    Kind::Device => device::Column::SearchText.into_expr(),
                    _ => table.name_key.expr(),
                };
                builder.contains(text, &fold(part))
            }
            Self::HasId(id) => builder.one_of(&table.id, [id]),
            Self::NameContains(part) => builder.contains(table.name_key.expr(), &fold(part)),
            Self::Contains(field, part) => {
                let text = builder.ascii_lowercase(field.column());
                builder.contains(text, &part.to_ascii_lowercase())
            }
            Self::Active(active) if kind == Kind::Client => tenant::Column::Activated.eq(*active),
            Self::Active(active) => user::Column::Active.eq(*active),
            Self::LinkedFrom(relation, owner) => {
                let links = LinkTable::of(*relation);
                let mut targets = SelectStatement::new();
                targets
                    .expr(links.target.expr())
                    .from(links.target.table.clone())
                    .and_where(builder.is_partner(links.owner.partner()))
                    .and_where(builder.one_of(&links.owner, [owner]));
                table.id.expr().in_subquery(targets)
            }
            Self::ChildOf(parent) => builder.one_of(device_group::Column::ParentId, [parent]),
            Self::KeyOf(user) => builder.one_of(api_key::Column::UserId, [user]),
            Self::HasScope(scope) if kind == Kind::Role => role::Column::Scope.eq(scope.as_str()),
            Self::HasScope(scope) => permission_set::Column::Scope.eq(scope.as_str()),
            Self::UsableIn(tenant) => {
                let own = builder.one_of(&table.owner, [tenant]);
                own.or(is_shared_set(builder))
            }
            Self::Holds(roles, now) => return holds(builder, roles, *now),
        };
        test.into_condition()
    }
}

impl TextField {
    fn column(self) -> Expr {
        match self {
            Self::FirstName => user::Column::FirstName.into_expr(),
            Self::LastName => user::Column::LastName.into_expr(),
            Self::Email => user::Column::Email.into_expr(),
            Self::IpAddresses => device::Column::IpAddresses.into_expr(),
            Self::DeviceType => device::Column::DeviceType.into_expr(),
        }
    }
}

fn holds(builder: &Builder, roles: &[Id<Role>], now: Timestamp) -> Condition {
    let roles = builder.keys(roles);
    let in_force = |links: &LinkTable| links.expiry().is_null().or(links.expiry().gt(now.micros()));

    let users = LinkTable::of(Relation::Users);
    let mut directly = roles.by_key(&users.owner).select([users.target.expr()]);
    directly.and_where(in_force(&users));

    let groups = LinkTable::of(Relation::UserGroups);
    let mut through_groups = roles
        .by_key(&groups.owner)
        .by(member::Column::OwnerId, groups.target.expr())
        .select([member::Column::TargetId.into_expr()]);
    through_groups.and_where(in_force(&groups));

    let activated_home = tenant::Entity::find()
        .select_only()
        .column(tenant::Column::Id)
        .filter(Condition::from(user::Relation::Tenant.def()))
        .filter(tenant::Column::Activated.into_expr());
    Condition::all()
        .add(user::Column::Active.into_expr())
        .add(user::Column::Id.in_subquery(union_all(directly, [through_groups])))
        .add(Expr::exists(activated_home.into_query()))
}
