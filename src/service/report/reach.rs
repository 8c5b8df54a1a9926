//! The part of a role's reach that one row of the report is about.

use std::sync::Arc;

use crate::access::Visible;
use crate::model::{Object, Relation, Role, Scope, TenantId};

#[derive(Clone)]
pub struct Reach {
    pub role: Visible<Arc<Role>>,
    /// The holder's own client for a `CLIENT` role, or else the tenant that the report is about.
    pub(super) within: Option<TenantId>,
    pub(super) partner: TenantId,
}

impl Reach {
    pub fn has_partner(&self) -> bool {
        self.role.scope == Scope::Msp && !self.role.clients_only && self.only_client().is_none()
    }

    pub fn has_all_clients(&self) -> bool {
        self.role.all_clients && self.within.is_none()
    }

    pub fn only_client(&self) -> Option<&TenantId> {
        self.within.as_ref().filter(|it| **it != self.partner)
    }

    pub fn has_all_devices(&self) -> bool {
        self.role.all_devices && self.within.as_ref() != Some(&self.partner)
    }

    pub fn has_all_credentials(&self) -> bool {
        self.role.all_credentials && self.within.as_ref() != Some(&self.partner)
    }

    /// Whether an entry of one of the role's lists belongs in the row.
    pub fn shows(&self, list: Relation, target: &Object) -> bool {
        list == Relation::Permissions || self.within.as_ref().is_none_or(|it| it == target.owner())
    }
}
