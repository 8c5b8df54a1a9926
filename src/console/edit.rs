//! The form that creates or changes anything but a role.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::fields::{Control, Entry, Field, edit, entries_of};
use super::picker::{Choice, Chosen, Context, Picker};
use super::saving::{Progress, is_reviewed};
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
        let entries = entries_of(&blank, self.is_post.then_some(&self.input))?;
        let (mut faults, mut review) = (Faults::default(), None);
        if self.is_saving() {
            let command = || {
                Ok(Command::create_any(
                    kind,
                    tenant.clone(),
                    edit(&blank, &entries)?,
                ))
            };
            match self.save(&blank, &entries, false, command).await {
                Ok(Progress::Saved(page)) => return Ok(Outcome::done(page, "Created.")),
                Ok(Progress::Held(shown)) => review = Some(shown),
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let title = format!("New {}", singular(kind));
        let action = Address::new(kind)
            .with("tenant", tenant.as_str())
            .keeping(&self.input, &["scope"]);
        let fields = self
            .edit_fields(&blank, None, &entries, &faults, review)
            .await?;
        let form = html! { (summary(&faults, &entries)) (self.form(&action, "narrow", fields)) };
        let place = html! { "In " bdi { (self.tenant_name(&tenant).await?) } };
        let body = html! { (heading(trail(kind, None), &title, place, html! {})) (form) };
        Ok(Outcome::refused(title, body, faults.0))
    }

    pub(super) async fn update(&self, kind: Kind) -> Result<Outcome> {
        let object = self.subject(kind).await?;
        let entries = entries_of(&object, self.is_post.then_some(&self.input))?;
        let (mut faults, mut review) = (self.conflict_over(Some(&object)), None);
        if faults.0.is_some() {
            if self.is_saving() && !entries.iter().any(Entry::is_change) {
                let notice = "There was nothing to save: it already has all that you changed.";
                return Ok(Outcome::done(Address::of(&object, "view"), notice));
            }
        } else if self.is_saving() {
            let command = || {
                let command = Command::update_any(kind, object.id(), edit(&object, &entries)?);
                Ok(command.touching([]).expecting(self.version()))
            };
            match self
                .save(&object, &entries, is_reviewed(kind), command)
                .await
            {
                Ok(Progress::Saved(page)) => return Ok(Outcome::done(page, "Saved.")),
                Ok(Progress::Held(shown)) => review = Some(shown),
                Err(error) => faults = Faults::of(error)?,
            }
        } else if !self.is_post {
            self.require(&object, Deed::Describe).await?;
        }
        let title = format!("Edit {}", name_of(&object));
        let fields = self
            .edit_fields(&object, Some(&object), &entries, &faults, review)
            .await?;
        let body = html! {
            (heading(trail(kind, Some(&object)), &title, html! {}, html! {}))
            (summary(&faults, &entries))
            (self.form(&Address::of(&object, "edit"), "narrow", fields))
        };
        Ok(Outcome::refused(title, body, faults.0))
    }

    /// Set if the form that was sent had been opened before the object's latest change. The form that
    /// comes back has the new version, so this must be said whatever else is wrong.
    fn conflict_over(&self, stored: Option<&Visible<Object>>) -> Faults {
        let stale = stored.filter(|it| self.is_post && self.version() != Some(it.version()));
        Faults(stale.map(|it| changed_meanwhile(it.kind())))
    }

    /// Without a script, a picker's search sends the form too.
    pub(super) fn is_saving(&self) -> bool {
        self.is_post && self.input.text("step") != "search"
    }

    async fn edit_fields(
        &self,
        start: &Object,
        stored: Option<&Visible<Object>>,
        entries: &[Entry],
        faults: &Faults,
        review: Option<Markup>,
    ) -> Result<Markup> {
        let is_stale = self.conflict_over(stored).0.is_some();
        let mut controls = Vec::new();
        for entry in entries {
            controls.push(
                self.control(start, entry.field, &entry.text, faults)
                    .await?,
            );
            if is_stale && entry.has_moved_on {
                controls.push(self.their_change(entry).await?);
            }
        }
        let back = stored.map_or_else(|| Address::list(start.kind()), |it| Address::of(it, "view"));
        let is_reviewed = stored.is_some() && is_reviewed(start.kind());
        let is_main = !is_reviewed || review.is_none();
        Ok(html! {
            // Enter in a field presses the first button, which must not be a picker's, nor pass a review.
            button hidden {}
            @if let Some(stored) = stored {
                input type="hidden" name="version" value=(stored.version());
                @for entry in entries { input type="hidden" name=(entry.field.original()) value=(entry.stored); }
            }
            @if let Some(review) = review { (review) }
            div.card.padded { @for control in controls { (control) } }
            div.buttons {
                button.primary[is_main] { @if is_reviewed { "Review the changes" } @else { "Save" } }
                a.button href=(back) { "Cancel" }
            }
        })
    }

    async fn their_change(&self, entry: &Entry) -> Result<Markup> {
        let label = entry.field.label;
        if !entry.is_change() {
            return Ok(html! { p.theirs { (label) " has been changed meanwhile, and stays so." } });
        }
        let saved = match (entry.field.control, entry.stored.as_str()) {
            (Control::Flag, "") => "No".to_owned(),
            (Control::Flag, _) => "Yes".to_owned(),
            (_, "") => "(nothing)".to_owned(),
            (Control::Parent, id) => {
                let found = self
                    .session
                    .objects(Kind::DeviceGroup, &[id.into()])
                    .await?;
                let name = found.values().next().map(|it| name_of(it));
                name.unwrap_or_else(|| "a group that you may not view".to_owned())
            }
            (_, text) => text.to_owned(),
        };
        Ok(html! { p.theirs { (label) " is now saved as: " bdi { (saved) } } })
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

fn summary(faults: &Faults, entries: &[Entry]) -> Markup {
    let labels = entries.iter().map(|it| (it.field.name, it.field.label));
    faults.summary(&Vec::from_iter(labels))
}

fn changed_meanwhile(kind: Kind) -> Error {
    Error::Conflict(format!(
        "someone else has changed this {} since you opened it, so nothing was saved. What you entered is still here. \
         Saving it now changes only the fields that you changed",
        singular(kind)
    ))
}
