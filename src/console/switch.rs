//! Switches a person or a client off and on.

use std::sync::Arc;

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::widgets::{heading, trail};
use super::words::name_of;
use crate::model::{Kind, Object, Result};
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
        let is_on = self.input.text("to") == "on";
        let command = Command::update_any(kind, self.id(kind), move |object, _| match object {
            Object::User(user) => Arc::make_mut(user).active = is_on,
            Object::Client(client) => Arc::make_mut(client).activated = is_on,
            _ => {}
        });
        let written = self.session.write(command).await?;
        let notice = match (is_on, kind) {
            (true, _) => "on",
            (false, Kind::User) => "off",
            (false, _) => "saved",
        };
        Ok(Outcome::done(Address::of(&written.object, "view"), notice))
    }
}
