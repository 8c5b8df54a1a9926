//! Whether a caller's rights cover all that a list could hold. None of this looks at the rows, so
//! the answer never tells whether hidden ones exist.

use super::{Authority, Resource, TenantSet};
use crate::model::{Action, Id, Kind, Object, Relation, Role, Scope, TenantId, User};

impl Authority {
    /// Whether this user may view whatever these tenants own of `kind`.
    pub(crate) fn views_whole(&self, kind: Kind, tenants: &TenantSet) -> bool {
        let of_partner = !kind.belongs_to_client() && kind != Kind::Client;
        let sees_partners = !(of_partner && tenants.contains(&self.partner))
            || self.view(kind).tenants.contains(&self.partner);
        sees_partners && (kind == Kind::Partner || self.views_all(kind, tenants))
    }

    pub(crate) fn views_whole_lists_of(&self, role: &Role) -> bool {
        let mut lists = Kind::Role.relations();
        lists.all(|list| self.views_whole_list_of(role, list))
    }

    pub(crate) fn views_whole_list_of(&self, role: &Role, list: Relation) -> bool {
        let views_in_clients = || self.views_whole(list.target(), &self.possible_clients(role));
        match list {
            Relation::Users | Relation::UserGroups => self.views_all_holders_of(role),
            Relation::Permissions => {
                self.views_whole(Kind::PermissionSet, &TenantSet::one(&role.tenant))
            }
            Relation::Clients | Relation::ExcludedClients => views_in_clients(),
            Relation::Devices | Relation::DeviceGroups => role.all_devices || views_in_clients(),
            Relation::CredentialSets => role.all_credentials || views_in_clients(),
            Relation::UserGroupMembers | Relation::DeviceGroupMembers => true,
        }
    }

    /// Whether this user may view every role or group that could have `target` in such a list.
    pub(crate) fn views_all_that_could_name(&self, target: &Object, list: Relation) -> bool {
        let is_shared = *target.owner() == self.partner && target.scope() == Some(Scope::Client);
        let tenants = if list.owner() != Kind::Role || list == Relation::Permissions && !is_shared {
            TenantSet::one(target.owner())
        } else if list == Relation::ExcludedClients {
            TenantSet::one(&self.partner)
        } else if is_shared {
            TenantSet::everything()
        } else {
            self.with_partner(target.owner())
        };
        self.views_whole(list.owner(), &tenants)
    }

    pub(crate) fn views_all_holders_of(&self, role: &Role) -> bool {
        self.views_whole(Kind::User, &self.possible_homes(role))
    }

    /// The tenants whose users could hold this role.
    pub(crate) fn possible_homes(&self, role: &Role) -> TenantSet {
        match role.scope {
            Scope::Msp => TenantSet::one(&self.partner),
            Scope::Client => self.possible_clients(role),
        }
    }

    pub(crate) fn views_all_roles_of(&self, user: &Id<User>, home: &TenantId) -> bool {
        *user == *self.user || self.views_whole(Kind::Role, &self.with_partner(home))
    }

    /// Whether this user may view everything of `kind` on which they may do `action`.
    pub(crate) fn views_own_reach(&self, kind: Kind, action: &Action) -> bool {
        let policies = self.held.iter().map(|(_, policy)| policy);
        policies.filter(|it| it.includes(action)).all(|policy| {
            let reach = match policy.scope {
                Scope::Msp => &policy.tenants,
                Scope::Client => &TenantSet::one(&self.home),
            };
            policy.includes(&kind.view_action()) || self.views_whole(kind, reach)
        })
    }

    /// Whether this user may view everything of `kind` that a user of `home` could reach. If that
    /// user is hidden, so is their home: it could be any whose users may be checked.
    pub(crate) fn views_reach_from(&self, kind: Kind, home: &TenantId) -> bool {
        let homes = match self.view(Kind::User).tenants.contains(home) {
            true => &TenantSet::one(home),
            false => &self.checkable_users().tenants,
        };
        match homes.contains(&self.partner) {
            true => self.views_whole(kind, &TenantSet::everything()),
            false => self.views_whole(kind, homes),
        }
    }

    /// Whether this user may view and check everyone who could have access to a resource. It is
    /// None if it is hidden or unknown, which must read alike.
    pub(crate) fn knows_all_users_of(&self, kind: Kind, resource: Option<&Resource>) -> bool {
        let homes = resource.map_or_else(TenantSet::everything, |it| self.with_partner(&it.tenant));
        (resource.is_some() || self.views_whole(kind, &homes))
            && self.views_whole(Kind::User, &homes)
            && homes.is_subset(&self.checkable_users().tenants)
    }

    /// Which clients a partner's role really has may itself be hidden.
    fn possible_clients(&self, role: &Role) -> TenantSet {
        match role.tenant == self.partner {
            true => TenantSet::everything().with(&self.partner, false),
            false => TenantSet::one(&role.tenant),
        }
    }

    pub(crate) fn with_partner(&self, tenant: &TenantId) -> TenantSet {
        TenantSet::one(tenant).with(&self.partner, true)
    }
}
