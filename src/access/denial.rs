//! Why a check is denied, worked out only from what the caller may view.

use std::cmp::Reverse;
use std::sync::Arc;

use super::{Assignment, Authority, Policy, Principal, Resource, TenantSet, Visible};
use crate::model::{Action, Entity, Kind, Object, Relation, Role, Scope, Set, Timestamp, User};

const NEAREST_ROLES: usize = 10;

/// The first of these that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    UserSuspended,
    UserInactive,
    ClientDeactivated,
    OutsideOwnClient,
    AssignmentExpired,
    ClientExcluded,
    ResourceNotCovered,
    ActionNotIncluded,
    NoRole,
    ResourceNotFound,
    NoMatchingRole,
    Undisclosed,
}

/// What keeps one role from allowing the check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lack {
    Assignment,
    Client,
    Resource,
    Action,
}

#[derive(Clone)]
pub(crate) struct NearRole {
    pub role: Visible<Object>,
    pub group: Option<Visible<Object>>,
    pub lacks: Vec<Lack>,
    pub expired_at: Option<Timestamp>,
}

#[derive(Clone)]
pub(crate) struct Denial {
    pub reason: Reason,
    pub expired_at: Option<Timestamp>,
    /// The nearest first.
    pub roles: Vec<NearRole>,
    /// The caller's rights may hide a nearer role.
    pub restricted: bool,
}

/// One of the user's assignments, expired or not, of a role that the caller may view.
pub(crate) struct Candidate<'a> {
    pub assignment: &'a Assignment,
    pub policy: &'a Arc<Policy>,
    pub role: &'a Visible<Object>,
    /// None if it is direct, or the group is hidden.
    pub group: Option<&'a Visible<Object>>,
}

/// A denied check, with what the caller may view of it.
pub(crate) struct Denied<'a> {
    pub principal: &'a Principal,
    pub user: Option<&'a Visible<Object>>,
    pub is_suspended: bool,
    pub action: &'a Action,
    /// None if it is hidden or unknown.
    pub resource: Option<&'a Resource>,
    pub views_home: bool,
    pub views_tenant_of_resource: bool,
    /// For a past check, whether the caller may audit every role that the user could hold.
    pub audits_all_roles: bool,
    pub candidates: Vec<Candidate<'a>>,
    pub now: Timestamp,
}

impl Authority {
    pub(crate) fn explain(&self, denied: &Denied) -> Denial {
        let principal = denied.principal;
        let Some(user) = denied.user.and_then(|it| User::of(it)) else {
            return Denial {
                reason: Reason::Undisclosed,
                expired_at: None,
                roles: Vec::new(),
                restricted: true,
            };
        };
        let is_outside = user.tenant != self.partner
            && denied.resource.is_some_and(|it| it.tenant != user.tenant);
        let roles = match is_outside {
            true => Vec::new(),
            false => self.nearest_roles(denied),
        };
        let sees_held = denied.audits_all_roles && self.views_all_roles_of(&user.id, &user.tenant);
        let mut assignments = principal.assignments.iter();
        let holds_none = !assignments.any(|it| denied.now.is_before_end(it.expires_at));
        let nearest = roles.first().filter(|_| denied.resource.is_some());
        let reason = match nearest.map(|it| &it.lacks[..]) {
            _ if denied.is_suspended => Reason::UserSuspended,
            _ if !user.active => Reason::UserInactive,
            _ if !principal.enabled && denied.views_home => Reason::ClientDeactivated,
            _ if is_outside => Reason::OutsideOwnClient,
            Some([]) => Reason::Undisclosed,
            Some([Lack::Assignment]) => Reason::AssignmentExpired,
            Some([Lack::Client] | [Lack::Client, Lack::Resource]) => Reason::ClientExcluded,
            Some([Lack::Resource]) => Reason::ResourceNotCovered,
            Some([Lack::Action]) => Reason::ActionNotIncluded,
            _ if holds_none && sees_held => Reason::NoRole,
            _ if denied.resource.is_none() => Reason::ResourceNotFound,
            _ if sees_held => Reason::NoMatchingRole,
            _ => Reason::Undisclosed,
        };
        let expired = nearest.filter(|_| reason == Reason::AssignmentExpired);
        Denial {
            reason,
            expired_at: expired.and_then(|it| it.expired_at),
            restricted: !denied.audits_all_roles
                || !self.views_whole(Kind::Role, &self.with_partner(&user.tenant)),
            roles,
        }
    }

    /// Each role once, by its best assignment.
    fn nearest_roles(&self, denied: &Denied) -> Vec<NearRole> {
        let near = denied
            .candidates
            .iter()
            .filter_map(|it| self.near(denied, it));
        let mut near = Vec::from_iter(near);
        near.sort_by_cached_key(|it| {
            let is_excluded = it.lacks == [Lack::Client, Lack::Resource];
            let distance = it.lacks.len() - usize::from(is_excluded);
            let latest_first = Reverse(it.expired_at);
            let way = it.group.as_ref().map(|group| group.id());
            (distance, it.lacks.clone(), latest_first, it.role.id(), way)
        });
        let mut seen = Set::default();
        near.retain(|it| seen.insert(it.role.id()));
        near.truncate(NEAREST_ROLES);
        near
    }

    /// None for a role that has neither the action nor the resource.
    ///
    /// Checks show anyone who may ask what a role in force allows. Of any other assignment, only
    /// what the caller may view counts.
    fn near(&self, denied: &Denied, candidate: &Candidate) -> Option<NearRole> {
        let (policy, principal) = (candidate.policy, denied.principal);
        let expires_at = candidate.assignment.expires_at;
        let expired_at = expires_at.filter(|_| !denied.now.is_before_end(expires_at));
        let mut resource = denied.resource.cloned();
        if expired_at.is_some() || !principal.enabled {
            let role = Role::of(candidate.role)?;
            let is_hidden = candidate.assignment.via.is_some() && candidate.group.is_none();
            if is_hidden || !self.views_whole_list_of(role, Relation::Permissions) {
                return None;
            }
            let groups = self.view(Kind::DeviceGroup);
            if let Some(it) = resource
                .as_mut()
                .filter(|it| !groups.tenants.contains(&it.tenant))
            {
                it.groups.retain(|group| groups.groups.contains(group));
            }
        }
        let (mut is_excluded, mut is_covered) = (false, false);
        if let Some(resource) = &resource {
            is_excluded =
                denied.views_tenant_of_resource && self.excludes(policy, principal, resource);
            is_covered = (is_excluded || policy.reaches(&principal.home, &resource.tenant))
                && policy.routes_to(resource).next().is_some();
        }
        let has_action = policy.includes(denied.action);
        let lacks = [
            (Lack::Assignment, expired_at.is_some()),
            (Lack::Client, is_excluded),
            (Lack::Resource, !is_covered),
            (Lack::Action, !has_action),
        ];
        (has_action || is_covered).then(|| NearRole {
            role: candidate.role.clone(),
            group: candidate.group.cloned(),
            lacks: lacks.into_iter().filter(|it| it.1).map(|it| it.0).collect(),
            expired_at,
        })
    }

    fn excludes(&self, policy: &Policy, holder: &Principal, resource: &Resource) -> bool {
        let tenant = &resource.tenant;
        matches!(&policy.tenants, TenantSet::AllBut(excluded) if excluded.contains(tenant))
            && *tenant != self.partner
            && (policy.scope == Scope::Msp || holder.home == *tenant)
    }
}

impl Denial {
    /// In plain words, naming nothing.
    pub fn message(&self) -> &'static str {
        match self.reason {
            Reason::UserSuspended => "The user is suspended.",
            Reason::UserInactive => "The user is switched off.",
            Reason::ClientDeactivated => "The user's client is deactivated.",
            Reason::OutsideOwnClient => "A client's user can reach nothing outside that client.",
            Reason::AssignmentExpired => "A role would allow it, but its assignment has expired.",
            Reason::ClientExcluded => "A role has the action, but excludes this client.",
            Reason::ResourceNotCovered => {
                "A role has the action, but does not cover this resource."
            }
            Reason::ActionNotIncluded => {
                "A role covers this resource, but does not have the action."
            }
            Reason::NoRole => "The user holds no role.",
            Reason::ResourceNotFound => "The resource does not exist, or you may not view it.",
            Reason::NoMatchingRole => {
                "No role that the user holds has the action or covers this resource."
            }
            Reason::Undisclosed => "You may not view enough of this user's access to see why.",
        }
    }
}
