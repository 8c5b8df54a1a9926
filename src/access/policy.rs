use super::{Resource, TenantSet};
use crate::model::{
    Action, AnyId, DeviceGroup, Id, Kind, Links, PermissionSet, Relation, Role, Scope, Set,
    TenantId,
};

/// What one role allows, whoever holds it.
#[derive(Clone, Debug)]
pub struct Policy {
    pub role: Id<Role>,
    pub scope: Scope,
    /// The role's clients, and the partner where an MSP role reaches it.
    pub tenants: TenantSet,
    pub all_devices: bool,
    pub all_credentials: bool,
    pub devices: Set<AnyId>,
    pub device_groups: Set<Id<DeviceGroup>>,
    pub credential_sets: Set<AnyId>,
    pub permission_sets: Vec<(Id<PermissionSet>, Vec<Action>)>,
}

impl Policy {
    pub fn new(
        partner: &TenantId,
        role: &Role,
        links: &Links,
        permission_sets: Vec<(Id<PermissionSet>, Vec<Action>)>,
    ) -> Self {
        fn ids<T>(links: &Links, relation: Relation) -> Set<Id<T>> {
            links.get(relation).keys().map(Id::cast).collect()
        }
        let clients = if role.tenant != *partner {
            TenantSet::one(&role.tenant)
        } else if role.all_clients {
            TenantSet::AllBut(ids(links, Relation::ExcludedClients))
        } else {
            TenantSet::Only(ids(links, Relation::Clients))
        };
        Self {
            role: role.id.clone(),
            scope: role.scope,
            tenants: clients.with(partner, role.scope == Scope::Msp && !role.clients_only),
            all_devices: role.all_devices,
            all_credentials: role.all_credentials,
            devices: ids(links, Relation::Devices),
            device_groups: ids(links, Relation::DeviceGroups),
            credential_sets: ids(links, Relation::CredentialSets),
            permission_sets,
        }
    }

    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.permission_sets.iter().flat_map(|(_, actions)| actions)
    }

    /// The devices, device groups or credential sets that the role names.
    pub fn named(&self, kind: Kind) -> Vec<AnyId> {
        match kind {
            Kind::Device => self.devices.iter().cloned().collect(),
            Kind::DeviceGroup => self.device_groups.iter().map(Id::cast).collect(),
            Kind::CredentialSet => self.credential_sets.iter().cloned().collect(),
            Kind::Partner
            | Kind::Client
            | Kind::User
            | Kind::UserGroup
            | Kind::PermissionSet
            | Kind::Role
            | Kind::ApiKey => Vec::new(),
        }
    }

    pub fn includes(&self, action: &Action) -> bool {
        self.actions().any(|held| held.covers(action))
    }

    /// If the role has just one, every device that it names belongs to that client.
    pub fn only_client(&self, partner: &TenantId) -> Option<&TenantId> {
        let TenantSet::Only(tenants) = &self.tenants else {
            return None;
        };
        let mut clients = tenants.iter().filter(|tenant| *tenant != partner);
        clients.next().filter(|_| clients.next().is_none())
    }

    /// Whether users of `home` can hold this role at all.
    pub fn is_for(&self, partner: &TenantId, home: &TenantId) -> bool {
        match self.scope {
            Scope::Msp => home == partner,
            Scope::Client => self.tenants.contains(home),
        }
    }

    /// Whether a holder from `home` reaches `tenant`. A CLIENT role reaches the holder's own only.
    pub fn reaches(&self, home: &TenantId, tenant: &TenantId) -> bool {
        self.tenants.contains(tenant) && (self.scope == Scope::Msp || home == tenant)
    }

    /// Each way in which the role covers a resource in a tenant that it reaches: `None` for
    /// directly, or one of its device groups.
    pub fn routes_to<'a>(
        &'a self,
        resource: &'a Resource,
    ) -> impl Iterator<Item = Option<&'a Id<DeviceGroup>>> {
        let directly = match resource.kind {
            Kind::Device => self.all_devices || self.devices.contains(&resource.id),
            Kind::DeviceGroup => self.all_devices,
            Kind::CredentialSet => {
                self.all_credentials || self.credential_sets.contains(&resource.id)
            }
            Kind::Partner | Kind::Client => true,
            Kind::User | Kind::UserGroup | Kind::PermissionSet | Kind::Role | Kind::ApiKey => false,
        };
        let groups = resource.groups.iter();
        let named = groups.filter(|group| self.device_groups.contains(group));
        directly.then_some(None).into_iter().chain(named.map(Some))
    }

    /// Whether the same holders reach a device before and after its move to `client`.
    pub(crate) fn keeps_on_moving(&self, device: &Resource, client: &TenantId) -> bool {
        self.scope == Scope::Msp
            && self.all_devices
            && self.tenants.contains(&device.tenant)
            && self.tenants.contains(client)
    }

    /// Whether it covers all present and future objects of `kind` in the tenants that it reaches.
    pub(super) fn covers_all(&self, kind: Kind) -> bool {
        match kind {
            Kind::Device | Kind::DeviceGroup => self.all_devices,
            Kind::CredentialSet => self.all_credentials,
            Kind::Partner
            | Kind::Client
            | Kind::User
            | Kind::UserGroup
            | Kind::PermissionSet
            | Kind::Role
            | Kind::ApiKey => true,
        }
    }

    /// Only such a role can reach the history of a deleted client.
    pub(crate) fn is_over_all_clients(&self) -> bool {
        self.scope == Scope::Msp && self.tenants.is_open_ended()
    }

    /// Whether this is a full administrator's role.
    pub fn is_full(&self) -> bool {
        self.tenants.is_everything()
            && self.all_devices
            && self.all_credentials
            && self.includes(&Action::EVERYTHING)
    }
}
