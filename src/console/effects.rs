//! Shows what a write does to other objects, and holds the write to that.

use maud::{Markup, html};

use super::address::Address;
use super::call::Call;
use super::folding::folded;
use super::labels::Labels;
use super::partial::Partial;
use super::widgets::{card, link, state};
use super::words::{counted, name_of, number};
use crate::access::{Right, Visible};
use crate::model::{Kind, Object, Result, fold};
use crate::service::{Command, Consequence, Effect};

const AT_FIRST: usize = 5;
/// A longer list is left to a page that has it in parts, if there is one.
const IN_PLACE: usize = 500;

impl Call<'_> {
    /// Whether the form comes from a page that showed the effect.
    pub(super) fn was_reviewed(&self) -> bool {
        self.is_post && self.input.has("reviewed")
    }

    pub(super) async fn write_as_reviewed(&self, command: Command) -> Result<()> {
        let command = command
            .expecting(self.version())
            .expecting_effect(self.input.text("reviewed"));
        self.session.write(command).await.map(drop)
    }

    pub(super) fn effect_card(
        &self,
        title: &str,
        none: &str,
        subject: &Object,
        effect: &Effect,
    ) -> Markup {
        let unseen = effect.unseen.iter().cloned();
        let lacking = Vec::from_iter(unseen.map(|(kind, tenants)| (Right::ViewAll(kind), tenants)));
        let rows = Partial::new(&effect.parts, self.gap_over(&lacking)).show(none, |parts| {
            html! { ul.rows { @for (consequence, kind, objects) in parts.iter().copied() {
                li { div {
                    strong { (headline(*consequence, subject.kind(), &counted(objects.len(), *kind))) }
                    (names(objects, whole_list(*consequence, *kind, subject)))
                } }
            } } }
        });
        card(title, html! {}, rows)
    }
}

/// For a form that [`Call::write_as_reviewed`] takes.
pub fn reviewed_fields(subject: &Visible<Object>, effect: &Effect) -> Markup {
    html! {
        input type="hidden" name="version" value=(subject.version());
        input type="hidden" name="reviewed" value=(effect.digest());
    }
}

fn headline(consequence: Consequence, subject: Kind, some: &str) -> String {
    match (consequence, subject) {
        (Consequence::Deleted, _) => format!("Deleted: {some}"),
        (Consequence::Released, Kind::UserGroup) => {
            format!("Its members stay, but no longer hold its roles: {some}")
        }
        (Consequence::Released, _) => {
            format!("Its devices stay, but roles no longer cover them through it: {some}")
        }
        (Consequence::Left, _) => format!("Taken out of {some}"),
        (Consequence::Unexcluded, _) => format!("Taken off the exclusions of {some}"),
        (Consequence::RoleLost, Kind::User) => format!("Loses {some}"),
        (Consequence::RoleLost, _) => format!("No longer reached through {some}"),
        (Consequence::RoleGained, _) => format!("Will be reached through {some}"),
        (Consequence::Using, _) => format!("Used by {some}"),
        (Consequence::Holding, _) => format!("Given to {some}"),
    }
}

fn whole_list(consequence: Consequence, kind: Kind, subject: &Object) -> Option<Address> {
    match consequence {
        Consequence::Deleted if kind != Kind::ApiKey => {
            Some(Address::list(kind).with("tenant", subject.id_text()))
        }
        Consequence::Released => Some(Address::of(subject, "view")),
        Consequence::Holding => Some(Address::to("review")),
        _ => None,
    }
}

fn names(objects: &[Visible<Object>], whole_list: Option<Address>) -> Markup {
    let labels = Labels::among(objects.iter().map(|it| &**it));
    let mut first = Vec::from_iter(objects);
    first.sort_by_cached_key(|it| fold(&name_of(it)));
    let rest = first.split_off(first.len().min(AT_FIRST));
    let line = |object: &Visible<Object>| {
        html! { p {
            (link(object)) (state(object))
            @if let Some(remark) = labels.remark(object) { " " span.hint { bdi { (remark) } } }
        } }
    };
    let more = format!("And {} more", number(rest.len()));
    html! {
        @for object in &first { (line(object)) }
        @if let Some(address) = whole_list.filter(|_| rest.len() > IN_PLACE) {
            p { a href=(address) { (more) } }
        } @else if !rest.is_empty() {
            (folded(&more, html! { @for object in &rest { (line(object)) } }))
        }
    }
}
