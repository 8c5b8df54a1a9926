//! Asks before a write by which the person could lock themselves, or a whole client, out.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::widgets::heading;

pub struct Question {
    pub title: String,
    pub warning: Markup,
    /// What the button says.
    pub verb: &'static str,
    pub action: Address,
    pub back: Address,
}

impl Call<'_> {
    pub(super) fn is_confirmed(&self) -> bool {
        self.is_post && self.input.text("reviewed") == "yes"
    }

    pub(super) fn ask_first(&self, question: Question) -> Outcome {
        let form = html! {
            input type="hidden" name="reviewed" value="yes";
            div.buttons { button.primary.danger { (question.verb) } a.button href=(question.back) { "Cancel" } }
        };
        let body = html! {
            (heading(html! {}, &question.title, html! {}, html! {}))
            p.notice.warning.narrow { (question.warning) }
            (self.form(&question.action, "narrow", form))
        };
        Outcome::page(question.title, body)
    }
}
