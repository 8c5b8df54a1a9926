//! Takes one holder off a role, once it has been shown what they lose.

use std::slice;

use maud::html;

use super::holders::holder_field;
use super::impact::{Opener, changed_since_review};
use super::portrait::HOLDERS;
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::faults::Faults;
use crate::console::labels::Labels;
use crate::console::widgets::{heading, trail};
use crate::console::words::{id_of, name_of};
use crate::model::{Error, Kind, Result};
use crate::service::{Command, Deed};

impl Call<'_> {
    pub(in crate::console) async fn end_assignment(&self) -> Result<Outcome> {
        let role = self.subject(Kind::Role).await?;
        self.require(&role, Deed::Unassign).await?;
        let mut lists = HOLDERS.into_iter();
        let list = lists.find(|it| self.input.has(holder_field(it.target())));
        let list = list.ok_or_else(|| Error::NotFound("there is no such holder".to_owned()))?;
        let field = holder_field(list.target());
        let id = list.target().read_id(self.input.text(field));
        let holder = self.session.object(list.target(), &id).await?;
        let (name, view) = (Labels::default().of(&holder), Address::of(&role, "view"));

        let entries = self.session.entries(list, slice::from_ref(&role)).await?;
        let Some(entry) = entries
            .into_iter()
            .flatten()
            .find(|it| it.target.id() == id)
        else {
            let title = format!("{} is not given to {name}", name_of(&role));
            let body = html! {
                (heading(trail(Kind::Role, Some(&role)), &title, html! { "So there is nothing to end." }, html! {}))
                p { a.button href=(view) { "Back to the role" } }
            };
            return Ok(Outcome::page(title, body));
        };
        let (title, button, done) = match self.session.now().is_before_end(entry.expires_at) {
            true => (
                format!("End {} for {name}?", name_of(&role)),
                "End now",
                "Ended",
            ),
            false => (
                format!("Remove {name} from {}?", name_of(&role)),
                "Remove",
                "Removed",
            ),
        };
        let command = || Command::remove_from_role(role.typed_id(), vec![(list, vec![id.clone()])]);
        let (mut faults, mut review) = (Faults::default(), None);
        match self.review_of_role(command, Opener::Link).await {
            Ok(effect) if self.is_post && self.input.text("reviewed") == effect.digest => {
                match self.save_role(command(), &effect).await {
                    Ok(next) => return Ok(Outcome::done(next, format!("{done} for {name}."))),
                    Err(error) => faults = Faults::of(error)?,
                }
            }
            Ok(effect) => review = Some(effect),
            Err(error) => faults = Faults::of(error)?,
        }
        let form = html! {
            @if let Some(review) = &review {
                @if self.is_post && self.input.has("reviewed") { (changed_since_review()) }
                input type="hidden" name="reviewed" value=(review.digest);
                (review.effect)
            }
            div.buttons {
                @if review.is_some() { button.primary.danger { (button) } }
                a.button href=(view) { "Cancel" }
            }
        };
        let action = Address::of(&role, "end").with(field, &id_of(&holder));
        let below = html! { @if let Some(end) = entry.expires_at { (self.ending(end)) } };
        let body = html! {
            (heading(trail(Kind::Role, Some(&role)), &title, below, html! {}))
            (faults.summary(&[]))
            (self.form(&action, "narrow", form))
        };
        Ok(Outcome::refused(title, body, faults.0))
    }
}
