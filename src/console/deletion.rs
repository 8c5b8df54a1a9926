//! Deleting, after a page that says what goes with it.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::paging::first;
use super::related::related_to;
use super::widgets::{heading, restricted, trail};
use super::words::{counted, name_of, number, singular};
use crate::access::Visible;
use crate::model::paging::Sort;
use crate::model::{Error, Fault, Kind, Object, Relation, Result};
use crate::service::{Command, Criterion, Deed, Filter, Route};

const EXAMPLES: usize = 5;

impl Call<'_> {
    pub(super) async fn delete(&self, kind: Kind) -> Result<Outcome> {
        let (object, mut faults) = (self.subject(kind).await?, Faults::default());
        let [is_plain] = self.may(&object, [Deed::Delete]).await?;
        let cascades = kind == Kind::Client && !is_plain;
        if self.is_post {
            match self.carry_out(&object, cascades).await {
                Ok(()) => return Ok(Outcome::done(self.list_as_left(kind), "Deleted.")),
                Err(error) => faults = Faults::of(error)?,
            }
        } else if !cascades {
            self.require(&object, Deed::Delete).await?;
        }
        let (name, effects) = (
            name_of(&object),
            match kind {
                Kind::Role => self
                    .impact(Command::delete_any(kind, object.id()))
                    .await
                    .unwrap_or_default(),
                _ if cascades => self.all_that_it_owns(&object).await?,
                _ => self.what_it_leaves(&object).await?,
            },
        );
        let form = html! {
            input type="hidden" name="version" value=(object.version());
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
            (faults.summary(&[("confirmation", "the confirmation")]))
            (self.form(&Address::of(&object, "delete"), "narrow", form))
        };
        Ok(Outcome::refused(title, body, faults.0))
    }

    async fn carry_out(&self, object: &Visible<Object>, cascades: bool) -> Result<()> {
        let command = match cascades {
            true if self.input.text("confirmation").trim() != name_of(object) => {
                return Err(Error::violation(
                    "confirmation",
                    Fault::Invalid,
                    "is not the client's name",
                ));
            }
            true => Command::delete_with_all_it_owns(object.typed_id()),
            false => Command::delete_any(object.kind(), object.id()),
        };
        self.session
            .write(command.expecting(self.version()))
            .await
            .map(drop)
    }

    async fn what_it_leaves(&self, object: &Visible<Object>) -> Result<Markup> {
        let (mut effects, mut is_restricted) = (Vec::new(), false);
        for list in related_to(object.kind()) {
            let page = self.related_start(object, list.route).await?;
            let total = page.total.unwrap_or_default() as usize;
            let some = counted(total, list.route.kind());
            let effect = match list.route {
                Route::Entries(Relation::UserGroupMembers) => {
                    format!("Its members stay, but no longer hold its roles: {some}")
                }
                Route::Entries(_) => {
                    format!("Its devices stay, but roles no longer cover them through it: {some}")
                }
                Route::Owners(Relation::ExcludedClients) => {
                    format!("It is taken off the exclusions of {some}")
                }
                Route::Owners(_) | Route::Children => format!("It is taken out of {some}"),
            };
            is_restricted |= page.restricted;
            effects.extend((total > 0).then(|| (effect, examples(page.items(), total))));
        }
        if object.kind() == Kind::User {
            let mut paging = first(0, Sort::default());
            paging.wants.total = true;
            let keys = Filter::new(Kind::ApiKey, [Criterion::KeyOf(object.typed_id())]);
            let total = self
                .session
                .slice(keys, &paging)
                .await?
                .total
                .unwrap_or_default() as usize;
            effects.extend((total > 0).then(|| {
                (
                    format!("Their keys are deleted: {}", number(total)),
                    String::new(),
                )
            }));
        }
        Ok(effects_card(&effects, is_restricted))
    }

    async fn all_that_it_owns(&self, client: &Visible<Object>) -> Result<Markup> {
        let preview = self
            .session
            .preview_offboarding(client.typed_id(), None, EXAMPLES)
            .await?;
        let deleted = preview
            .deleted
            .iter()
            .map(|it| (format!("Deleted: {}", counted(it.total, it.kind)), it));
        let roles = &preview.changed_roles;
        let changed = (
            format!(
                "Taken out of {} of the provider",
                counted(roles.total, Kind::Role)
            ),
            roles,
        );
        let effects = deleted.chain([changed]).filter(|(_, it)| it.total > 0);
        let effects = effects.map(|(effect, it)| (effect, examples(it.first.iter(), it.total)));
        Ok(effects_card(&Vec::from_iter(effects), preview.restricted))
    }
}

fn examples<'a>(objects: impl Iterator<Item = &'a Visible<Object>>, total: usize) -> String {
    let names = Vec::from_iter(objects.take(EXAMPLES).map(|it| name_of(it))).join(", ");
    if total > EXAMPLES {
        format!("{names}, …")
    } else {
        names
    }
}

fn effects_card(effects: &[(String, String)], is_restricted: bool) -> Markup {
    html! {
        section.card {
            div.top { h2 { "What goes with it" } }
            @if effects.is_empty() { p.empty { "Nothing else." } }
            @else { ul.rows { @for (effect, examples) in effects { li { div { (effect) small { (examples) } } } } } }
            (restricted(is_restricted))
        }
    }
}
