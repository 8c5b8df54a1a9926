//! Switches a person or a client off and on. A person is suspended, so that no sync undoes it.

use std::slice;

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::widgets::{card, heading, trail};
use super::words::name_of;
use crate::access::Visible;
use crate::model::{Client, Entity, Kind, Object, Result, Suspension, User};
use crate::service::{Command, Deed};

impl Call<'_> {
    /// A leaver is switched off in one step, since that is often urgent. What could lock the caller
    /// out asks first.
    pub(super) fn switch_button(&self, object: &Object, to: &str, label: &str) -> Markup {
        let action = Address::of(object, "switch").with("to", to);
        let asks_first = object.kind() == Kind::Client || object.id() == self.viewer.user.id();
        match to == "off" && asks_first {
            true => html! { a.button href=(action) { (label) } },
            false => self.form(&action, "inline", html! { button { (label) } }),
        }
    }

    pub(super) async fn confirm_switch(&self, kind: Kind) -> Result<Outcome> {
        let object = self.subject(kind).await?;
        self.require(&object, Deed::Deactivate).await?;
        let (verb, effect) = match kind {
            Kind::Client => (
                "Deactivate",
                "All of its people lose their roles and are signed out. Only the provider can undo this.",
            ),
            _ => (
                "Switch off",
                "They lose their roles and are signed out. Only another administrator can undo this.",
            ),
        };
        let title = format!("{verb} {}?", name_of(&object));
        let buttons = html! {
            div.buttons { button.primary.danger { (verb) } a.button href=(Address::of(&object, "view")) { "Cancel" } }
        };
        let body = html! {
            (heading(trail(kind, Some(&object)), &title, html! {}, html! {}))
            p.notice.warning.narrow { (effect) }
            (self.form(&Address::of(&object, "switch").with("to", "off"), "narrow", buttons))
        };
        Ok(Outcome::page(title, body))
    }

    /// It changes nothing else, so it needs no version.
    pub(super) async fn switch(&self, kind: Kind) -> Result<Outcome> {
        let (id, to) = (self.id(kind), self.input.text("to"));
        let is_on = matches!(to, "on" | "resumed");
        let command = match (kind, to) {
            (Kind::User, "resumed") => Command::resume(id.cast()),
            (Kind::User, "on") => Command::update(id.cast(), |it: &mut User, _| it.active = true),
            (Kind::User, _) => {
                Command::suspend(id.cast(), self.input.get("reason").map(Into::into))
            }
            _ => Command::update(id.cast(), move |it: &mut Client, _| it.activated = is_on),
        };
        let written = self.session.write(command).await?;
        let notice = match (User::of(&written.object), is_on) {
            (Some(user), true) if !user.active => "Saved, but they are still switched off.",
            (Some(_), false) => {
                "Switched off. They hold no role now, and their keys and sessions no longer work."
            }
            (_, true) => "Switched on.",
            (None, false) => "Saved.",
        };
        Ok(Outcome::done(Address::of(&written.object, "view"), notice))
    }

    pub(super) async fn suspension_of(&self, user: &Visible<Object>) -> Result<Option<Suspension>> {
        let mut found = self.session.suspensions(slice::from_ref(user)).await?;
        Ok(found.pop().flatten())
    }

    /// Says why a person is off, and what could bring them back.
    pub(super) async fn switched_off_card(
        &self,
        user: &Visible<Object>,
        suspension: Option<&Suspension>,
    ) -> Result<Markup> {
        if User::of(user).is_none_or(|it| it.active) {
            return Ok(html! {});
        }
        let [may_suspend] = self.may(user, [Deed::Deactivate]).await?;
        let reason = suspension.and_then(|it| it.reason.as_deref());
        let form = html! {
            (Faults::default().input("text", "reason", "Reason", reason.unwrap_or_default(), ""))
            button { @if suspension.is_some() { "Save the reason" } @else { "Suspend" } }
        };
        let body = html! {
            div.padded {
                @if suspension.is_some() {
                    p { "They are suspended. No directory or file can switch them on again." }
                } @else {
                    p { "They are inactive, but not suspended. A directory or a file can switch them on again." }
                }
                @if may_suspend { (self.form(&Address::of(user, "switch").with("to", "off"), "filters", form)) }
                @else if let Some(reason) = reason { p { "Reason: " bdi { (reason) } } }
            }
        };
        Ok(html! { (card("Switched off", html! {}, body)) (self.issued_keys_card(user).await?) })
    }
}
