//! The command line's reports go through the same code as a caller's, with every right.

use std::sync::Arc;

use super::{Assignment, Authority, Policy, TenantSet};
use crate::model::{Action, Id, Scope, Set, TenantId};

impl Authority {
    pub(crate) fn of_operator(partner: &TenantId) -> Self {
        let everything = TenantSet::everything();
        Self::without_user(partner, partner, everything, Action::EVERYTHING)
    }

    /// It holds one action on these tenants, and on all that is in them.
    pub(super) fn without_user(
        partner: &TenantId,
        home: &TenantId,
        tenants: TenantSet,
        action: Action,
    ) -> Self {
        let policy = Policy {
            role: Id::default(),
            scope: Scope::Msp,
            tenants,
            all_devices: true,
            all_credentials: true,
            devices: Set::default(),
            device_groups: Set::default(),
            credential_sets: Set::default(),
            permission_sets: vec![(Id::default(), vec![action])],
        };
        let assignment = Assignment {
            role: Id::default(),
            via: None,
            expires_at: None,
        };
        let mut authority = Self::nobody();
        (authority.partner, authority.home) = (partner.clone(), home.clone());
        authority.held = vec![(assignment, Arc::new(policy))];
        authority
    }
}
