//! What a provisioning key may do: manage one tenant's users and groups, and nothing else.

use super::{Authority, Permitted, TenantSet};
use crate::model::{ApiKey, Change, Error, Kind, Result, TenantId};

impl Authority {
    /// It holds `users:manage` there. It decides who is in the groups, whatever roles those have, so
    /// the rules against escalation do not bind it.
    pub(crate) fn of_provider(partner: &TenantId, key: &ApiKey) -> Self {
        let (action, tenant) = (Kind::User.manage_action(), &key.tenant);
        let mut provider = Self::without_user(partner, tenant, TenantSet::one(tenant), action);
        provider.provisions = Some(tenant.clone());
        provider.key_issuer = key.issued_by.clone();
        provider
    }

    /// Its issuer has seen its secret, and could let themselves back in. That also holds once they
    /// count as replaced, as the key could have done that too.
    pub(crate) fn forbid_switching_issuer_on(&self, change: &Change) -> Result<()> {
        let is_issuer = self.key_issuer == Some(change.object().typed_id());
        if is_issuer && change.activates_user() {
            let message = "a provisioning key cannot switch on the user who issued it: \
                           an administrator must do that, or issue another key";
            return Err(Error::Forbidden(message.to_owned()));
        }
        Ok(())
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
