use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::watched::Watched;
use super::{Coverage, Policy, Resource, Selection, TenantSet, Term};
use crate::model::{
    Action, AnyId, DeviceGroup, Id, Kind, Map, PermissionSet, Role, TenantId, Timestamp, User,
    UserGroup,
};

/// One way in which a role is given to a user.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub role: Id<Role>,
    pub via: Option<Id<UserGroup>>,
    pub expires_at: Option<Timestamp>,
}

/// What is stored about one user that bears on their access.
#[derive(Clone, Debug, Default)]
pub struct Principal {
    pub user: Id<User>,
    pub home: TenantId,
    /// The user is active, and so is their client.
    pub enabled: bool,
    pub groups: Vec<Id<UserGroup>>,
    pub assignments: Vec<Assignment>,
}

impl Principal {
    /// The assignments that grant something at `now`.
    pub fn in_force(&self, now: Timestamp) -> impl Iterator<Item = &Assignment> {
        let assignments = self.assignments.iter();
        assignments.filter(move |it| self.enabled && now.is_before_end(it.expires_at))
    }
}

/// One reason why an action is allowed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grant {
    pub role: Id<Role>,
    pub permission_set: Id<PermissionSet>,
    pub via_user_group: Option<Id<UserGroup>>,
    pub via_device_group: Option<Id<DeviceGroup>>,
    pub expires_at: Option<Timestamp>,
}

/// Everything that one user may do at one instant.
pub struct Authority {
    pub(super) partner: TenantId,
    pub(super) user: Watched<Id<User>>,
    pub(super) home: TenantId,
    pub(super) held: Vec<(Assignment, Arc<Policy>)>,
    /// Set for a provisioning key, which is no user.
    pub(super) provisions: Option<TenantId>,
    /// The user who issued that key.
    pub(super) key_issuer: Option<Id<User>>,
    /// What the user may view of each kind, worked out on first use.
    pub(super) views: [OnceLock<Box<Selection>>; Kind::ALL.len()],
    pub(super) all_users_viewed: OnceLock<TenantSet>,
    pub(super) checkable: OnceLock<Box<Selection>>,
    /// Likewise what they may manage, and what they hold for a term.
    pub(super) managed: [OnceLock<Box<Selection>>; Kind::ALL.len()],
    pub(super) lasting: Mutex<Map<(Action, Term), Arc<Coverage>>>,
}

impl Authority {
    pub(crate) fn new(
        partner: &TenantId,
        principal: &Principal,
        policies: &Map<Id<Role>, Arc<Policy>>,
        now: Timestamp,
    ) -> Self {
        let held = principal
            .in_force(now)
            .filter_map(|it| Some((it.clone(), policies.get(&it.role)?.clone())))
            .filter(|(_, policy)| policy.is_for(partner, &principal.home));
        Self {
            partner: partner.clone(),
            user: Watched::new(principal.user.clone()),
            home: principal.home.clone(),
            held: held.collect(),
            provisions: None,
            key_issuer: None,
            views: Default::default(),
            all_users_viewed: OnceLock::new(),
            checkable: OnceLock::new(),
            managed: Default::default(),
            lasting: Mutex::default(),
        }
    }

    /// Holds nothing and is nobody: no user or tenant has the empty id.
    pub(crate) fn nobody() -> Self {
        Self::new(
            &Id::default(),
            &Principal::default(),
            &Map::default(),
            Timestamp::default(),
        )
    }

    pub fn user(&self) -> &Id<User> {
        &self.user
    }

    pub fn home(&self) -> &TenantId {
        &self.home
    }

    /// The decision: an action is allowed if and only if this is not empty. Each grant comes from
    /// one single role, so the actions of one never combine with the reach of another.
    pub fn grants<'a>(
        &'a self,
        action: &'a Action,
        resource: &'a Resource,
    ) -> impl Iterator<Item = Grant> {
        let reaching = self
            .held
            .iter()
            .filter(|(_, policy)| policy.reaches(&self.home, &resource.tenant));
        reaching.flat_map(move |(assignment, policy)| {
            let sets = policy.permission_sets.iter();
            let including =
                sets.filter(|(_, actions)| actions.iter().any(|held| held.covers(action)));
            policy.routes_to(resource).flat_map(move |group| {
                including.clone().map(move |(set, _)| Grant {
                    role: policy.role.clone(),
                    permission_set: set.clone(),
                    via_user_group: assignment.via.clone(),
                    via_device_group: group.cloned(),
                    expires_at: assignment.expires_at,
                })
            })
        })
    }

    /// Often the roles alone say all that a check needs to know of a device: `Some(None)` if none
    /// of them could cover it, and its client if one names it and has only that client. `None` means
    /// that the device must be looked up.
    pub fn locate(&self, action: &Action, device: &AnyId) -> Option<Option<Resource>> {
        let (mut named, mut client) = (false, None);
        for (_, policy) in self
            .held
            .iter()
            .filter(|(_, policy)| policy.includes(action))
        {
            if policy.all_devices || !policy.device_groups.is_empty() {
                return None;
            }
            if policy.devices.contains(device) {
                named = true;
                client = client.or_else(|| policy.only_client(&self.partner));
            }
        }
        let resource =
            client.map(|client| Resource::new(Kind::Device, device.clone(), client.clone()));
        (resource.is_some() || !named).then_some(resource)
    }

    /// The same decision, for all resources at once.
    pub fn coverage(&self, action: &Action) -> Coverage {
        self.coverage_by(action, self.held.iter().map(|(_, policy)| &**policy))
    }

    /// What the user holds for at least this long, and so can hand on for this long.
    pub(super) fn coverage_for(&self, action: &Action, term: Term) -> Arc<Coverage> {
        let work_out = || Arc::new(self.coverage_by(action, self.held_for(term)));
        let mut known = self.lasting.lock().unwrap_or_else(PoisonError::into_inner);
        known
            .entry((action.clone(), term))
            .or_insert_with(work_out)
            .clone()
    }

    pub fn is_full_administrator(&self) -> bool {
        self.held_for(Term::ForGood).any(Policy::is_full)
    }

    /// When this user's assignments end, the latest first.
    pub(crate) fn expiries(&self) -> Vec<Timestamp> {
        let ends = self.held.iter().filter_map(|(it, _)| it.expires_at);
        BTreeSet::from_iter(ends).into_iter().rev().collect()
    }

    pub(super) fn held_for(&self, term: Term) -> impl Iterator<Item = &Policy> {
        let held = self.held.iter();
        let lasting = held.filter(move |(it, _)| Term::ending(it.expires_at) >= term);
        lasting.map(|(_, policy)| &**policy)
    }

    fn coverage_by<'a>(
        &self,
        action: &Action,
        policies: impl Iterator<Item = &'a Policy>,
    ) -> Coverage {
        let policies = policies.filter(|policy| policy.includes(action));
        Coverage::new(&self.partner, &self.home, policies)
    }
}
