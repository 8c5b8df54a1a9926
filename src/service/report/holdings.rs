//! The rows of the access report: one for each way in which a user holds a role.

use std::slice;
use std::sync::Arc;

use super::inquiry::{Inquiry, narrowed};
use super::reach::Reach;
use crate::access::{Policy, Resource, TenantSet, Visible};
use crate::model::{
    AnyId, Error, Id, Kind, Object, Result, Role, Scope, TenantId, Timestamp, User, UserGroup,
};
use crate::service::accessible::candidate_roles;
use crate::service::checkable::{Checker, checkable_principals, reach_from};
use crate::store::{Criterion, Scan};

/// Which rows are wanted: those that meet all of these.
#[derive(Clone, Default)]
pub struct About {
    /// Its users, and for a client also the partner's users who reach it.
    pub tenant: Option<TenantId>,
    pub user: Option<Id<User>>,
    /// A tenant, a device, a device group or a credential set.
    pub resource: Option<(Kind, AnyId)>,
}

#[derive(Clone)]
pub struct Holding {
    pub user: Visible<Object>,
    pub via: Option<Id<UserGroup>>,
    /// That group, if the caller may view it.
    pub group: Option<Visible<Object>>,
    pub reach: Reach,
    pub expires_at: Option<Timestamp>,
}

/// It gives the rows ordered by the ids of user, role and group.
pub struct Holdings {
    inquiry: Inquiry,
    /// The tenant that a row must reach.
    place: Option<TenantId>,
    resource: Option<Arc<Resource>>,
    homes: TenantSet,
    /// Comes before the scan's users.
    first: Option<AnyId>,
    scan: Option<Scan>,
    pub restricted: bool,
}

impl Holdings {
    /// It starts with the user `from`, or the next one.
    pub async fn new(inquiry: Inquiry, about: &About, from: Option<AnyId>) -> Result<Self> {
        let (reader, caller) = (&inquiry.reader, &inquiry.caller);
        let (mut homes, mut place, mut resource) = (TenantSet::everything(), None, None);
        if let Some(tenant) = &about.tenant {
            inquiry.require_tenant(tenant).await?;
            homes = caller.with_partner(tenant);
            place = Some(tenant.clone()).filter(|it| *it != reader.partner_tenant());
        }
        if let Some((kind, id)) = &about.resource {
            let (kind, ids) = (*kind, slice::from_ref(id));
            let visible = inquiry.visible(kind, [id.clone()]).await?;
            let found = reader.resources(kind, ids).await?.remove(id);
            let found = found
                .filter(|_| !visible.is_empty())
                .ok_or_else(|| Error::not_found(kind, id))?;
            homes = match &place {
                Some(other) if *other != found.tenant => TenantSet::default(),
                _ => homes.intersection(&caller.with_partner(&found.tenant)),
            };
            (place, resource) = (Some(found.tenant.clone()), Some(found));
        }
        let (mut first, mut scan, mut seen) = (from, None, homes.clone());
        let mut sees_users = inquiry.views_whole(&[Kind::User], &homes).await?
            && Checker::new(reader, caller).await?.checks_all_in(&homes);
        if let Some(user) = &about.user {
            let found = checkable_principals(reader, caller, slice::from_ref(user)).await?;
            first = Some(user.cast());
            // A user who may be checked but not viewed must not show through their tenant.
            sees_users = !inquiry.visible(Kind::User, [user.cast()]).await?.is_empty();
            seen = found
                .get(user)
                .map(|it| reach_from(reader, &it.home))
                .unwrap_or_default();
        } else {
            let users = narrowed(caller.checkable_users(), &homes);
            let mut users = Scan::new(reader, Kind::User, users).after(first.as_ref());
            if let Some(resource) = resource.as_ref().filter(|_| reader.then().is_none()) {
                let roles = candidate_roles(reader, resource).await?;
                users = users.hinted(Criterion::Holds(roles, inquiry.now));
            }
            scan = Some(users);
        }
        let reached = match &place {
            Some(tenant) => TenantSet::one(tenant),
            None if seen.contains(&reader.partner_tenant()) => TenantSet::everything(),
            None => seen,
        };
        let owners = reached.clone().with(&reader.partner_tenant(), true);
        let is_whole = sees_users
            && inquiry.views_whole(&[Kind::Role], &owners).await?
            && inquiry
                .views_whole(&[Kind::Client, Kind::Device, Kind::CredentialSet], &reached)
                .await?;
        Ok(Self {
            inquiry,
            place,
            resource,
            homes,
            first,
            scan,
            restricted: !is_whole,
        })
    }

    /// The rows of the next few users. None at the end.
    pub async fn next(&mut self) -> Result<Option<Vec<Holding>>> {
        let users = match (self.first.take(), &mut self.scan) {
            (Some(user), _) => Some(vec![user]),
            (None, Some(scan)) => scan
                .next()
                .await?
                .map(|it| it.iter().map(|user| user.id()).collect()),
            (None, None) => None,
        };
        match users {
            Some(users) => self.of_users(&users).await.map(Some),
            None => Ok(None),
        }
    }

    async fn of_users(&self, ids: &[AnyId]) -> Result<Vec<Holding>> {
        let Inquiry {
            reader,
            caller,
            now,
        } = &self.inquiry;
        let partner = reader.partner_tenant();
        let principals = reader
            .principals(&Vec::from_iter(ids.iter().map(Id::cast)))
            .await?;
        let principals = principals
            .values()
            .filter(|it| self.homes.contains(&it.home));
        let mut held =
            Vec::from_iter(principals.flat_map(|it| it.in_force(*now).map(move |way| (it, way))));
        let roles = Vec::from_iter(held.iter().map(|(_, way)| way.role.clone()));
        let policies = reader.policies(&roles).await?;
        held.retain(|(user, way)| {
            let policy = policies.get(&way.role);
            policy
                .is_some_and(|it| it.is_for(&partner, &user.home) && self.is_wanted(it, &user.home))
        });
        held.sort_by_key(|(user, way)| (&user.user, &way.role, &way.via));

        let users = Vec::from_iter(held.iter().map(|(it, _)| it.user.cast()));
        let roles = Vec::from_iter(held.iter().map(|(_, it)| it.role.cast()));
        let groups = Vec::from_iter(held.iter().flat_map(|(_, it)| &it.via).map(Id::cast));
        let users = self.inquiry.visible(Kind::User, users).await?;
        let roles = self.inquiry.visible(Kind::Role, roles).await?;
        let groups = self.inquiry.visible(Kind::UserGroup, groups).await?;
        let checker = Checker::new(reader, caller).await?;
        let rows = held.into_iter().filter_map(|(principal, way)| {
            let user = users
                .get(&principal.user.cast())
                .filter(|it| checker.may_check(&Resource::of(it)))?;
            let role = roles.get(&way.role.cast())?.downcast::<Role>()?;
            let within = match role.scope {
                Scope::Client => Some(principal.home.clone()),
                Scope::Msp => self.place.clone(),
            };
            Some(Holding {
                user: user.clone(),
                via: way.via.clone(),
                group: way
                    .via
                    .as_ref()
                    .and_then(|it| groups.get(&it.cast()))
                    .cloned(),
                reach: Reach {
                    role,
                    within,
                    partner: partner.clone(),
                },
                expires_at: way.expires_at,
            })
        });
        Ok(rows.collect())
    }

    fn is_wanted(&self, policy: &Policy, home: &TenantId) -> bool {
        self.place
            .as_ref()
            .is_none_or(|it| policy.reaches(home, it))
            && self
                .resource
                .as_ref()
                .is_none_or(|it| policy.routes_to(it).next().is_some())
    }
}
