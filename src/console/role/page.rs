//! A role's page: one sentence, a diagram from its holders to its reach, and its history.

use std::slice;

use maud::{Markup, html};

use super::sentence::Portrait;
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::related::related_to;
use crate::console::widgets::{heading, link, restricted, state, trail};
use crate::console::words::{capitalized, counted, name_of, singular};
use crate::model::{
    Entity, Error, Kind, Map, Object, PermissionSet, Relation, Result, Role, Scope,
};
use crate::service::{Deed, Route};

/// Of each list.
const SHOWN: usize = 6;
const ACTIONS_SHOWN: usize = 12;

impl Call<'_> {
    pub(in crate::console) async fn role_page(&self) -> Result<Outcome> {
        let object = self.subject(Kind::Role).await?;
        let role = Role::of(&object).ok_or_else(|| Error::internal("not a role"))?;
        let mut lists = Map::default();
        for list in Kind::Role.relations() {
            let entries = self
                .session
                .entries(list, slice::from_ref(&object))
                .await?
                .pop();
            lists.insert(list, entries.unwrap_or_default());
        }
        let portrait = Portrait {
            role,
            lists,
            is_restricted: self.session.restricts_lists_of(role).await?,
            now: self.session.now(),
        };
        let [update, assign, delete] = self
            .may(&object, [Deed::Update, Deed::Unassign, Deed::Delete])
            .await?;
        let buttons = html! {
            @if assign { a.button.primary href=(Address::of(&object, "edit").with("holders", "only")) { "Change who holds it" } }
            @if update { a.button href=(Address::of(&object, "edit")) { "Edit" } }
            @if delete { a.button.danger href=(Address::of(&object, "delete")) { "Delete" } }
        };
        let body = html! {
            (heading(trail(Kind::Role, None), &role.name, self.whereabouts(&object).await?, buttons))
            section.card aria-label="What it allows" {
                p.sentence { (portrait.sentence()) }
                (self.diagram(&object, &portrait))
                (restricted(portrait.is_restricted))
            }
            (self.history_card(&object).await?)
        };
        Ok(Outcome::page(name_of(&object), body))
    }

    fn diagram(&self, object: &Object, portrait: &Portrait) -> Markup {
        let role = portrait.role;
        let nodes = |list| self.nodes(object, portrait, list);
        let flag = |is_set: bool, text: &str| html! { @if is_set { li.node.all { (text) } } };
        let holders = html! { (nodes(Relation::Users)) (nodes(Relation::UserGroups)) };
        let reach = html! {
            (flag(role.scope == Scope::Msp && !role.clients_only, "The provider itself"))
            (flag(role.all_clients, if role.scope == Scope::Msp { "All clients" } else { "Each holder's own client" }))
            (nodes(Relation::Clients)) (nodes(Relation::ExcludedClients))
            (flag(role.all_devices, "All devices"))
            (nodes(Relation::DeviceGroups)) (nodes(Relation::Devices))
            (flag(role.all_credentials, "All credential sets"))
            (nodes(Relation::CredentialSets))
        };
        let or_else = |nodes: Markup, text: &str| html! { @if nodes.0.is_empty() { li.node.none { (text) } } @else { (nodes) } };
        html! {
            div.diagram {
                div.from { h2 { "Held by" } ul { (or_else(holders, "Nobody yet")) } }
                div.through {
                    h2 { "The role" }
                    div.hub {
                        strong { bdi { (role.name) } }
                        @if let Some(text) = &role.description { small.clamp { (text) } }
                        ul { (or_else(nodes(Relation::Permissions), "No permission set")) }
                    }
                }
                div.to { h2 { "Reaches" } ul { (or_else(reach, "Nothing yet")) } }
            }
        }
    }

    fn nodes(&self, role: &Object, portrait: &Portrait, list: Relation) -> Markup {
        let entries = portrait.entries(list);
        let whole = related_to(Kind::Role)
            .into_iter()
            .find(|it| it.route == Route::Entries(list));
        html! {
            @for entry in entries.iter().take(SHOWN) {
                li.node {
                    small { @if list == Relation::ExcludedClients { "Except the client" } @else { (capitalized(singular(list.target()))) } }
                    (link(&entry.target)) (state(&entry.target))
                    @if let Some(end) = entry.expires_at { div { (self.ending(end)) } }
                    @if let Some(set) = PermissionSet::of(&entry.target) {
                        div {
                            @for action in set.actions.iter().take(ACTIONS_SHOWN) { code.action { (action) } " " }
                            @if set.actions.len() > ACTIONS_SHOWN { "…" }
                        }
                    }
                }
            }
            @if let Some(whole) = whole.filter(|_| entries.len() > SHOWN) {
                li.node { a href=(whole.address(role)) { "All " (counted(entries.len(), list.target())) } }
            }
        }
    }
}
