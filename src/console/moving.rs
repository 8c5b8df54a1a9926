//! Moves a person or a device to another tenant, after a page that says what that changes.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::widgets::{card, empty, heading, link, restricted, trail};
use super::words::{name_of, singular};
use crate::access::{TenantSet, Visible};
use crate::model::{Error, Kind, Object, Result};
use crate::service::{Command, Deed, MovePreview};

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
        // Back or a second click, after the move.
        if *object.owner() == tenant {
            return Ok(Outcome::redirect(view));
        }
        if self.is_post {
            match self
                .session
                .write(command().expecting(self.version()))
                .await
            {
                Ok(_) => return Ok(Outcome::done(view, "Moved.")),
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let preview = self.session.preview_move(command()).await?;
        let title = format!(
            "Move {} to {}?",
            name_of(&object),
            self.tenant_name(&tenant).await?
        );
        let form = html! {
            input type="hidden" name="version" value=(object.version());
            (effects(kind, &preview))
            div.buttons {
                button.primary { "Move this " (singular(kind)) }
                a.button href=(view) { "Cancel" }
            }
        };
        let keeps = match kind {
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

fn effects(kind: Kind, preview: &MovePreview) -> Markup {
    let lost = match kind {
        Kind::User => "Loses these roles",
        _ => "Is no longer reached through these roles",
    };
    let mut effects = vec![
        ("Leaves these groups", &preview.groups_left),
        (lost, &preview.roles_lost),
        ("Will be reached through these roles", &preview.roles_gained),
    ];
    effects.retain(|(_, objects)| !objects.is_empty());
    let body = html! {
        @if !effects.is_empty() {
            ul.rows { @for (effect, objects) in &effects { li { div {
                strong { (effect) }
                @for object in *objects { p { (link(object)) } }
            } } } }
        } @else if preview.restricted {
            (empty("You may not view the groups and roles that this could change."))
        } @else {
            (empty("No group or role is affected."))
        }
        (restricted(preview.restricted && !effects.is_empty()))
    };
    card("What changes", html! {}, body)
}
