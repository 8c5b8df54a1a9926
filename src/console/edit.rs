//! The form that creates or changes anything but a role.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::fields::{Control, Field, edit, fields_of, texts_of};
use super::picker::{Choice, Chosen, Context, Picker};
use super::widgets::{checkbox, heading, trail};
use super::words::{name_of, singular};
use crate::access::Visible;
use crate::model::{AnyId, Error, Kind, Object, Result};
use crate::service::{Command, Deed};

impl Call<'_> {
    pub(super) async fn create(&self, kind: Kind) -> Result<Outcome> {
        let tenant = match self.place_for(kind).await? {
            Ok(tenant) => tenant,
            Err(choice) => return Ok(choice),
        };
        let mut blank = Object::blank(kind, &AnyId::default(), &tenant);
        blank.set_scope(self.chosen_scope(&tenant));
        let mut faults = Faults::default();
        if self.is_saving() {
            let write = async {
                let command =
                    Command::create_any(kind, tenant.clone(), edit(&blank, &self.typed(kind))?);
                self.session.write(command).await
            };
            match write.await {
                Ok(written) => {
                    return Ok(Outcome::done(
                        Address::of(&written.object, "view"),
                        "Created.",
                    ));
                }
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let title = format!("New {}", singular(kind));
        let action = Address::new(kind)
            .with("tenant", tenant.as_str())
            .keeping(&self.input, &["scope"]);
        let form = self
            .edit_form(&blank, None, &faults, &action, &Address::list(kind))
            .await?;
        let place = html! { "In " bdi { (self.tenant_name(&tenant).await?) } };
        let body = html! { (heading(trail(kind, None), &title, place, html! {})) (form) };
        Ok(Outcome::refused(title, body, faults.0))
    }

    pub(super) async fn update(&self, kind: Kind) -> Result<Outcome> {
        let (object, mut faults) = (self.subject(kind).await?, Faults::default());
        let view = Address::of(&object, "view");
        if self.is_post && self.version() != Some(object.version()) {
            faults = Faults::of(changed_meanwhile(kind))?;
        } else if self.is_saving() {
            let write = async {
                let command =
                    Command::update_any(kind, object.id(), edit(&object, &self.typed(kind))?);
                self.session
                    .write(command.touching([]).expecting(self.version()))
                    .await
            };
            match write.await {
                Ok(_) => return Ok(Outcome::done(view, "Saved.")),
                Err(error) => faults = Faults::of(error)?,
            }
        } else if !self.is_post {
            self.require(&object, Deed::Describe).await?;
        }
        let title = format!("Edit {}", name_of(&object));
        let form = self
            .edit_form(
                &object,
                Some(&object),
                &faults,
                &Address::of(&object, "edit"),
                &view,
            )
            .await?;
        let body =
            html! { (heading(trail(kind, Some(&object)), &title, html! {}, html! {})) (form) };
        Ok(Outcome::refused(title, body, faults.0))
    }

    /// Set if the form that was sent had been opened before the object's latest change. The form that
    /// comes back has the new version, so this must be said whatever else is wrong.
    pub(super) fn conflict_over(&self, stored: Option<&Visible<Object>>) -> Faults {
        let stale = stored.filter(|it| self.is_post && self.version() != Some(it.version()));
        Faults(stale.map(|it| changed_meanwhile(it.kind())))
    }

    /// Without a script, a picker's search sends the form too.
    pub(super) fn is_saving(&self) -> bool {
        self.is_post && self.input.text("step") != "search"
    }

    fn typed(&self, kind: Kind) -> Vec<String> {
        fields_of(kind)
            .iter()
            .map(|it| self.input.text(it.name).to_owned())
            .collect()
    }

    async fn edit_form(
        &self,
        start: &Object,
        stored: Option<&Visible<Object>>,
        faults: &Faults,
        action: &Address,
        back: &Address,
    ) -> Result<Markup> {
        let (fields, old) = (fields_of(start.kind()), texts_of(start)?);
        let texts = if self.is_post {
            self.typed(start.kind())
        } else {
            old.clone()
        };
        let is_stale = self.conflict_over(stored).0.is_some();
        let mut controls = Vec::new();
        for ((field, text), old) in fields.iter().zip(&texts).zip(&old) {
            controls.push(self.control(start, field, text, faults).await?);
            if is_stale && text != old {
                let old = if old.is_empty() { "(nothing)" } else { old };
                controls
                    .push(html! { p.theirs { (field.label) " is now saved as: " bdi { (old) } } });
            }
        }
        let labels = Vec::from_iter(fields.iter().map(|it| (it.name, it.label)));
        let form = html! {
            // Enter in a field presses the first button, which must not be a picker's.
            button hidden {}
            @if let Some(stored) = stored { input type="hidden" name="version" value=(stored.version()); }
            div.card.padded { @for control in controls { (control) } }
            div.buttons { button.primary { "Save" } a.button href=(back) { "Cancel" } }
        };
        Ok(html! { (faults.summary(&labels)) (self.form(action, "narrow", form)) })
    }

    async fn control(
        &self,
        object: &Object,
        field: &Field,
        text: &str,
        faults: &Faults,
    ) -> Result<Markup> {
        let Field {
            name,
            label,
            hint,
            control,
        } = *field;
        let is_own_login = name == "loginName" && object.id() == self.viewer.user.id();
        Ok(match control {
            _ if is_own_login && !self.viewer.is_full_administrator => faults.field(
                name,
                label,
                "Another administrator can change this.",
                |notes, _| {
                    html! {
                        input id=(name) name=(name) value=(text) readonly aria-describedby=(notes);
                    }
                },
            ),
            Control::Required | Control::Line | Control::Number => {
                faults.input("text", name, label, text, hint)
            }
            Control::Lines | Control::Actions => faults.textarea(name, label, text, hint),
            Control::Flag => checkbox(name, label, !text.is_empty(), hint),
            Control::Parent => {
                let chosen = Some(text.to_owned()).filter(|it| !it.is_empty());
                let chosen = chosen.map(|value| Chosen {
                    value,
                    ..Chosen::default()
                });
                let context = &Context::within(object.owner());
                let chosen = chosen.as_slice();
                self.picker(Picker {
                    choice: Choice::Parent,
                    label,
                    chosen,
                    context,
                    faults,
                })
                .await?
            }
        })
    }
}

fn changed_meanwhile(kind: Kind) -> Error {
    Error::Conflict(format!(
        "someone else has changed this {} since you opened it, so nothing was saved. What you entered is still here. \
         Saving it now replaces their change",
        singular(kind)
    ))
}
