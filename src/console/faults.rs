//! Puts each violation of a refused form at its field.

use maud::{Markup, html};

use super::words::sentence;
use crate::model::{Code, Error, Result, Segment, Violation};

#[derive(Default)]
pub struct Faults(pub Option<Error>);

impl Faults {
    /// Only a lost session takes a person away from what they have typed.
    pub fn of(error: Error) -> Result<Self> {
        match error.code() {
            Code::Unauthenticated => Err(error),
            _ => Ok(Self(Some(error))),
        }
    }

    /// The messages about a field, with the place of the entry if the field is a list.
    pub fn at<'a>(
        &'a self,
        field: &'a str,
    ) -> impl Iterator<Item = (Option<usize>, &'a Violation)> {
        let own = self
            .violations()
            .iter()
            .filter(move |it| field_of(it) == field);
        own.map(|violation| {
            let index = violation.path.0.iter().find_map(|it| match it {
                Segment::Index(index) => Some(*index),
                Segment::Field(_) => None,
            });
            (index, violation)
        })
    }

    /// It takes the focus, and says what is wrong unless that stands at one of `fields`.
    pub fn summary(&self, fields: &[(&str, &str)]) -> Markup {
        let is_placed = |it: &&Violation| fields.iter().any(|(name, _)| *name == field_of(it));
        let marked = fields
            .iter()
            .filter(|(name, _)| self.at(name).next().is_some());
        html! {
            @if let Some(error) = &self.0 {
                div.notice.bad role="alert" tabindex="-1" autofocus {
                    @if self.violations().is_empty() {
                        p { (messages_of(error)) }
                    } @else {
                        p { strong { "This cannot be done yet." } }
                        ul {
                            @for (name, label) in marked { li { a href={ "#" (name) } { "Correct the field " (label) } } }
                            @for other in self.violations().iter().filter(|it| !is_placed(it)) { li { (unplaced(other)) } }
                        }
                    }
                }
            }
        }
    }

    /// A labelled control. `control` is told the id of what describes it, and whether it is wrong.
    pub fn field(
        &self,
        name: &str,
        label: &str,
        hint: &str,
        control: impl FnOnce(&str, Option<&str>) -> Markup,
    ) -> Markup {
        let (notes, is_wrong) = (format!("{name}-notes"), self.at(name).next().is_some());
        html! {
            div.field {
                label for=(name) { (label) }
                (control(&notes, is_wrong.then_some("true")))
                div id=(notes) {
                    @for (_, violation) in self.at(name) { p.fault { (sentence(&violation.message)) } }
                    @if !hint.is_empty() { p.hint { (hint) } }
                }
            }
        }
    }

    pub fn input(
        &self,
        input_type: &str,
        name: &str,
        label: &str,
        value: &str,
        hint: &str,
    ) -> Markup {
        self.field(name, label, hint, |notes, invalid| html! {
            input type=(input_type) id=(name) name=(name) value=(value) autocomplete="off" aria-describedby=(notes) aria-invalid=[invalid];
        })
    }

    /// A parser drops a line break that follows the tag, so one stands there.
    pub fn textarea(&self, name: &str, label: &str, value: &str, hint: &str) -> Markup {
        self.field(name, label, hint, |notes, invalid| html! {
            textarea id=(name) name=(name) rows=(value.lines().count().clamp(2, 12)) aria-describedby=(notes) aria-invalid=[invalid] { "\n" (value) }
        })
    }

    fn violations(&self) -> &[Violation] {
        self.0.as_ref().map_or(&[], Error::violations)
    }
}

/// All that an error says. The class `refusal` has it put in plain words.
pub fn messages_of(error: &Error) -> Markup {
    html! {
        @if error.violations().is_empty() { span.refusal { (sentence(&error.to_string())) } }
        @for violation in error.violations() { (unplaced(violation)) " " }
    }
}

/// For a violation whose field the page does not have.
fn unplaced(violation: &Violation) -> Markup {
    let field = field_of(violation);
    let mut label = String::new();
    for letter in field.rsplit('.').next().unwrap_or_default().chars() {
        label.extend(letter.is_uppercase().then_some(' '));
        label.extend(letter.to_lowercase());
    }
    let label = match label.as_str() {
        "at" => "the time",
        "expires at" => "the end",
        "after" | "before" => "the page",
        "id" => "the group",
        "permissions" => "permission sets",
        "user groups" => "groups",
        "users" | "user ids" => "people",
        "device ids" => "devices",
        other => other,
    };
    let message = match label {
        "" => violation.message.clone(),
        _ => format!("{label}: {}", violation.message),
    };
    html! { span.refusal { (sentence(&message)) } }
}

/// The path up to its first index, such as `users` or `generalInfo.hostName`.
fn field_of(violation: &Violation) -> String {
    let names = violation.path.0.iter().map_while(|it| match it {
        Segment::Field(name) => Some(name.as_str()),
        Segment::Index(_) => None,
    });
    Vec::from_iter(names).join(".")
}
