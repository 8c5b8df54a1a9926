//! May this person do this here, now or on that date?

use maud::{Markup, html};

use super::call::{Call, Outcome};
use super::faults::Faults;
use super::picker::{Choice, Context, Picker};
use super::verdict::Question;
use super::widgets::heading;
use crate::model::{Action, Error, Fault, Result, Violations};

const SUGGESTIONS: usize = 200;
const LABELS: [(&str, &str); 4] = [
    ("person", "Person"),
    ("action", "Action"),
    ("resource", "Resource"),
    ("at", "When"),
];

impl Call<'_> {
    pub(super) async fn check(&self) -> Result<Outcome> {
        let (mut answer, mut faults) = (html! {}, Faults::default());
        if self.input.text("step") == "check" {
            match self.answer_to_form().await {
                Ok(verdict) => answer = verdict,
                Err(error) => faults = Faults::of(self.in_plain_words(error))?,
            }
        }
        let (context, mut pickers) = (&Context::within(self.partner()), Vec::new());
        for (choice, label) in [(Choice::Person, "Person"), (Choice::Resource, "Resource")] {
            let chosen = &self.chosen(choice);
            pickers.push(
                self.picker(Picker {
                    choice,
                    label,
                    chosen,
                    context,
                    faults: &faults,
                })
                .await?,
            );
        }
        let known = self.session.actions_in_use(None, "", self.budget).await?;
        let action = faults.field("action", "Action", "Such as devices:view or scripts:run.", |notes, invalid| html! {
            input #action name="action" value=(self.input.text("action")) list="actions" autocomplete="off" aria-describedby=(notes) aria-invalid=[invalid];
            datalist #actions { @for action in known.iter().take(SUGGESTIONS) { option value=(action) {} } }
        });
        let body = html! {
            (heading(html! {}, "Check", html! { "May this person do this here?" }, html! {}))
            (faults.summary(&LABELS))
            (answer)
            form novalidate {
                button hidden name="step" value="check" {}
                input type="hidden" name="zone" value=(self.zone.name());
                div.card.padded.question {
                    @for picker in pickers { (picker) }
                    (action)
                    @if self.viewer.audits {
                        (faults.input("datetime-local", "at", &format!("When ({})", self.zone.name()), self.input.text("at"),
                            "Leave it empty for now. With a date, the searches find what there was then."))
                    }
                }
                div.buttons { button.primary name="step" value="check" { "Check" } }
            }
        };
        Ok(Outcome::refused("Check", body, faults.0))
    }

    async fn answer_to_form(&self) -> Result<Markup> {
        let (person, typed) = (self.input.get("person"), self.input.text("action").trim());
        let resource = Choice::Resource.read(self.input.text("resource"));
        let (Some(person), Some((kind, id)), Ok(action)) =
            (person, resource.clone(), Action::parse(typed))
        else {
            let mut violations = Violations::default();
            let missing = [
                ("person", person.is_none()),
                ("resource", resource.is_none()),
            ];
            missing
                .into_iter()
                .filter(|it| it.1)
                .for_each(|it| violations.add(it.0, Fault::Required, "choose one"));
            Action::parse(typed)
                .err()
                .into_iter()
                .for_each(|why| violations.add("action", Fault::Invalid, why));
            return Err(Error::Violations(violations));
        };
        let question = Question {
            person: person.into(),
            action,
            kind,
            id,
        };
        self.verdict(&question).await
    }
}
