//! Switches a person or a client off and on. A person is suspended, so that no sync undoes it.

use std::slice;

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::confirm::Question;
use super::faults::Faults;
use super::widgets::card;
use super::words::name_of;
use crate::access::Visible;
use crate::model::{AnyId, Client, Entity, Kind, Object, Result, Suspension, User};
use crate::service::{Command, Deed};

fn is_on(to: &str) -> bool {
    matches!(to, "on" | "resumed")
}

impl Call<'_> {
    pub(super) fn switch_button(&self, object: &Object, to: &str, label: &str) -> Markup {
        let action = Address::of(object, "switch").with("to", to);
        match to == "off" && self.asks_before_switching_off(object.kind(), &object.id()) {
            true => html! { a.button href=(action) { (label) } },
            false => self.form(&action, "inline", html! { button { (label) } }),
        }
    }

    /// A leaver is switched off in one step, since that is often urgent.
    fn asks_before_switching_off(&self, kind: Kind, id: &AnyId) -> bool {
        kind == Kind::Client || *id == self.viewer.user.id()
    }

    async fn confirm_switch(&self, kind: Kind) -> Result<Outcome> {
        let object = self.subject(kind).await?;
        self.session.effect_of(self.switching(kind, "off")).await?;
        let (verb, warning) = match kind {
            Kind::Client if object.owner() == self.viewer.user.owner() => (
                "Deactivate",
                "You and all of its other people lose your roles and are signed out. Only the provider can undo this.",
            ),
            Kind::Client => (
                "Deactivate",
                "All of its people lose their roles and are signed out. Only the provider can undo this.",
            ),
            _ if object.id() == self.viewer.user.id() => (
                "Switch off",
                "This is you. You lose your roles and are signed out. Only another administrator can undo this.",
            ),
            _ => ("Switch off", "They lose their roles and are signed out."),
        };
        Ok(self.ask_first(Question {
            title: format!("{verb} {}?", name_of(&object)),
            warning: html! { (warning) },
            verb,
            action: Address::of(&object, "switch").with("to", "off"),
            back: Address::of(&object, "view"),
        }))
    }

    fn switching(&self, kind: Kind, to: &str) -> Command {
        switching(kind, self.id(kind), to, self.input.get("reason"))
    }

    /// It changes nothing else, so it needs no version.
    pub(super) async fn switch(&self, kind: Kind) -> Result<Outcome> {
        let to = self.input.text("to");
        let is_on = is_on(to);
        let asks_first = !is_on && self.asks_before_switching_off(kind, &self.id(kind));
        if !self.is_post || asks_first && !self.is_confirmed() {
            return self.confirm_switch(kind).await;
        }
        let command = self.switching(kind, to);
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

/// `to` is `off`, `on` or `resumed`.
pub fn switching(kind: Kind, id: AnyId, to: &str, reason: Option<&str>) -> Command {
    let is_on = is_on(to);
    match (kind, to) {
        (Kind::User, "resumed") => Command::resume(id.cast()),
        (Kind::User, "on") => Command::update(id.cast(), |it: &mut User, _| it.active = true),
        (Kind::User, _) => Command::suspend(id.cast(), reason.map(Into::into)),
        _ => Command::update(id.cast(), move |it: &mut Client, _| it.activated = is_on),
    }
}
