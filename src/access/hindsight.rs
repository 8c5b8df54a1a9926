//! What a caller may know of the past. Their roles are today's, but an event is judged by the tenant
//! that it happened in, as that tenant then was.

use super::{Authority, Policy, Selection, TenantSet, Term, Visible};
use crate::model::past::{Departure, Logged, Side, Stay, Stays};
use crate::model::{Action, AnyId, AuditEvent, AuditFilter, Id, Kind, Map, Object, Role, TenantId};

pub(crate) struct Hindsight<'a> {
    pub authority: &'a Authority,
    pub audited: Selection,
    /// For each client id, oldest first.
    departures: Map<TenantId, Vec<Departure>>,
}

/// Reading an event takes `Audit` and `ViewAll` in its tenant, and a past check `Check` as well.
#[derive(Clone, Copy)]
pub(crate) enum Right {
    Audit,
    Check,
    ViewAll(Kind),
}

/// What is known of the ids that some events mention.
#[derive(Default)]
pub(crate) struct Mentioned {
    pub stays: Map<(Kind, AnyId), Stays>,
    /// The objects that have those ids now, if the caller may view them.
    pub visible: Map<(Kind, AnyId), Visible<Object>>,
}

impl Right {
    /// Whether a role gives this right in a deleted client.
    fn is_given_by(self, policy: &Policy, departure: &Departure) -> bool {
        let in_each_client = match self {
            Self::Audit => policy.includes(&Action::AUDIT_VIEW),
            Self::Check => policy.includes(&Action::ACCESS_CHECK),
            Self::ViewAll(kind) => policy.includes(&kind.view_action()) && policy.covers_all(kind),
        };
        in_each_client
            && policy.is_over_all_clients()
            && policy.tenants.contains(&departure.client)
            && !departure.excluded_by.contains(&policy.role)
    }
}

impl Authority {
    /// The held roles that can reach the history of a deleted client.
    pub(crate) fn roles_over_all_clients(&self) -> Vec<Id<Role>> {
        let policies = self.held_for(Term::Now);
        let policies = policies.filter(|it| it.is_over_all_clients());
        policies.map(|it| it.role.clone()).collect()
    }

    /// `departures` are oldest first, and tell of [`Authority::roles_over_all_clients`].
    pub(crate) fn in_hindsight(&self, departures: Vec<Departure>) -> Hindsight<'_> {
        let mut by_client: Map<_, Vec<_>> = Map::default();
        for departure in departures {
            let same_id = by_client.entry(departure.client.clone()).or_default();
            same_id.push(departure);
        }
        Hindsight {
            authority: self,
            audited: self.audited_tenants(),
            departures: by_client,
        }
    }

    pub(super) fn holds_in_deleted(&self, right: Right, departure: &Departure, term: Term) -> bool {
        self.held_for(term)
            .any(|policy| right.is_given_by(policy, departure))
    }
}

impl Hindsight<'_> {
    /// The tenants in which the caller has `right` now.
    pub fn today(&self, right: Right) -> &TenantSet {
        match right {
            Right::Audit => &self.audited.tenants,
            Right::Check => &self.authority.checkable_users().tenants,
            Right::ViewAll(kind) => &self.authority.view(kind).tenants,
        }
    }

    /// The deleted clients in which the caller lacks `right`, though their ids are among `today`.
    pub fn closed(&self, right: Right, today: &TenantSet) -> Vec<&Departure> {
        let departures = self.departures.values().flatten();
        departures
            .filter(|it| today.contains(&it.client) && !self.reaches(right, it))
            .collect()
    }

    /// Whether the caller may view all of `kind` in the tenant that had this id at this revision.
    pub fn views_all(&self, kind: Kind, tenant: &TenantId, revision: i64) -> bool {
        self.covers(Right::ViewAll(kind), tenant, revision)
    }

    /// Whether the caller's rights cover every event that could pass the filter. A deleted client
    /// counts only if one of their own roles excluded it, or this would tell that it existed.
    pub fn sees_whole_log(&self, filter: &AuditFilter) -> bool {
        let tenant = filter.tenant.as_ref();
        let tenants = tenant.map_or_else(TenantSet::everything, TenantSet::one);
        let none_excluded = |right| {
            let closed = self.closed(right, &tenants);
            closed.iter().all(|it| it.excluded_by.is_empty())
        };
        let views = |kind: Kind, tenants: &TenantSet| {
            self.authority.views_whole(kind, tenants) && none_excluded(Right::ViewAll(kind))
        };
        let mut kinds = filter.kinds();
        tenants.is_subset(&self.audited.tenants)
            && none_excluded(Right::Audit)
            && kinds.all(|kind| views(kind, &tenants))
            && (filter.actor.is_none() || views(Kind::User, &TenantSet::everything()))
    }

    /// The store selected `logged` for this caller. This removes what else in it is hidden.
    pub fn reveal(&self, logged: Logged, mentioned: &Mentioned) -> Visible<AuditEvent> {
        let Logged {
            mut event,
            revision,
            ..
        } = logged;
        let (kind, at) = (event.kind, event.at);
        let may_view = |side, target: Kind, id: AnyId, tenant: Option<&TenantId>| {
            let key = (target, id);
            let meant = mentioned.stays.get(&key).map(|stays| match side {
                Side::Before => stays.before(revision, at, tenant),
                Side::After => stays
                    .after(revision, tenant)
                    .map_or(&[][..], std::slice::from_ref),
            });
            let visible = |stay: &Stay| match stay.until {
                None => mentioned.visible.contains_key(&key),
                Some(_) => self.views_all(target, &stay.tenant, stay.from),
            };
            meant.is_some_and(|stays| !stays.is_empty() && stays.iter().all(visible))
        };

        let (old_tenant, new_tenant) = (event.tenant_before(), event.tenant.clone());
        if old_tenant != new_tenant && !self.reads_events(kind, &old_tenant, revision) {
            event.before = None;
        }
        for (side, tenant) in [(Side::Before, old_tenant), (Side::After, new_tenant)] {
            // Only a role names objects of other tenants than its own.
            let tenant = Some(&tenant).filter(|_| kind != Kind::Role);
            event.retain_references_in(side, |target, id| {
                may_view(side, target, target.read_id(id), tenant)
            });
        }
        event.actor = event.actor.filter(|actor| {
            let tenant = Some(&actor.tenant);
            may_view(Side::Before, Kind::User, actor.user.cast(), tenant)
        });
        Visible::new(event)
    }

    fn reads_events(&self, kind: Kind, tenant: &TenantId, revision: i64) -> bool {
        self.covers(Right::Audit, tenant, revision) && self.views_all(kind, tenant, revision)
    }

    pub(super) fn covers(&self, right: Right, tenant: &TenantId, revision: i64) -> bool {
        let mut same_id = self.departures.get(tenant).into_iter().flatten();
        match same_id.find(|it| it.revision >= revision) {
            Some(departure) => self.reaches(right, departure),
            None => self.today(right).contains(tenant),
        }
    }

    fn reaches(&self, right: Right, departure: &Departure) -> bool {
        self.authority.holds_in_deleted(right, departure, Term::Now)
    }
}

impl Mentioned {
    /// What an id meant at a revision, if that still exists and the caller may view it.
    pub fn same_as_at(&self, key: &(Kind, AnyId), revision: i64) -> Option<Visible<Object>> {
        let object = self.visible.get(key)?;
        (!self.stays.get(key)?.is_reused_after(revision)).then(|| object.clone())
    }
}
