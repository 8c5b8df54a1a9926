//! No escalation: a caller can only hand on or take away what they hold themselves, for as
//! long as the effect lasts.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::shortfall::{Place, Shortfall, closed_history, unexplained};
use super::{Authority, Coverage, Delegable, Policy, Resource, Right, TenantSet, Term};
use crate::model::past::Departure;
use crate::model::{Action, Kind, Result, Scope, TenantId};

/// Access that a change adds or removes: each of `actions` over all of the rest.
#[derive(Clone, Debug, Default)]
pub struct Demand {
    actions: BTreeSet<Action>,
    tenants: TenantSet,
    /// The clients whose present and future devices are covered.
    all_devices: TenantSet,
    all_credentials: TenantSet,
    /// Devices, device groups and credential sets.
    named: Vec<Arc<Resource>>,
    term: Term,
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
            (Scope::Client, None) | (Scope::Msp, _) => policy.tenants.clone(),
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
            term: Term::ForGood,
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
            ..Self::default()
        }
    }

    /// A role's actions on every present and future device of a client.
    pub(crate) fn on_all_devices(policy: &Policy, client: &TenantId) -> Self {
        Self {
            actions: policy.actions().cloned().collect(),
            all_devices: TenantSet::one(client),
            ..Self::default()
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

    /// The same access, which must be held only this long.
    pub(crate) fn for_term(self, term: Term) -> Self {
        Self { term, ..self }
    }

    /// Whether it includes the right to read the audit log of clients that it does not name.
    pub(crate) fn opens_the_log(&self) -> bool {
        self.tenants.is_open_ended() && self.actions.iter().any(|it| it.covers(&Action::AUDIT_VIEW))
    }

    /// Where `held` falls short of this demand, the widest places first. It is met if nowhere.
    fn lacking(&self, held: &Coverage, partner: &TenantId) -> Vec<Place> {
        let mut places = Vec::new();
        for (kind, wanted, held) in [
            (None, &self.tenants, &held.tenants),
            (Some(Kind::Device), &self.all_devices, &held.devices.tenants),
            (
                Some(Kind::CredentialSet),
                &self.all_credentials,
                &held.credential_sets.tenants,
            ),
        ] {
            if !wanted.is_subset(held) {
                places.extend(tenants_lacking(wanted, held, partner, kind));
            }
        }
        let mut named = Vec::from_iter(self.named.iter().filter(|it| !covers(held, it)));
        named.sort_by_key(|it| (it.kind, &it.id));
        places.extend(named.into_iter().cloned().map(Place::Named));
        places
    }
}

/// The parts of `wanted` that are outside `held`. It is called only when there are some.
fn tenants_lacking(
    wanted: &TenantSet,
    held: &TenantSet,
    partner: &TenantId,
    kind: Option<Kind>,
) -> Vec<Place> {
    let listed = [wanted, held].into_iter().flat_map(|set| {
        let (TenantSet::Only(listed) | TenantSet::AllBut(listed)) = set;
        listed
    });
    let tenants = listed.chain([partner]);
    let mut tenants =
        Vec::from_iter(tenants.filter(|it| wanted.contains(it) && !held.contains(it)));
    tenants.sort_by_key(|it| (*it != partner, *it));
    let places = tenants
        .into_iter()
        .map(move |it| Place::In(it.clone(), kind));
    let open_end = wanted.is_open_ended().then_some(Place::InAllClients(kind));
    places.chain(open_end).collect()
}

fn covers(held: &Coverage, resource: &Resource) -> bool {
    match resource.kind {
        Kind::Device => held.devices.admits(resource),
        Kind::CredentialSet => held.credential_sets.admits(resource),
        // Holding each of today's members is not enough, because more devices can join.
        Kind::DeviceGroup => {
            let mut line = resource.groups.iter();
            held.devices.tenants.contains(&resource.tenant)
                || held.tenants.contains(&resource.tenant)
                    && line.any(|it| held.devices.groups.contains(it))
        }
        // No role names these as resources.
        Kind::Partner
        | Kind::Client
        | Kind::User
        | Kind::UserGroup
        | Kind::PermissionSet
        | Kind::Role
        | Kind::ApiKey => false,
    }
}

impl Authority {
    /// A full administrator meets every demand, so none needs to be worked out. So does a provisioning
    /// key, in the little that it may manage.
    pub fn delegate_anything(&self) -> Option<Delegable> {
        (self.is_full_administrator() || self.provisions.is_some()).then_some(Delegable(()))
    }

    pub fn delegate(&self, demands: &[Demand]) -> Result<Delegable> {
        self.meet(demands.iter())
    }

    pub(crate) fn meet<'a>(&self, demands: impl Iterator<Item = &'a Demand>) -> Result<Delegable> {
        for demand in demands {
            for action in &demand.actions {
                let held = self.coverage_for(action, demand.term);
                if !demand.lacking(&held, &self.partner).is_empty() {
                    return Err(unexplained(demand.term));
                }
            }
        }
        Ok(Delegable(()))
    }

    /// A role over all clients also opens the history of the deleted ones that it did not exclude.
    /// `demand` comes from that role and [opens the log](Demand::opens_the_log).
    pub(crate) fn meet_in_deleted_client(
        &self,
        policy: &Policy,
        demand: &Demand,
        departure: &Departure,
    ) -> Result<()> {
        let reached = policy.tenants.contains(&departure.client)
            && !departure.excluded_by.contains(&policy.role);
        match reached && !self.holds_in_deleted(Right::Audit, departure, demand.term) {
            true => Err(closed_history(demand.term)),
            false => Ok(()),
        }
    }

    /// The first way in which this user falls short of a demand, among those that they may know of.
    pub(crate) fn shortfall(
        &self,
        demand: &Demand,
        knows_action: impl Fn(&Action) -> bool,
        knows_place: impl Fn(&Place) -> bool,
    ) -> Option<Shortfall> {
        // What they do not hold at all comes first, as a shorter term would not help with that.
        [Term::Now, demand.term].into_iter().find_map(|term| {
            let mut actions = demand.actions.iter().filter(|it| knows_action(it));
            actions.find_map(|action| {
                let places = demand.lacking(&self.coverage_for(action, term), &self.partner);
                Some(Shortfall {
                    place: places.into_iter().find(&knows_place)?,
                    action: action.clone(),
                    term: demand.term,
                    held_now: term != Term::Now,
                })
            })
        })
    }
}
