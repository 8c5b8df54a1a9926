//! Saves the form of anything but a role, once the person has seen all that they should.

use std::collections::BTreeSet;

use maud::{Markup, html};

use super::address::Address;
use super::call::Call;
use super::fields::{Control, Entry, actions_in};
use super::widgets::card;
use crate::model::{Kind, Object, Result, digest_of};
use crate::service::{Command, Effect};

pub enum Progress {
    Saved(Address),
    /// What to read first, with the button that saves.
    Held(Markup),
}

impl Call<'_> {
    /// `is_reviewed` holds the form back even if there is nothing to warn of.
    pub(super) async fn save(
        &self,
        start: &Object,
        entries: &[Entry],
        is_reviewed: bool,
        command: impl Fn() -> Result<Command>,
    ) -> Result<Progress> {
        let effect = self.session.effect_of(command()?).await?;
        let (expected, warnings) = (effect.digest(), self.warnings(start, entries).await?);
        let typed = digest_of(entries.iter().map(|it| &it.text));
        let shown = format!("{typed}{}", digest_of(warnings.iter().chain([&expected])));
        let (reviewed, is_save) = (
            self.input.text("reviewed"),
            self.input.text("step") == "save",
        );
        if is_save && reviewed == shown || !is_reviewed && warnings.is_empty() {
            let write = command()?.expecting_effect(&expected);
            let written = self.session.write(write).await?;
            return Ok(Progress::Saved(Address::of(&written.object, "view")));
        }
        Ok(Progress::Held(html! {
            div.review {
                input type="hidden" name="reviewed" value=(shown);
                @if is_save && reviewed.starts_with(&typed) {
                    p.notice.bad role="alert" { "What this would do has changed since it was shown, so nothing was saved." }
                }
                @if !warnings.is_empty() {
                    div.notice.warning role="alert" {
                        p { strong { "Nothing is saved yet. Is this what you meant?" } }
                        ul { @for warning in &warnings { li { bdi { (warning) } } } }
                    }
                }
                @if is_reviewed { (self.review_of(start, entries, &effect)) }
                div.buttons {
                    button.primary[is_reviewed] name="step" value="save" { @if warnings.is_empty() { "Save" } @else { "Save anyway" } }
                }
            }
        }))
    }

    fn review_of(&self, set: &Object, entries: &[Entry], effect: &Effect) -> Markup {
        let changed = Vec::from_iter(entries.iter().filter(|it| it.is_change()));
        let changes = html! {
            @if changed.is_empty() { p.empty { "You have changed nothing." } }
            @else { dl { @for entry in &changed { dt { (entry.field.label) } dd { (difference(entry)) } } } }
        };
        html! {
            (card("What changes", html! {}, changes))
            @if changed.iter().any(|it| it.field.control == Control::Actions) {
                (self.effect_card("Whom it bears on", "No role uses it, so nobody gains or loses anything.", set, effect))
            } @else {
                p { "Its actions stay the same, and so does everyone's access." }
            }
        }
    }
}

/// An edit of a permission set changes every role that uses it.
pub fn is_reviewed(kind: Kind) -> bool {
    kind == Kind::PermissionSet
}

fn difference(entry: &Entry) -> Markup {
    let [old, new] = [&entry.stored, &entry.text].map(|text| match entry.field.control {
        Control::Actions => actions_in(text),
        _ => BTreeSet::from_iter(Some(text.trim()).filter(|it| !it.is_empty())),
    });
    html! {
        @for gone in old.difference(&new) { span.unseen { "Removed: " } del { bdi { (gone) } } " " }
        @for added in new.difference(&old) { ins { bdi { (added) } } " " }
    }
}
