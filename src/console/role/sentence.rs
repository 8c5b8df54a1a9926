//! A role in one sentence: who may do what, and where.

use maud::{Markup, html};

use crate::console::words::{counted, deeds, listed, name_of};
use crate::model::{Entity, Map, PermissionSet, Relation, Role, Scope, Timestamp, User};
use crate::service::Entry;

const BY_NAME: usize = 3;

/// A role with what the caller may view of its lists.
pub struct Portrait<'a> {
    pub role: &'a Role,
    pub lists: Map<Relation, Vec<Entry>>,
    pub is_restricted: bool,
    pub now: Timestamp,
}

impl Portrait<'_> {
    pub fn entries(&self, list: Relation) -> &[Entry] {
        self.lists.get(&list).map_or(&[], Vec::as_slice)
    }

    pub fn sentence(&self) -> Markup {
        let in_force = |list| {
            self.entries(list)
                .iter()
                .filter(|it| self.now.is_before_end(it.expires_at))
                .filter(|it| User::of(&it.target).is_none_or(|user| user.active))
        };
        let groups =
            in_force(Relation::UserGroups).map(|it| format!("everyone in {}", name_of(&it.target)));
        let holders = listed(
            in_force(Relation::Users)
                .map(|it| name_of(&it.target))
                .chain(groups),
            BY_NAME,
        );
        let sets = self
            .entries(Relation::Permissions)
            .iter()
            .filter_map(|it| PermissionSet::of(&it.target));
        let deeds = deeds(sets.flat_map(|it| &it.actions), 5);
        let (resources, tenants) = (self.resources(), self.tenants());
        html! {
            @if holders.is_empty() { "Whoever is given this role" }
            @else { strong { bdi { (holders.strip_prefix("everyone").map_or(holders.clone(), |rest| format!("Everyone{rest}"))) } } }
            " may "
            @if !deeds.is_empty() { strong { (deeds) } }
            @else if self.is_restricted { "do what it allows" }
            @else { strong { "do nothing yet" } }
            @if !resources.is_empty() { " on " strong { bdi { (resources) } } }
            @if !tenants.is_empty() { " in " strong { bdi { (tenants) } } }
            "."
        }
    }

    fn resources(&self) -> String {
        let flag = |is_set: bool, text: &str| is_set.then(|| text.to_owned());
        let named = |list, prefix: &str| match self.entries(list) {
            [] => None,
            [only] => Some(format!("{prefix}{}", name_of(&only.target))),
            several => Some(counted(several.len(), list.target())),
        };
        let parts = [
            flag(self.role.all_devices, "all devices"),
            named(Relation::DeviceGroups, "the devices of "),
            named(Relation::Devices, ""),
            flag(self.role.all_credentials, "all credential sets"),
            named(Relation::CredentialSets, "the credential set "),
        ];
        listed(parts.into_iter().flatten(), usize::MAX)
    }

    fn tenants(&self) -> String {
        let names = |list| self.entries(list).iter().map(|it| name_of(&it.target));
        let (role, clients) = (self.role, self.entries(Relation::Clients));
        let excluded = listed(names(Relation::ExcludedClients), BY_NAME);
        let all = match excluded.is_empty() {
            true => "all clients".to_owned(),
            false => format!("all clients but {excluded}"),
        };
        if role.scope == Scope::Client && (role.all_clients || clients.len() > 1) {
            return "their own client".to_owned();
        }
        let provider =
            (role.scope == Scope::Msp && !role.clients_only).then(|| "the provider".to_owned());
        listed(
            provider
                .into_iter()
                .chain(role.all_clients.then_some(all))
                .chain(names(Relation::Clients)),
            BY_NAME,
        )
    }
}
