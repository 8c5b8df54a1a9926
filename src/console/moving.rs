//! Moves a person or a device to another tenant, after a page that says what that changes.

use maud::html;

use super::address::Address;
use super::call::{Call, Outcome};
use super::effects::reviewed_fields;
use super::faults::Faults;
use super::widgets::{heading, trail};
use super::words::{name_of, singular};
use crate::access::{TenantSet, Visible};
use crate::model::{Error, Kind, Object, Result};
use crate::service::{Command, Deed};

impl Call<'_> {
    /// The other tenants in which the caller may create it, if it is of a kind that moves.
    pub(super) async fn destinations_of(&self, object: &Object) -> Result<TenantSet> {
        if !matches!(object.kind(), Kind::User | Kind::Device) {
            return Ok(TenantSet::default());
        }
        let allowed = self.session.creates_in(object.kind()).await?;
        Ok(allowed.with(object.owner(), false))
    }

    pub(super) async fn move_to_tenant(&self, kind: Kind) -> Result<Outcome> {
        let (object, mut faults) = (self.subject(kind).await?, Faults::default());
        let Some(tenant) = self.chosen_tenant() else {
            return self.choose_destination(&object).await;
        };
        let view = Address::of(&object, "view");
        let command = || Command::move_to(kind, object.id(), tenant.clone());
        // Back, after the move.
        if *object.owner() == tenant {
            return Ok(Outcome::redirect(view));
        }
        if self.was_reviewed() {
            match self.write_as_reviewed(command()).await {
                Ok(()) => return Ok(Outcome::done(view, "Moved.")),
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let effect = self.session.effect_of(command()).await?;
        let title = format!(
            "Move {} to {}?",
            name_of(&object),
            self.tenant_name(&tenant).await?
        );
        let form = html! {
            (reviewed_fields(&object, &effect))
            (self.effect_card("What changes", "No group or role is affected.", &object, &effect))
            div.buttons {
                button.primary { "Move this " (singular(kind)) }
                a.button href=(view) { "Cancel" }
            }
        };
        let keeps = match kind {
            Kind::User if object.id() == self.viewer.user.id() => {
                "This is you. You are signed out, and hold no role there at first."
            }
            Kind::User => {
                "They keep their history and keys, are signed out, and hold no role there at first."
            }
            _ => "It keeps its history.",
        };
        let body = html! {
            (heading(trail(kind, Some(&object)), &title, html! { (keeps) }, html! {}))
            (faults.summary(&[]))
            (self.form(&Address::of(&object, "move").with("tenant", tenant.as_str()), "narrow", form))
        };
        Ok(Outcome::refused(title, body, faults.0))
    }

    async fn choose_destination(&self, object: &Visible<Object>) -> Result<Outcome> {
        self.require(object, Deed::Delete).await?;
        let (kind, allowed) = (object.kind(), self.destinations_of(object).await?);
        if allowed.is_empty() {
            let message = format!("you may not create a {} anywhere else", singular(kind));
            return Err(Error::Forbidden(message));
        }
        let title = format!("Where does {} move to?", name_of(object));
        let body = html! {
            (heading(trail(kind, Some(object)), &title, html! {}, html! {}))
            (self.tenant_choices(kind, &allowed, &Address::of(object, "move")).await?)
        };
        Ok(Outcome::page(title, body))
    }
}
