//! Whether the caller's rights may cut a list short. See `docs/access-model.md`.

use super::past::past_is_restricted;
use super::{Criterion, Session};
use crate::access::TenantSet;
use crate::model::{Kind, Relation, Result, Role, Scope, User};
use crate::store::{Filter, RoleFilter};

impl Session {
    /// Assumes that the caller may view what the criteria name, as reading the list checks.
    pub(crate) async fn restricts_list(&self, kind: Kind, criteria: &[Criterion]) -> Result<bool> {
        let mut tenants = TenantSet::everything();
        for criterion in criteria {
            match criterion {
                Criterion::OwnedBy(tenant) | Criterion::UsableIn(tenant) => {
                    tenants = TenantSet::one(tenant);
                }
                Criterion::HasScope(Scope::Msp) if tenants.is_everything() => {
                    tenants = TenantSet::one(&self.partner().cast());
                }
                // Whoever may view a group or a user may view all that is in it, or all their keys.
                Criterion::LinkedFrom(Relation::UserGroupMembers, _)
                | Criterion::LinkedFrom(Relation::DeviceGroupMembers, _)
                | Criterion::ChildOf(_)
                | Criterion::KeyOf(_) => return Ok(false),
                _ => {}
            }
        }
        Ok(!self.authority().await?.views_whole(kind, &tenants))
    }

    /// A list is whole if any one of its filters confines it to what the caller may view.
    pub(super) async fn restricts_filtered(&self, filter: &Filter) -> Result<bool> {
        let authority = self.authority().await?;
        let mut restricted = self.restricts_list(filter.kind, &filter.criteria).await?;
        for of_roles in &filter.of_roles {
            restricted &= !match of_roles {
                RoleFilter::Names(list, id) => {
                    let target = self.object(list.target(), id).await?;
                    authority.views_all_that_could_name(&target, *list)
                }
                RoleFilter::Reaches(id) => {
                    let client = self.object(Kind::Client, &id.cast()).await?;
                    authority.views_all_that_could_name(&client, Relation::Clients)
                }
                RoleFilter::HeldBy(id, _) => {
                    let user = self.object(Kind::User, &id.cast()).await?;
                    authority.views_all_roles_of(id, user.owner())
                }
            };
        }
        Ok(restricted)
    }

    /// Whether some objects of a kind in these tenants may be hidden from the caller.
    pub(crate) async fn restricts_kind_in(&self, kind: Kind, tenants: &TenantSet) -> Result<bool> {
        let authority = self.authority().await?;
        Ok(!authority.views_whole(kind, tenants)
            || past_is_restricted(self.reader(), authority, &[kind], tenants).await?)
    }

    pub(crate) async fn restricts_lists_of(&self, role: &Role) -> Result<bool> {
        Ok(!self.authority().await?.views_whole_lists_of(role)
            || self.restricts_past(&Kind::ALL).await?)
    }

    pub(crate) async fn restricts_list_of(&self, role: &Role, list: Relation) -> Result<bool> {
        Ok(!self.authority().await?.views_whole_list_of(role, list)
            || self.restricts_past(&[list.target()]).await?)
    }

    pub(crate) async fn restricts_holders_of(&self, role: &Role) -> Result<bool> {
        Ok(!self.authority().await?.views_all_holders_of(role)
            || self.restricts_past(&[Kind::User]).await?)
    }

    pub(crate) async fn restricts_roles_of(&self, user: &User) -> Result<bool> {
        let authority = self.authority().await?;
        Ok(!authority.views_all_roles_of(&user.id, &user.tenant)
            || self.restricts_past(&[Kind::Role]).await?)
    }

    /// Whether this reads a past in which some objects of these kinds may be hidden.
    pub(super) async fn restricts_past(&self, kinds: &[Kind]) -> Result<bool> {
        let (authority, everywhere) = (self.authority().await?, TenantSet::everything());
        past_is_restricted(self.reader(), authority, kinds, &everywhere).await
    }
}
