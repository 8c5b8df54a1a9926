//! No escalation: a caller can only hand on or take away what they hold themselves, for good.

use std::sync::Arc;

use super::{Authority, Coverage, Delegable, Policy, Resource, TenantSet};
use crate::model::{Action, Error, Kind, Map, Result, Scope, Set, TenantId};

/// Access that a change adds or removes: each of `actions` over all of the rest.
#[derive(Clone, Debug, Default)]
pub struct Demand {
    actions: Set<Action>,
    tenants: TenantSet,
    /// The clients whose present and future devices are covered.
    all_devices: TenantSet,
    all_credentials: TenantSet,
    /// Devices, device groups and credential sets.
    named: Vec<Arc<Resource>>,
}

impl Demand {
    /// A role's actions over its reach: for holders from `home`, or for any holder.
    /// `named` are the resources that the role names.
    pub fn of_role(
        partner: &TenantId,
        policy: &Policy,
        home: Option<&TenantId>,
        mut named: Vec<Arc<Resource>>,
    ) -> Self {
        let tenants = match (policy.scope, home) {
            (Scope::Client, Some(home)) => TenantSet::one(home),
            _ => policy.tenants.clone(),
        };
        named.retain(|resource| tenants.contains(&resource.tenant));
        let clients_if = |flag| match flag {
            true => tenants.clone().with(partner, false),
            false => TenantSet::default(),
        };
        Self {
            all_devices: clients_if(policy.all_devices),
            all_credentials: clients_if(policy.all_credentials),
            actions: policy.actions().cloned().collect(),
            tenants,
            named,
        }
    }

    /// What a role would allow in a client that it does not reach yet.
    pub fn of_role_in(policy: &Policy, client: &TenantId) -> Self {
        let client_if = |flag: bool| TenantSet::default().with(client, flag);
        Self {
            actions: policy.actions().cloned().collect(),
            tenants: client_if(true),
            all_devices: client_if(policy.all_devices),
            all_credentials: client_if(policy.all_credentials),
            named: Vec::new(),
        }
    }

    /// Some roles' actions on just these resources.
    pub fn on(policies: &[Arc<Policy>], named: Vec<Arc<Resource>>) -> Self {
        Self {
            actions: policies
                .iter()
                .flat_map(|it| it.actions())
                .cloned()
                .collect(),
            named,
            ..Self::default()
        }
    }

    /// The same reach, for other actions.
    pub fn for_actions(self, actions: Vec<Action>) -> Self {
        Self {
            actions: actions.into_iter().collect(),
            ..self
        }
    }

    fn is_met_by(&self, held: &Coverage) -> bool {
        let covers = |resource: &Resource| match resource.kind {
            Kind::Device => held.devices.admits(resource),
            Kind::CredentialSet => held.credential_sets.admits(resource),
            // Holding each of today's members is not enough: a group is open-ended.
            _ => {
                held.devices.tenants.contains(&resource.tenant)
                    || held.tenants.contains(&resource.tenant)
                        && resource
                            .groups
                            .iter()
                            .any(|it| held.devices.groups.contains(it))
            }
        };
        self.tenants.is_subset(&held.tenants)
            && self.all_devices.is_subset(&held.devices.tenants)
            && self
                .all_credentials
                .is_subset(&held.credential_sets.tenants)
            && self.named.iter().all(|resource| covers(resource))
    }
}

impl Authority {
    /// A full administrator meets every demand, so none needs to be worked out.
    pub fn delegate_anything(&self) -> Option<Delegable> {
        self.is_full_administrator().then_some(Delegable(()))
    }

    pub fn delegate(&self, demands: &[Demand]) -> Result<Delegable> {
        let mut held = Map::default();
        for demand in demands {
            for action in &demand.actions {
                let held = held
                    .entry(action)
                    .or_insert_with(|| self.lasting_coverage(action));
                if !demand.is_met_by(held) {
                    // It names nothing, as the role in question may be hidden from the caller.
                    return Err(Error::Forbidden(
                        "this would hand on, change or take away access \
                         that you do not hold yourself without expiry"
                            .to_owned(),
                    ));
                }
            }
        }
        Ok(Delegable(()))
    }
}
