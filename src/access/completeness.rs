//! Whether a caller's rights cover all that a list could hold. None of this looks at the rows, so
//! the answer never tells whether hidden ones exist.

use super::{Authority, Resource, TenantSet};
use crate::model::{Action, Id, Kind, Role, Scope, TenantId, User};

impl Authority {
    /// Whether this user may view whatever these tenants own of `kind`.
    pub(crate) fn views_whole(&self, kind: Kind, tenants: &TenantSet) -> bool {
        let of_partner = !kind.belongs_to_client() && kind != Kind::Client;
        let sees_partners = !(of_partner && tenants.contains(&self.partner))
            || self.view(kind).tenants.contains(&self.partner);
        sees_partners && (kind == Kind::Partner || self.views_all(kind, tenants))
    }

    pub(crate) fn views_whole_lists_of(&self, role: &Role) -> bool {
        let clients = self.possible_clients(role);
        self.views_all_holders_of(role)
            && self.views_whole(Kind::PermissionSet, &TenantSet::one(&role.tenant))
            && self.views_whole(Kind::Client, &clients)
            && (role.all_devices || self.views_whole(Kind::Device, &clients))
            && (role.all_credentials || self.views_whole(Kind::CredentialSet, &clients))
    }

    pub(crate) fn views_all_holders_of(&self, role: &Role) -> bool {
        let homes = match role.scope {
            Scope::Msp => TenantSet::one(&self.partner),
            Scope::Client => self.possible_clients(role),
        };
        self.views_whole(Kind::User, &homes)
    }

    pub(crate) fn views_all_roles_of(&self, user: &Id<User>, home: &TenantId) -> bool {
        *user == self.user || self.views_whole(Kind::Role, &self.with_partner(home))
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

    fn with_partner(&self, tenant: &TenantId) -> TenantSet {
        TenantSet::one(tenant).with(&self.partner, true)
    }
}
