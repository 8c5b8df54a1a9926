//! All who hold a role or have held it, with what can be done about each.

use maud::{Markup, html};

use super::portrait::{HOLDERS, Portrait};
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::partial::Partial;
use crate::console::widgets::{heading, trail};
use crate::console::words::{id_of, name_of};
use crate::model::{Kind, Object, Result};
use crate::service::Entry;

const PAGE: usize = 200;

/// The field of an address that names a holder of this kind.
pub fn holder_field(kind: Kind) -> &'static str {
    match kind {
        Kind::User => "person",
        _ => "group",
    }
}

/// The same for one who is to be given the role.
pub fn newcomer_field(kind: Kind) -> &'static str {
    match kind {
        Kind::User => "add",
        _ => "add-group",
    }
}

pub fn holders_form(role: &Object) -> Address {
    Address::of(role, "edit").with("holders", "only")
}

impl Call<'_> {
    pub(in crate::console) async fn role_holders(&self) -> Result<Outcome> {
        let portrait = self.portrait().await?;
        let (in_force, ended) = portrait.assignments();
        let (entries, words) = match self.input.has("ended") {
            true => (ended, "Who no longer holds"),
            false => (in_force, "Who holds"),
        };
        let last = entries.len().saturating_sub(1) / PAGE;
        let page = self.input.text("page").parse().unwrap_or(0_usize).min(last);
        let shown = entries.into_iter().skip(page * PAGE).take(PAGE);
        let shown = Partial::new(shown, self.gap_in_role(&portrait, &HOLDERS));
        let to = |page: usize| {
            let list = Address::of(&portrait.object, "holders").keeping(&self.input, &["ended"]);
            list.with("page", &page.to_string())
        };
        let title = format!("{words} {}", name_of(&portrait.object));
        let body = html! {
            (heading(trail(Kind::Role, Some(&portrait.object)), &title, html! {}, self.holders_button(&portrait)))
            div.card { (shown.show("Nobody.", |it| self.holder_rows(&portrait, it))) }
            @if last > 0 {
                nav.pager aria-label="Pages" {
                    @if page > 0 { a.button href=(to(page - 1)) rel="prev" { "Previous" } }
                    @if page < last { a.button href=(to(page + 1)) rel="next" { "Next" } }
                }
            }
        };
        Ok(Outcome::page(title, body))
    }

    pub(super) fn holders_button(&self, portrait: &Portrait) -> Markup {
        html! { @if portrait.may_unassign { a.button.primary href=(holders_form(&portrait.object)) { "Change who holds it" } } }
    }

    pub(super) fn holder_rows(&self, portrait: &Portrait, entries: &[&Entry]) -> Markup {
        html! {
            ul.rows { @for entry in entries {
                li {
                    div { (portrait.names.linked(&entry.target)) @if entry.target.kind() == Kind::UserGroup { small { "Group" } } }
                    (self.term_of_holder(portrait, entry))
                }
            } }
        }
    }

    /// When an assignment ends or ended, and the buttons that change that.
    pub(super) fn term_of_holder(&self, portrait: &Portrait, entry: &Entry) -> Markup {
        let (role, kind, id) = (&portrait.object, entry.target.kind(), id_of(&entry.target));
        let end = Address::of(role, "end").with(holder_field(kind), &id);
        let again = holders_form(role).with(newcomer_field(kind), &id);
        let whose = html! { span.unseen { ": " (portrait.names.short(&entry.target)) } };
        html! {
            span.term {
                @if let Some(end) = entry.expires_at { (self.ending(end)) }
                @if portrait.may_unassign && self.session.now().is_before_end(entry.expires_at) {
                    a.button.quiet.danger href=(end) { "End now" (whose) }
                } @else if portrait.may_unassign {
                    a.button.quiet href=(again) { "Give again" (whose) }
                    a.button.quiet.danger href=(end) { "Remove" (whose) }
                }
            }
        }
    }
}
