//! Gives a person back a form that they filled in during an earlier session. Nothing is written
//! until they send it again.

use futures_util::FutureExt;
use maud::{Markup, html};

use super::address::{Address, slug};
use super::call::{Answer, Call, Outcome};
use super::input::Input;
use super::sign_in::hidden_fields;
use super::widgets::heading;
use super::words::{LISTED, name_of};
use crate::model::{Kind, Result};

/// What can be typed beside a button that has no page of its own.
const TYPED: [(&str, &str); 3] = [
    ("name", "Name"),
    ("reason", "Reason"),
    ("expiresAt", "Ends"),
];

impl Call<'_> {
    /// `form` has the fields of the request's body.
    pub async fn restore(mut self, form: Input) -> Result<Answer> {
        self.session = self.session.read_only();
        self.write_once();
        if let Some(repeat) = self.session.repeat().await? {
            return self.answer_with(self.outcome_of(&repeat).await).await;
        }
        let (section, page) = self.path.split_once('/').unwrap_or((self.path, ""));
        let kind = LISTED.into_iter().find(|it| slug(*it) == section);
        let outcome = match (kind, section, page) {
            // This step shows a form as it was sent.
            (Some(_), _, "new" | "edit" | "add") => {
                self.input.set("step", "search");
                self.route().await
            }
            // These fill themselves in from the request's fields when they are opened.
            (Some(_), _, "delete" | "move" | "issue-key" | "end" | "selected")
            | (_, "provisioning", "new" | "revoke") => {
                self.is_post = false;
                self.route().await
            }
            _ => self.ask_to_send_again(kind, page, form).boxed().await,
        };
        self.answer_with(outcome.map(with_reminder)).await
    }

    async fn ask_to_send_again(
        &self,
        kind: Option<Kind>,
        page: &str,
        mut form: Input,
    ) -> Result<Outcome> {
        let subject = match kind.filter(|_| self.input.get("id").is_some()) {
            Some(kind) => Some(self.subject(kind).await?),
            None => None,
        };
        let title = match &subject {
            Some(subject) => self.question(subject.kind(), page, &name_of(subject)),
            None => "Send your form again?".to_owned(),
        };
        let back = match (&subject, kind) {
            (Some(subject), _) => Address::of(subject, "view"),
            (None, Some(kind)) => Address::list(kind),
            (None, None) => Address::to(""),
        };
        // Not `Call::form`: with its own one-time field, a form that was already carried out stays a repeat.
        form.set("token", &self.token);
        let body = html! {
            (heading(html! {}, &title, html! {}, html! {}))
            form.narrow method="post" action=(self.address) {
                (hidden_fields(&form))
                (typed(&form))
                div.buttons { button.primary { "Confirm" } a.button href=(back) { "Cancel" } }
            }
        };
        Ok(Outcome::page(title, body))
    }

    fn question(&self, kind: Kind, page: &str, name: &str) -> String {
        match (page, kind, self.input.text("to")) {
            ("switch", Kind::Client, "on" | "resumed") => format!("Activate {name}?"),
            ("switch", Kind::Client, _) => format!("Deactivate {name}?"),
            ("switch", _, "on" | "resumed") => format!("Switch on {name}?"),
            ("switch", ..) => format!("Switch off {name}?"),
            ("remove", Kind::User | Kind::Device, _) => {
                format!("Take {name} out of the group that you chose?")
            }
            ("remove", ..) => format!("Take the member that you chose out of {name}?"),
            ("revoke-key", ..) => format!("Revoke the key that you chose on the page of {name}?"),
            _ => format!("Send your change to {name} again?"),
        }
    }
}

fn typed(form: &Input) -> Markup {
    html! {
        @for (field, label) in TYPED {
            @if let Some(text) = form.get(field) { p { (label) ": " bdi { (text) } } }
        }
    }
}

fn with_reminder(mut outcome: Outcome) -> Outcome {
    if let Outcome::Page(page) = &mut outcome {
        page.body = html! {
            p.notice.warning role="status" {
                "You signed in again after you opened this form, so it was not saved. Check it, and send it again."
            }
            (page.body)
        };
    }
    outcome
}
