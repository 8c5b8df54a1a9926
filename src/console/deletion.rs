//! Deleting, after a page that says what goes with it.

use maud::html;

use super::address::Address;
use super::call::{Call, Outcome};
use super::effects::reviewed_fields;
use super::faults::Faults;
use super::widgets::{heading, trail};
use super::words::{name_of, singular};
use crate::model::spacing::look_of;
use crate::model::{Error, Fault, Kind, Object, Result};
use crate::service::{Command, Deed, Effect};

impl Call<'_> {
    pub(super) async fn delete(&self, kind: Kind) -> Result<Outcome> {
        let (object, mut faults) = (self.subject(kind).await?, Faults::default());
        let cascades = kind == Kind::Client && self.may(&object, [Deed::Delete]).await? == [false];
        let command = || match cascades {
            true => Command::delete_with_all_it_owns(object.typed_id()),
            false => Command::delete_any(kind, object.id()),
        };
        if self.was_reviewed() {
            let delete = async {
                if cascades {
                    self.require_name_of(&object)?;
                }
                self.write_as_reviewed(command()).await
            };
            match delete.await {
                Ok(()) => return Ok(Outcome::done(self.list_as_left(kind), "Deleted.")),
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let (name, effect) = (name_of(&object), self.session.effect_of(command()).await?);
        // The page that comes back expects the new effect, so this must be said whatever else is wrong.
        if self.was_reviewed() && self.input.text("reviewed") != effect.digest() {
            faults = Faults::of(Effect::has_changed())?;
        }
        let effects = match kind {
            Kind::Role => self.impact(command()).await?,
            _ => self.effect_card("What goes with it", "Nothing else.", &object, &effect),
        };
        let is_own = match kind {
            Kind::User => object.id() == self.viewer.user.id(),
            Kind::Client => object.owner() == self.viewer.user.owner(),
            _ => false,
        };
        let form = html! {
            (reviewed_fields(&object, &effect))
            @if is_own { p.notice.warning { "This deletes you too. You are signed out, and cannot sign in again." } }
            (effects)
            @if cascades { div.card.padded { (faults.input("text", "confirmation", &format!("Type {name} to confirm"), "", "")) } }
            div.buttons {
                button.primary.danger { "Delete this " (singular(kind)) }
                a.button href=(Address::of(&object, "view")) { "Cancel" }
            }
        };
        let title = format!("Delete {name}?");
        let body = html! {
            (heading(trail(kind, Some(&object)), &title, html! { "This cannot be undone. Its history stays." }, html! {}))
            (faults.summary(&[("confirmation", "for the confirmation")]))
            (self.form(&Address::of(&object, "delete"), "narrow", form))
        };
        Ok(Outcome::refused(title, body, faults.0))
    }

    fn require_name_of(&self, client: &Object) -> Result<()> {
        if look_of(self.input.text("confirmation")) == look_of(&name_of(client)) {
            return Ok(());
        }
        let message = "is not the client's name";
        Err(Error::violation("confirmation", Fault::Invalid, message))
    }
}
