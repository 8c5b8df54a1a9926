//! A role's page: one sentence, a diagram from its holders to its reach, and its history.

use maud::{Markup, html};

use super::portrait::{HOLDERS, Portrait};
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::partial::Partial;
use crate::console::related::related_to;
use crate::console::widgets::{card, heading, trail};
use crate::console::words::{capitalized, counted, name_of, number, singular};
use crate::model::{Entity, Kind, PermissionSet, Relation, Result, Scope};
use crate::service::{Deed, Entry, Route};

/// Of each list.
const SHOWN: usize = 6;
const ACTIONS_SHOWN: usize = 12;
const REACH: [Relation; 5] = [
    Relation::Clients,
    Relation::ExcludedClients,
    Relation::DeviceGroups,
    Relation::Devices,
    Relation::CredentialSets,
];
const BUTTONS: [(&str, Deed); 3] = [
    ("Change who holds it", Deed::Unassign),
    ("Edit", Deed::Update),
    ("Delete", Deed::Delete),
];

impl Call<'_> {
    pub(in crate::console) async fn role_page(&self) -> Result<Outcome> {
        let portrait = self.portrait().await?;
        let (object, (_, ended)) = (&portrait.object, portrait.assignments());
        let [update, delete] = self.may(object, [Deed::Update, Deed::Delete]).await?;
        let buttons = html! {
            (self.holders_button(&portrait))
            @if update { a.button href=(Address::of(object, "edit")) { "Edit" } }
            @if delete { a.button.danger href=(Address::of(object, "delete")) { "Delete" } }
        };
        let ended_rows = html! {
            (self.holder_rows(&portrait, &ended[..ended.len().min(SHOWN)]))
            @if ended.len() > SHOWN {
                p.more { a href=(Address::of(object, "holders").with("ended", "only")) { "Show all " (number(ended.len())) } }
            }
        };
        let body = html! {
            (heading(trail(Kind::Role, None), &portrait.role.name, self.whereabouts(object).await?, buttons))
            @if !(portrait.may_unassign && update && delete) { (self.missing_buttons(object, &BUTTONS).await?) }
            section.card aria-label="What it allows" {
                div.sentence { (portrait.sentence()) }
                (self.diagram(&portrait))
            }
            @if !ended.is_empty() { (card("No longer held by", html! {}, ended_rows)) }
            (self.history_card(object).await?)
        };
        Ok(Outcome::page(name_of(object), body))
    }

    fn diagram(&self, portrait: &Portrait) -> Markup {
        let role = &portrait.role;
        let flag = |is_set: bool, text: &str| {
            Vec::from_iter(is_set.then(|| html! { li.node.all { (text) } }))
        };
        let nodes = |list| self.nodes(portrait, list);
        let all_clients = match role.scope {
            Scope::Msp => "All clients",
            Scope::Client => "Each holder's own client",
        };
        let reach = [
            flag(
                role.scope == Scope::Msp && !role.clients_only,
                "The provider itself",
            ),
            flag(role.all_clients, all_clients),
            nodes(Relation::Clients),
            nodes(Relation::ExcludedClients),
            flag(role.all_devices, "All devices"),
            nodes(Relation::DeviceGroups),
            nodes(Relation::Devices),
            flag(role.all_credentials, "All credential sets"),
            nodes(Relation::CredentialSets),
        ];
        let column = |nodes: Vec<Markup>, lists: &[Relation], none: &str| {
            let nodes = Partial::new(nodes, self.gap_in_role(portrait, lists));
            html! { div { (nodes.show(none, |nodes| html! { ul { @for node in nodes { (node) } } })) } }
        };
        html! {
            div.diagram {
                div.from { h2 { "Held by" } (column(self.holder_nodes(portrait), &HOLDERS, "Nobody")) }
                div.through {
                    h2 { "The role" }
                    div.hub {
                        strong { bdi { (role.name) } }
                        @if let Some(text) = &role.description { small { (text) } }
                        (column(nodes(Relation::Permissions), &[Relation::Permissions], "No permission set"))
                    }
                }
                div.to { h2 { "Reaches" } (column(reach.concat(), &REACH, "Nothing yet")) }
            }
        }
    }

    fn holder_nodes(&self, portrait: &Portrait) -> Vec<Markup> {
        let (in_force, _) = portrait.assignments();
        let of_kind = |list: Relation| {
            let entries = in_force
                .iter()
                .filter(move |it| it.target.kind() == list.target());
            entries
                .take(SHOWN)
                .map(move |it| self.node(portrait, list, it))
        };
        let mut nodes = Vec::from_iter(HOLDERS.into_iter().flat_map(of_kind));
        if nodes.len() < in_force.len() {
            let all = Address::of(&portrait.object, "holders");
            nodes.push(
                html! { li.node { a href=(all) { "All " (number(in_force.len())) " holders" } } },
            );
        }
        nodes
    }

    fn nodes(&self, portrait: &Portrait, list: Relation) -> Vec<Markup> {
        let entries = portrait.entries(list);
        let mut lists = related_to(Kind::Role).into_iter();
        let whole = lists.find(|it| it.route == Route::Entries(list) && entries.len() > SHOWN);
        let whole = whole.map(|it| html! {
            li.node { a href=(it.address(&portrait.object)) { "All " (counted(entries.len(), list.target())) } }
        });
        let first = entries.iter().take(SHOWN);
        first
            .map(|it| self.node(portrait, list, it))
            .chain(whole)
            .collect()
    }

    fn node(&self, portrait: &Portrait, list: Relation, entry: &Entry) -> Markup {
        html! {
            li.node {
                small { @if list == Relation::ExcludedClients { "Except the client" } @else { (capitalized(singular(list.target()))) } }
                (portrait.names.linked(&entry.target))
                @if list.is_assignment() { (self.term_of_holder(portrait, entry)) }
                @if let Some(set) = PermissionSet::of(&entry.target) { (actions(set)) }
            }
        }
    }
}

fn actions(set: &PermissionSet) -> Markup {
    let (first, rest) = set.actions.split_at(set.actions.len().min(ACTIONS_SHOWN));
    html! {
        div {
            @for action in first { code.action { (action) } " " }
            @if !rest.is_empty() {
                details.rest { summary { "and " (number(rest.len())) " more" } @for action in rest { code.action { (action) } " " } }
            }
        }
    }
}
