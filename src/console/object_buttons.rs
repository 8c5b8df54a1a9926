//! The buttons on the page of anything but a role, and the reasons for those that are missing.

use maud::{Markup, html};

use super::address::Address;
use super::call::Call;
use super::missing_buttons::MissingButtons;
use super::words::{plural, singular};
use crate::access::Visible;
use crate::model::{Kind, Object, Result};
use crate::service::Deed;

impl Call<'_> {
    pub(super) async fn object_buttons(
        &self,
        object: &Visible<Object>,
        is_suspended: bool,
    ) -> Result<(Markup, MissingButtons)> {
        let (kind, switch) = (object.kind(), switch_of(object, is_suspended));
        let switching = switch.map_or(Deed::Describe, |(.., deed)| deed);
        let [edits, mut deletes, switches] = self
            .may(object, [Deed::Describe, Deed::Delete, switching])
            .await?;
        if kind == Kind::Client && !deletes && edits {
            deletes = self.session.may_offboard(object.owner()).await?;
        }
        let gives = kind == Kind::User && !self.session.creates_in(Kind::Role).await?.is_empty();
        let can_move = matches!(kind, Kind::User | Kind::Device);
        let moves = deletes && !self.destinations_of(object).await?.is_empty();
        let buttons = html! {
            @if gives { a.button.primary href=(Address::of(object, "give")) { "Give a role" } }
            @if edits { a.button href=(Address::of(object, "edit")) { "Edit" } }
            @if moves { a.button href=(Address::of(object, "move")) { "Move" } }
            @if let Some((to, label, _)) = switch.filter(|_| switches) { (self.switch_button(object, to, label)) }
            @if deletes { a.button.danger href=(Address::of(object, "delete")) { "Delete" } }
        };

        let in_doubt = [
            (!edits).then_some(("Edit", Deed::Describe)),
            (can_move && !deletes).then_some(("Move", Deed::Delete)),
            switch
                .filter(|_| !switches)
                .map(|(_, label, deed)| (label, deed)),
            (!deletes).then_some(("Delete", Deed::Delete)),
            button_in_a_card(kind),
        ];
        let in_doubt = Vec::from_iter(in_doubt.into_iter().flatten());
        let mut missing = self.missing_buttons(object, &in_doubt).await?;
        if can_move && deletes && !moves {
            let (one, many) = (singular(kind), plural(kind));
            let reason = format!("To move a {one}, you must manage {many} in another client too.");
            missing.add("Move", reason);
        }
        if kind == Kind::User && !gives {
            let reason = self.no_right_to_manage(Kind::Role, object.owner());
            missing.add("Give a role", reason);
        }
        if let Some(group) = group_kind_of(kind) {
            let places = self.session.creates_in(group).await?;
            if !places.contains(object.owner()) {
                let reason = self.no_right_to_manage(group, object.owner());
                missing.add("Add to a group", reason);
            }
        }
        Ok((buttons, missing))
    }
}

/// The state that its switch leads to, the switch's label, and its deed.
fn switch_of(object: &Object, is_suspended: bool) -> Option<(&'static str, &'static str, Deed)> {
    Some(match object {
        Object::User(it) if it.active => ("off", "Switch off", Deed::Deactivate),
        Object::User(_) if is_suspended => ("resumed", "Switch on", Deed::Describe),
        Object::User(_) => ("on", "Switch on", Deed::Describe),
        Object::Client(it) if it.activated => ("off", "Deactivate", Deed::Deactivate),
        Object::Client(_) => ("on", "Activate", Deed::Activate),
        _ => return None,
    })
}

fn button_in_a_card(kind: Kind) -> Option<(&'static str, Deed)> {
    match kind {
        Kind::User => Some(("Issue a key", Deed::Create(Kind::ApiKey))),
        Kind::UserGroup => Some(("Add people", Deed::Assign(None))),
        Kind::DeviceGroup => Some(("Add devices", Deed::Assign(None))),
        _ => None,
    }
}

fn group_kind_of(member: Kind) -> Option<Kind> {
    match member {
        Kind::User => Some(Kind::UserGroup),
        Kind::Device => Some(Kind::DeviceGroup),
        _ => None,
    }
}
