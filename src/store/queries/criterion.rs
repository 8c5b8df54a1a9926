//! The filters of lists, as values and as `Condition`s.

use std::ops::RangeInclusive;

use sea_orm::sea_query::{
    Condition, Expr, ExprTrait, Func, IntoCondition, LikeExpr, SelectStatement,
};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait, RelationTrait};

use super::visibility::{Visibility, is_shared_set};
use crate::access::Selection;
use crate::model::search::{SearchField, name_words, search_term, searched_id};
use crate::model::{
    AnyId, DeviceGroup, Id, Kind, Relation, Role, Scope, TenantId, Timestamp, User,
};
use crate::store::builder::{Builder, constant, union_all};
use crate::store::entities::link::user_group_member as member;
use crate::store::entities::{
    LinkTable, ObjectTable, api_key, device_group, permission_set, role, tenant, user,
};

/// One condition on a list. A list holds the objects that meet all of its criteria.
#[derive(Clone, Debug)]
pub enum Criterion {
    In(Selection),
    OwnedBy(TenantId),
    OwnedByAny(Vec<TenantId>),
    /// A part of the name, whatever its letter case, accents and outer spaces. Users also match by
    /// their names in any order and by e-mail address, devices by IP address, and all by a whole id.
    Search(String),
    HasId(AnyId),
    /// A part of the name alone, in the same way.
    NameContains(String),
    /// A part of the field, in the same way.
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
    pub(super) fn searched_for(&self) -> Option<&str> {
        match self {
            Self::Search(part) | Self::NameContains(part) | Self::Contains(_, part) => Some(part),
            _ => None,
        }
    }

    /// Texts that every row has which meets it, unless that row has its [`Criterion::searched_id`].
    pub(super) fn required_texts(&self, kind: Kind) -> Vec<String> {
        let Some(term) = self.searched_for().and_then(search_term) else {
            return Vec::new();
        };
        let words = Vec::from_iter(name_words(kind, &term).into_iter().map(str::to_owned));
        match self {
            Self::Search(_) if !words.is_empty() => words,
            _ => vec![term],
        }
    }

    pub(super) fn searched_id(&self, kind: Kind) -> Option<AnyId> {
        match self {
            Self::Search(typed) => searched_id(kind, typed),
            _ => None,
        }
    }

    /// Whether a statement starts from the objects that it names, and so never goes through the partner.
    pub(super) fn names_its_objects(&self) -> bool {
        match self {
            Self::In(it) => it.names_some() && !it.tenants.is_open_ended(),
            Self::HasId(_) | Self::LinkedFrom(..) | Self::Holds(..) => true,
            _ => false,
        }
    }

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
            Self::Search(part) => searches(builder, kind, part),
            Self::HasId(id) => builder.one_of(&table.id, [id]),
            Self::NameContains(part) => finds(table, SearchField::NAME..=SearchField::NAME, part),
            Self::Contains(field, part) => finds(table, field.place()..=field.place(), part),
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
            // A provisioning key has the empty id for its user, which is stored as null.
            Self::KeyOf(user) if user.as_str().is_empty() => api_key::Column::UserId.is_null(),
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
    fn place(self) -> SearchField {
        match self {
            Self::FirstName => SearchField::FIRST_NAME,
            Self::LastName => SearchField::LAST_NAME,
            Self::Email => SearchField::EMAIL,
            Self::IpAddresses => SearchField::IP_ADDRESSES,
            Self::DeviceType => SearchField::DEVICE_TYPE,
        }
    }
}

/// The same test as `Search::finds` makes in memory.
fn searches(builder: &Builder, kind: Kind, typed: &str) -> Expr {
    let (table, Some(term)) = (ObjectTable::of(kind), search_term(typed)) else {
        return constant(false);
    };
    let words = name_words(kind, &term).into_iter();
    let by_names = words.map(|it| has_term(table, SearchField::NAMES, it));
    let by_id = searched_id(kind, typed).map(|id| builder.one_of(&table.id, [&id]));
    let by_term = has_term(table, SearchField::searched_in(kind), &term);
    let others = by_names.reduce(|all, it| all.and(it)).into_iter();
    unestimated(others.chain(by_id).fold(by_term, |any, it| any.or(it)))
}

fn finds(table: &ObjectTable, fields: RangeInclusive<SearchField>, part: &str) -> Expr {
    match search_term(part) {
        Some(term) => unestimated(has_term(table, fields, &term)),
        None => constant(false),
    }
}

/// A planner takes a bare LIKE to be rare, and would fetch and sort a million matches for one page.
fn unestimated(test: Expr) -> Expr {
    Func::coalesce([test, constant(false)]).into()
}

/// Whether one of these fields holds `term`. No term holds a mark, so it cannot span two fields.
fn has_term(table: &ObjectTable, fields: RangeInclusive<SearchField>, term: &str) -> Expr {
    const ESCAPE: char = '!';
    let mut pattern = String::from("%");
    pattern.extend(
        fields
            .start()
            .start_mark()
            .into_iter()
            .flat_map(|it| [it, '%']),
    );
    for letter in term.chars() {
        pattern.extend(matches!(letter, '%' | '_' | ESCAPE).then_some(ESCAPE));
        pattern.push(letter);
    }
    pattern.extend(['%', fields.end().end_mark(), '%']);
    let pattern = LikeExpr::new(pattern).escape(ESCAPE);
    table.search_text.expr().like(pattern)
}

fn holds(builder: &Builder, roles: &[Id<Role>], now: Timestamp) -> Condition {
    let roles = builder.keys(roles);

    let users = LinkTable::of(Relation::Users);
    let mut directly = roles.by_key(&users.owner).select([users.target.expr()]);
    directly.and_where(users.is_in_force(now));

    let groups = LinkTable::of(Relation::UserGroups);
    let mut through_groups = roles
        .by_key(&groups.owner)
        .by(member::Column::OwnerId, groups.target.expr())
        .select([member::Column::TargetId.into_expr()]);
    through_groups.and_where(groups.is_in_force(now));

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
