//! What a provisioning key may do: manage one tenant's users and groups, and nothing else.

use std::sync::Arc;

use super::{Assignment, Authority, Permitted, Policy, TenantSet};
use crate::model::{Error, Id, Kind, Result, Scope, Set, TenantId};

impl Authority {
    /// It holds `users:manage` there. It decides who is in the groups, whatever roles those have, so
    /// the rules against escalation do not bind it.
    pub(crate) fn of_provider(partner: &TenantId, tenant: &TenantId) -> Self {
        let policy = Policy {
            role: Id::default(),
            scope: Scope::Msp,
            tenants: TenantSet::one(tenant),
            all_devices: false,
            all_credentials: false,
            devices: Set::default(),
            device_groups: Set::default(),
            credential_sets: Set::default(),
            permission_sets: vec![(Id::default(), vec![Kind::User.manage_action()])],
        };
        let assignment = Assignment {
            role: Id::default(),
            via: None,
            expires_at: None,
        };
        let mut provider = Self::nobody();
        (provider.partner, provider.home) = (partner.clone(), tenant.clone());
        provider.held = vec![(assignment, Arc::new(policy))];
        provider.provisions = Some(tenant.clone());
        provider
    }

    pub(crate) fn provisions(&self) -> Option<&TenantId> {
        self.provisions.as_ref()
    }

    /// Whoever has the key can give anyone the roles of any group there.
    pub(crate) fn permit_provisioning_key(&self) -> Result<Permitted> {
        let message = "only a full administrator may issue a provisioning key";
        match self.is_full_administrator() {
            true => Ok(Permitted(())),
            false => Err(Error::Forbidden(message.to_owned())),
        }
    }
}
