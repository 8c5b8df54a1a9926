//! What a picker chooses, and how its field spells it.

use crate::model::{AnyId, Kind, Object, Relation, Scope, TenantId};

const RESOURCES: [Kind; 4] = [
    Kind::Partner,
    Kind::Client,
    Kind::Device,
    Kind::CredentialSet,
];

/// What is being chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    /// Entries for a list of a role or a group.
    Entries(Relation),
    /// Groups for a member to join.
    Groups(Relation),
    Parent,
    RoleToGive,
    Person,
    Resource,
}

/// What narrows a search. A page's script sends the same fields to `/console/pick`.
pub struct Context {
    pub tenant: TenantId,
    pub scope: Scope,
    /// The clients that a partner's role has so far. None for all.
    pub clients: Option<Vec<TenantId>>,
}

#[derive(Clone, Default)]
pub struct Chosen {
    pub value: String,
    /// For a holder: the expiry as it is typed, and as it is stored.
    pub until: String,
    pub was: String,
}

impl Choice {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let groups = [Relation::UserGroupMembers, Relation::DeviceGroupMembers].map(Self::Groups);
        let others = [Self::Parent, Self::RoleToGive, Self::Person, Self::Resource];
        Relation::ALL
            .map(Self::Entries)
            .into_iter()
            .chain(groups)
            .chain(others)
    }

    /// The name of its field.
    pub fn name(self) -> &'static str {
        match self {
            Self::Entries(Relation::UserGroupMembers) => "userIds",
            Self::Entries(Relation::DeviceGroupMembers) => "deviceIds",
            Self::Entries(list) => list.field(),
            Self::Groups(Relation::UserGroupMembers) => "userGroupIds",
            Self::Groups(_) => "deviceGroupIds",
            Self::Parent => "parent.id",
            Self::RoleToGive => "role",
            Self::Person => "person",
            Self::Resource => "resource",
        }
    }

    pub(super) fn kinds(self) -> Vec<Kind> {
        match self {
            Self::Entries(list) => vec![list.target()],
            Self::Groups(list) => vec![list.owner()],
            Self::Parent => vec![Kind::DeviceGroup],
            Self::RoleToGive => vec![Kind::Role],
            Self::Person => vec![Kind::User],
            Self::Resource => RESOURCES.to_vec(),
        }
    }

    pub fn value_of(self, object: &Object) -> String {
        let id = object.kind().show_id(&object.id());
        match self {
            Self::Resource => format!("{}:{id}", object.kind().noun()),
            _ => id,
        }
    }

    /// The reverse of [`Choice::value_of`].
    pub fn read(self, value: &str) -> Option<(Kind, AnyId)> {
        let (noun, id) = match self {
            Self::Resource => value.split_once(':').map(|(noun, id)| (Some(noun), id))?,
            _ => (None, value),
        };
        let kind = self
            .kinds()
            .into_iter()
            .find(|it| noun.is_none_or(|noun| noun == it.noun()))?;
        Some((kind, kind.read_id(id)))
    }

    pub(super) fn is_single(self) -> bool {
        !matches!(self, Self::Entries(_) | Self::Groups(_))
    }

    pub(super) fn has_expiry(self) -> bool {
        matches!(self, Self::Entries(list) if list.is_assignment())
    }
}

impl Chosen {
    pub(super) fn of(value: String) -> Self {
        Self {
            value,
            ..Self::default()
        }
    }
}

impl Context {
    pub fn within(tenant: &TenantId) -> Self {
        Self {
            tenant: tenant.clone(),
            scope: Scope::Client,
            clients: None,
        }
    }
}
