//! The decision as lists: what a user may act on, and who may act on a resource.

use super::caller::authority_of;
use super::check::{kind_of, parse_action};
use super::checkable::{checkable_principals, reach_from};
use super::list::{Objects, slice};
use super::past::past_is_restricted;
use super::past_lists::{selected_then, users_with_access_then};
use super::visibility::visible_objects;
use super::{Criterion, Listing, Session};
use crate::access::{Resource, ResourceKind};
use crate::model::paging::{Paging, Slice};
use crate::model::{AnyId, Error, Id, Kind, PageRequest, Relation, Result, Role, User};
use crate::store::{Filter, Reader};

impl Session {
    /// The clients, devices or credential sets on which a user may do an action.
    pub async fn accessible(
        &self,
        kind: Kind,
        user: Option<Id<User>>,
        action: &str,
        page: &PageRequest,
        counted: bool,
    ) -> Result<Listing> {
        let paging = Paging::forwards(page, counted);
        let slice = self.accessible_slice(kind, user, action, None, &paging);
        slice.await.map(Listing::of)
    }

    pub(crate) async fn accessible_slice(
        &self,
        kind: Kind,
        user: Option<Id<User>>,
        action: &str,
        search: Option<String>,
        paging: &Paging,
    ) -> Result<Objects> {
        let action = parse_action(action)?;
        let (reader, caller) = self.snapshot().await?;
        let is_past = reader.then().is_some();
        let user = user.unwrap_or_else(|| caller.user().clone());
        let (coverage, whole) = if user == *caller.user() && !is_past {
            (
                caller.coverage(&action),
                caller.views_own_reach(kind, &action),
            )
        } else {
            let users = std::slice::from_ref(&user);
            let principal = checkable_principals(&reader, &caller, users)
                .await?
                .remove(&user);
            let principal = principal.ok_or_else(|| Error::not_found(Kind::User, &user.cast()))?;
            let subject = authority_of(&reader, &principal, self.now()).await?;
            let reach = reach_from(&reader, subject.home());
            let whole = caller.views_reach_from(kind, subject.home())
                && !past_is_restricted(&reader, &caller, &[kind], &reach).await?;
            (subject.coverage(&action), whole)
        };
        let selection = coverage.into_selection(kind);
        if is_past {
            let slice = selected_then(&reader, &caller, kind, selection, search.as_deref(), paging);
            return Ok(Slice {
                restricted: !whole,
                ..slice.await?
            });
        }
        let mut criteria = vec![Criterion::In(selection)];
        criteria.extend(search.map(Criterion::Search));
        Ok(Slice {
            restricted: !whole,
            ..slice(&reader, &caller, Filter::new(kind, criteria), paging).await?
        })
    }

    pub async fn users_with_access(
        &self,
        action: &str,
        kind: ResourceKind,
        id: &AnyId,
        page: &PageRequest,
        counted: bool,
    ) -> Result<Listing> {
        let paging = Paging::forwards(page, counted);
        let slice = self.users_with_access_slice(action, kind, id, None, &paging);
        slice.await.map(Listing::of)
    }

    pub(crate) async fn users_with_access_slice(
        &self,
        action: &str,
        kind: ResourceKind,
        id: &AnyId,
        search: Option<String>,
        paging: &Paging,
    ) -> Result<Objects> {
        let action = parse_action(action)?;
        let (reader, caller) = self.snapshot().await?;
        let (partner, kind) = (reader.partner_tenant(), kind_of(&reader, kind, id));
        let ids = std::slice::from_ref(id);
        let mut criteria = vec![Criterion::In(caller.checkable_users().clone())];
        let visible = visible_objects(&reader, &caller, kind, ids).await?;
        let resource = reader.resources(kind, ids).await?.remove(id);
        let resource = resource.filter(|_| !visible.is_empty());
        let restricted = !caller.knows_all_users_of(kind, resource.as_deref());
        if reader.then().is_some() {
            let (resource, search) = (resource.as_deref(), search.as_deref());
            let mut slice =
                users_with_access_then(&reader, &caller, &action, kind, resource, search, paging)
                    .await?;
            slice.restricted |= restricted;
            return Ok(slice);
        }
        let mut roles = Vec::new();
        if let Some(resource) = resource {
            let candidates = candidate_roles(&reader, &resource).await?;
            let mut policies = reader.policies(&candidates).await?;
            policies.retain(|_, policy| {
                policy.includes(&action)
                    && policy.tenants.contains(&resource.tenant)
                    && policy.routes_to(&resource).next().is_some()
            });
            roles.extend(policies.into_keys());
            // Holders of a CLIENT role reach it only if they belong to its client.
            criteria.push(Criterion::OwnedByAny(vec![
                partner,
                resource.tenant.clone(),
            ]));
        }
        criteria.push(Criterion::Holds(roles, self.now()));
        criteria.extend(search.map(Criterion::Search));
        Ok(Slice {
            restricted,
            ..slice(&reader, &caller, Filter::new(Kind::User, criteria), paging).await?
        })
    }
}

/// Every role that covers the resource, and perhaps some that do not.
pub(super) async fn candidate_roles(reader: &Reader, resource: &Resource) -> Result<Vec<Id<Role>>> {
    let backlinks = reader.backlinks();
    let covering_all = backlinks.roles_covering_all(resource.kind, &resource.tenant);
    let mut roles = covering_all.await?;
    let (id, groups) = (std::slice::from_ref(&resource.id), &resource.groups);
    match resource.kind {
        Kind::Device => {
            roles.extend(backlinks.referrers(Relation::Devices, id).await?);
            roles.extend(backlinks.referrers(Relation::DeviceGroups, groups).await?);
        }
        Kind::CredentialSet => {
            roles.extend(backlinks.referrers(Relation::CredentialSets, id).await?);
        }
        Kind::Partner
        | Kind::Client
        | Kind::User
        | Kind::UserGroup
        | Kind::DeviceGroup
        | Kind::PermissionSet
        | Kind::Role
        | Kind::ApiKey => {}
    }
    Ok(roles)
}
