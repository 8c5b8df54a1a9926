//! A role with what the caller may view of its lists, and which of them may be cut short.

use std::collections::BTreeMap;
use std::slice;

use super::names::Names;
use crate::access::{Right, TenantSet, Visible};
use crate::console::call::Call;
use crate::console::partial::Gap;
use crate::console::words::name_of;
use crate::model::{Entity, Error, Kind, Object, Relation, Result, Role, Scope, Timestamp};
use crate::service::{Deed, Entry};

pub const HOLDERS: [Relation; 2] = [Relation::Users, Relation::UserGroups];

pub type Lists = BTreeMap<Relation, Vec<Entry>>;

pub struct Portrait {
    pub object: Visible<Object>,
    pub role: Role,
    pub names: Names,
    /// Whether the caller may change who holds it.
    pub may_unassign: bool,
    lists: Lists,
    /// The lists that may lack entries, with the tenants that those could be of.
    hidden: BTreeMap<Relation, TenantSet>,
    now: Timestamp,
}

impl Call<'_> {
    /// Each list by name.
    pub(super) async fn lists_of_role(&self, role: &Visible<Object>) -> Result<Lists> {
        let mut lists = Lists::new();
        for list in Kind::Role.relations() {
            let entries = self.session.entries(list, slice::from_ref(role)).await?;
            let mut entries = Vec::from_iter(entries.into_iter().flatten());
            entries.sort_by_cached_key(|it| name_of(&it.target).to_lowercase());
            lists.insert(list, entries);
        }
        Ok(lists)
    }

    /// Of the role that the address names.
    pub(super) async fn portrait(&self) -> Result<Portrait> {
        let object = self.subject(Kind::Role).await?;
        let role = Role::of(&object).ok_or_else(|| Error::internal("not a role"))?;
        let (role, lists) = (Role::clone(role), self.lists_of_role(&object).await?);
        let [may_unassign] = self.may(&object, [Deed::Unassign]).await?;
        // Whoever may change a role may view all that it names, bar the client that it belongs to.
        let managed = self.session.creates_in(Kind::Role).await?;
        let views_all_named = may_unassign && managed.contains(&role.tenant);
        let is_of_partner = role.tenant == *self.partner();
        let mut hidden = BTreeMap::new();
        for list in Kind::Role.relations() {
            let is_in_doubt = match list {
                Relation::Clients if !is_of_partner => true,
                Relation::Clients => !role.all_clients && !views_all_named,
                Relation::ExcludedClients => role.all_clients && !views_all_named,
                _ => !views_all_named,
            };
            if is_in_doubt && self.session.restricts_list_of(&role, list).await? {
                let is_of_providers_people = list.is_assignment() && role.scope == Scope::Msp;
                let is_own =
                    !is_of_partner || list == Relation::Permissions || is_of_providers_people;
                let tenants = match is_own {
                    true => TenantSet::one(&role.tenant),
                    false => TenantSet::everything().with(self.partner(), false),
                };
                hidden.insert(list, tenants);
            }
        }
        let named = Vec::from_iter(lists.values().flatten().map(|it| &*it.target));
        let names = self.names_among(named).await?;
        Ok(Portrait {
            object,
            role,
            names,
            may_unassign,
            lists,
            hidden,
            now: self.session.now(),
        })
    }

    pub(super) fn gap_in_role(&self, portrait: &Portrait, lists: &[Relation]) -> Option<Gap> {
        let lacking = lists.iter().filter_map(|list| {
            let tenants = portrait.hidden.get(list)?.clone();
            // One right shows people and their groups, and one devices and theirs.
            let kind = match list.target() {
                Kind::UserGroup => Kind::User,
                Kind::DeviceGroup => Kind::Device,
                other => other,
            };
            Some((Right::ViewAll(kind), tenants))
        });
        self.gap_over(&Vec::from_iter(lacking))
    }
}

impl Portrait {
    pub fn entries(&self, list: Relation) -> &[Entry] {
        self.lists.get(&list).map_or(&[], Vec::as_slice)
    }

    pub fn may_hide(&self, lists: &[Relation]) -> bool {
        lists.iter().any(|it| self.hidden.contains_key(it))
    }

    /// The assignments that are in force, and those that have ended. People come before groups.
    pub fn assignments(&self) -> (Vec<&Entry>, Vec<&Entry>) {
        let all = HOLDERS.into_iter().flat_map(|it| self.entries(it));
        all.partition(|it| self.now.is_before_end(it.expires_at))
    }
}
