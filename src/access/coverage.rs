use super::{Policy, Resource, TenantSet};
use crate::model::{AnyId, DeviceGroup, Id, Kind, Set, TenantId, User};

/// Some objects of one kind, in a form that can be tested in memory or turned into SQL.
/// An object is in it when any one of the fields other than `within` admits it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Everything that these tenants own.
    pub tenants: TenantSet,
    pub ids: Set<AnyId>,
    /// Everything in or below these device groups.
    pub groups: Set<Id<DeviceGroup>>,
    /// Confines `ids` and `groups` to one client: a partner's CLIENT role names other clients'
    /// devices too, but a holder reaches only their own.
    pub within: Option<TenantId>,
    /// The partner's CLIENT-scope permission sets.
    pub shared_sets: bool,
    /// This user's keys.
    pub(crate) keys_of: Option<Id<User>>,
}

impl Selection {
    /// Whether it admits some objects one by one, and not only by their tenant.
    pub(crate) fn names_some(&self) -> bool {
        !self.ids.is_empty() || !self.groups.is_empty() || self.keys_of.is_some()
    }

    /// Leaves `shared_sets` and a user's own keys out, which take the object itself to judge.
    pub fn admits(&self, resource: &Resource) -> bool {
        let named = || {
            self.ids.contains(&resource.id)
                || resource
                    .groups
                    .iter()
                    .any(|group| self.groups.contains(group))
        };
        self.tenants.contains(&resource.tenant)
            || self.within.as_ref().is_none_or(|it| *it == resource.tenant) && named()
    }
}

/// Everything on which a user may do one action.
#[derive(Clone, Debug)]
pub struct Coverage {
    pub(super) tenants: TenantSet,
    pub(super) devices: Selection,
    pub(super) credential_sets: Selection,
}

impl Coverage {
    /// `policies` are the roles that a user of `home` holds and that include the action.
    pub(super) fn new<'a>(
        partner: &TenantId,
        home: &TenantId,
        policies: impl Iterator<Item = &'a Policy>,
    ) -> Self {
        let within = (home != partner).then(|| home.clone());
        let own_client = within.as_ref().map(TenantSet::one);
        let mut tenants = TenantSet::default();
        let mut devices = Selection {
            within,
            ..Selection::default()
        };
        let mut credential_sets = devices.clone();
        for policy in policies {
            let reach = own_client.as_ref().unwrap_or(&policy.tenants);
            tenants.extend(reach);
            if policy.all_devices {
                devices.tenants.extend(reach);
            }
            if policy.all_credentials {
                credential_sets.tenants.extend(reach);
            }
            devices.ids.extend(policy.devices.iter().cloned());
            devices.groups.extend(policy.device_groups.iter().cloned());
            credential_sets
                .ids
                .extend(policy.credential_sets.iter().cloned());
        }
        Self {
            tenants,
            devices,
            credential_sets,
        }
    }

    /// All that these roles reach, whoever holds them.
    pub fn of_roles<'a>(partner: &TenantId, policies: impl Iterator<Item = &'a Policy>) -> Self {
        Self::new(partner, partner, policies)
    }

    /// The covered objects of a kind. Kinds that are not resources count as their owner tenant.
    pub fn into_selection(self, kind: Kind) -> Selection {
        match kind {
            Kind::Device => self.devices,
            Kind::DeviceGroup => Selection {
                ids: Set::default(),
                ..self.devices
            },
            Kind::CredentialSet => self.credential_sets,
            Kind::Partner
            | Kind::Client
            | Kind::User
            | Kind::UserGroup
            | Kind::PermissionSet
            | Kind::Role
            | Kind::ApiKey => Selection {
                tenants: self.tenants,
                ..Selection::default()
            },
        }
    }
}
