//! One line of a picker: a tick, a name, and what tells it from its namesakes.

use maud::{Markup, html};

use super::choice::{Choice, Chosen};
use crate::console::call::Call;
use crate::console::roster::Roster;
use crate::console::widgets::state;
use crate::console::words::{capitalized, name_of, singular};
use crate::model::{Kind, Object};

const DURATIONS: [(&str, &str); 3] = [("24", "1 day"), ("168", "1 week"), ("", "No end")];

impl Call<'_> {
    /// A browser restores controls by their position, which after Back is another entry's. So none of
    /// them may be restored: that is what `autocomplete="off"` says.
    pub(super) fn picker_entry(
        &self,
        choice: Choice,
        entry: &Chosen,
        object: Option<&Object>,
        roster: &Roster,
        is_chosen: bool,
    ) -> Markup {
        let (name, value) = (choice.name(), &entry.value);
        let (label, remarks) = match object {
            Some(object) => (name_of(object), remarks(choice, object, roster)),
            None => (
                "Deleted, or hidden from you".to_owned(),
                format!("id {value}"),
            ),
        };
        html! {
            label.check {
                input type=(if choice.is_single() { "radio" } else { "checkbox" }) name=(name) value=(value) checked[is_chosen] autocomplete="off";
                span {
                    bdi { (label) }
                    @if let Some(object) = object { (state(object)) }
                    small { (remarks) }
                }
            }
            @if choice.has_expiry() {
                div.until {
                    label {
                        span { "Until " span.unseen { "when " (label) " holds it " } "(" (self.zone.name()) ")" }
                        input type="datetime-local" name={ "until:" (name) ":" (value) } value=(entry.until) autocomplete="off";
                    }
                    @if !entry.was.is_empty() { input type="hidden" name={ "was:" (name) ":" (value) } value=(entry.was) autocomplete="off"; }
                    @for (hours, text) in DURATIONS {
                        button.quiet.with-script type="button" data-hours=(hours) { (text) }
                    }
                }
            }
        }
    }
}

fn remarks(choice: Choice, object: &Object, roster: &Roster) -> String {
    let is_tenant = matches!(object.kind(), Kind::Partner | Kind::Client);
    let remarks = [
        (choice == Choice::Resource).then(|| capitalized(singular(object.kind()))),
        (!is_tenant).then(|| roster.tenant_of(object).to_owned()),
        roster.path_above(object).map(|it| format!("inside {it}")),
        roster.labels_for(object).remark(object),
    ];
    Vec::from_iter(remarks.into_iter().flatten()).join(" · ")
}
