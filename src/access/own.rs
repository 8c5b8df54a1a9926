//! What anyone may learn about their own access, whatever they may view: their roles' actions, and the
//! names of what those reach.

use std::collections::BTreeSet;

use super::{Assignment, Authority, Coverage, Policy, Resource, Selection};
use crate::model::{Action, AnyId, Id, Kind, Object, Role};

/// One assignment in force, with what its role allows this holder.
pub(crate) struct Held {
    pub assignment: Assignment,
    pub actions: BTreeSet<Action>,
    pub reaches_partner: bool,
    pub all_devices: bool,
    pub all_credentials: bool,
}

/// All that a user learns of something that they reach.
pub(crate) struct Reached {
    pub id: AnyId,
    /// Empty for a device without a host name.
    pub name: String,
    /// The assignments that reach it, by their place in [`Authority::own_assignments`].
    pub through: Vec<usize>,
}

impl Authority {
    pub(crate) fn own_assignments(&self) -> Vec<Held> {
        let held = self.held.iter().map(|(assignment, policy)| Held {
            assignment: assignment.clone(),
            actions: policy.actions().cloned().collect(),
            reaches_partner: policy.reaches(&self.home, &self.partner),
            all_devices: policy.all_devices,
            all_credentials: policy.all_credentials,
        });
        held.collect()
    }

    /// The objects of a kind on which this user may do anything at all, or through one role.
    pub(crate) fn own_reach(&self, kind: Kind, role: Option<&Id<Role>>) -> Selection {
        let policies = self.held.iter().map(|(_, policy)| &**policy);
        let policies =
            policies.filter(|it| allows_something(it) && role.is_none_or(|role| *role == it.role));
        Coverage::new(&self.partner, &self.home, policies).into_selection(kind)
    }

    /// None unless this user may do something on it. `placed` is the object with its device groups.
    pub(crate) fn name_reached(&self, object: &Object, placed: &Resource) -> Option<Reached> {
        let covers = |policy: &Policy| {
            allows_something(policy)
                && policy.reaches(&self.home, &placed.tenant)
                && policy.routes_to(placed).next().is_some()
        };
        let held = self.held.iter().enumerate();
        let through = Vec::from_iter(held.filter(|(_, it)| covers(&it.1)).map(|(place, _)| place));
        (placed.id == object.id() && !through.is_empty()).then(|| Reached {
            id: object.id(),
            name: object.name().to_owned(),
            through,
        })
    }

    /// What this user's roles let them view of a kind, without what everyone may view of their own.
    pub(crate) fn granted_view(&self, kind: Kind) -> Selection {
        let mut view = self.coverage(&kind.view_action()).into_selection(kind);
        if kind.belongs_to_client() || kind == Kind::Client {
            view.tenants = view.tenants.with(&self.partner, false);
        }
        view
    }
}

fn allows_something(policy: &Policy) -> bool {
    policy.actions().next().is_some()
}
