//! What a provisioning key may do: manage one tenant's users and groups, and nothing else.

use super::{Authority, Permitted, TenantSet};
use crate::model::{Error, Kind, Result, TenantId};

impl Authority {
    /// It holds `users:manage` there. It decides who is in the groups, whatever roles those have, so
    /// the rules against escalation do not bind it.
    pub(crate) fn of_provider(partner: &TenantId, tenant: &TenantId) -> Self {
        let action = Kind::User.manage_action();
        let mut provider = Self::without_user(partner, tenant, TenantSet::one(tenant), action);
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
