//! A role in one sentence: who may do what, and where.

use maud::{Markup, html};

use super::names::opening;
use super::portrait::{HOLDERS, Portrait};
use crate::console::address::Address;
use crate::console::words::{counted, deeds, listed, number};
use crate::model::{Entity, Kind, PermissionSet, Relation, Scope, User};

const BY_NAME: usize = 3;
const DEEDS: usize = 5;

impl Portrait {
    pub fn sentence(&self) -> Markup {
        let sets = self.entries(Relation::Permissions).iter();
        let sets = sets.filter_map(|it| PermissionSet::of(&it.target));
        let actions = Vec::from_iter(sets.flat_map(|it| &it.actions));
        let what = |most| deeds(actions.iter().copied(), most);
        let (resources, tenants) = (self.resources(), self.tenants(BY_NAME));
        html! {
            (self.holders()) " may "
            @if !actions.is_empty() { strong { (opening(&what(DEEDS), &what(usize::MAX))) } }
            @else if self.may_hide(&[Relation::Permissions]) { "do what it allows" }
            @else { strong { "do nothing yet" } }
            @if !resources.is_empty() { " on " strong { bdi { (resources) } } }
            @if !tenants.is_empty() { " in " strong { (opening(&tenants, &self.tenants(usize::MAX))) } }
            "."
            @if self.may_hide(&Vec::from_iter(Kind::Role.relations())) {
                small { "That is only the part that you may view." }
            }
        }
    }

    fn holders(&self) -> Markup {
        let (in_force, _) = self.assignments();
        let able = in_force
            .iter()
            .filter(|it| User::of(&it.target).is_none_or(|user| user.active));
        let mut names = Vec::from_iter(able.enumerate().map(|(place, entry)| {
            let name = self.names.short(&entry.target);
            match (entry.target.kind(), place) {
                (Kind::User, _) => name,
                (_, 0) => format!("Everyone in {name}"),
                _ => format!("everyone in {name}"),
            }
        }));
        let rest = names.split_off(names.len().min(BY_NAME)).len();
        html! {
            @if names.is_empty() && self.may_hide(&HOLDERS) { "Whoever holds this role" }
            @else if names.is_empty() { "Whoever is given this role" }
            @else if rest == 0 { strong { bdi { (listed(names, BY_NAME)) } } }
            @else {
                strong { bdi { (names.join(", ")) } " and " a href=(Address::of(&self.object, "holders")) { (number(rest)) " more" } }
            }
        }
    }

    fn resources(&self) -> String {
        let flag = |is_set: bool, text: &str| is_set.then(|| text.to_owned());
        let named = |list, prefix: &str| match self.entries(list) {
            [] => None,
            [only] => Some(format!("{prefix}{}", self.names.short(&only.target))),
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

    fn tenants(&self, most: usize) -> String {
        let names = |list| {
            self.entries(list)
                .iter()
                .map(|it| self.names.short(&it.target))
        };
        let (role, clients) = (&self.role, self.entries(Relation::Clients));
        if role.scope == Scope::Client && (role.all_clients || clients.len() > 1) {
            return "their own client".to_owned();
        }
        let all = match listed(names(Relation::ExcludedClients), most) {
            _ if self.may_hide(&[Relation::ExcludedClients]) => {
                "all clients that it does not exclude".to_owned()
            }
            none if none.is_empty() => "all clients".to_owned(),
            excluded => format!("all clients but {excluded}"),
        };
        let provider =
            (role.scope == Scope::Msp && !role.clients_only).then(|| "the provider".to_owned());
        listed(
            provider
                .into_iter()
                .chain(role.all_clients.then_some(all))
                .chain(names(Relation::Clients)),
            most,
        )
    }
}
