//! The latest changes, a line for each.

use maud::{Markup, html};

use crate::access::Right;
use crate::console::address::Address;
use crate::console::call::Call;
use crate::console::paging::first;
use crate::console::partial::Partial;
use crate::console::widgets::{card, link};
use crate::console::words::{LISTED, id_of, name_of, singular};
use crate::model::paging::Sort;
use crate::model::{AuditFilter, Object, Operation, Result, Source};
use crate::service::{Audited, Detail};

const TITLE: &str = "Recent changes";
const NONE: &str = "Nothing has changed yet.";
const SHOWN: usize = 6;

impl Call<'_> {
    pub(super) async fn recent_changes(&self) -> Result<Markup> {
        let tenants = self.overseen();
        if !self.viewer.audits {
            let gap = self.gap(true, &[Right::Audit], &tenants);
            let hidden = Partial::<()>::new([], gap).show(NONE, |_| html! {});
            return Ok(card(TITLE, html! {}, hidden));
        }
        let filter = AuditFilter {
            tenant: self.own_client().cloned(),
            ..AuditFilter::default()
        };
        let paging = first(SHOWN, Sort::default());
        let page = self
            .session
            .audit_slice(&filter, &paging, Detail::Changes)
            .await?;
        let needs = LISTED.map(Right::ViewAll);
        let needs = Vec::from_iter([Right::Audit].into_iter().chain(needs));
        let body = self.partial(&page, &needs, &tenants).show(NONE, |events| {
            html! { ul.rows { @for audited in events {
                li { div { (change(audited)) } span.hint { (self.zone.show(audited.event.at)) } }
            } } }
        });
        let all = html! { a.button href=(Address::to("history")) { "Open the history" } };
        Ok(card(TITLE, all, body))
    }
}

/// The object has the name that it had then, and leads to its history.
fn change(audited: &Audited) -> Markup {
    let event = &audited.event;
    let snapshot = event.after.as_ref().or(event.before.as_ref());
    let object = snapshot.and_then(|it| Object::deserialize_fields(event.kind, it).ok());
    let object = object.map(|mut it| {
        it.place(&event.object_id, &event.tenant);
        it
    });
    let verb = match event.operation {
        Operation::Create => "created",
        Operation::Update => "changed",
        Operation::Delete => "deleted",
    };
    html! {
        @match (&audited.actor, &event.actor, event.source) {
            (Some(user), ..) => (link(user)),
            (_, Some(_), _) => "A person who has since been deleted",
            _ if audited.by_provider => "The directory",
            (.., Source::Import) => "An import",
            (.., Source::CommandLine) => "The operator",
            (.., Source::Api) => "Someone who is hidden from you",
        }
        " " (verb)
        @if let Some(object) = &object {
            @let history = Address::to("history").with("kind", event.kind.noun()).with("object", &id_of(object));
            @if object.name().is_empty() { " " a href=(history) { "an unnamed " (singular(event.kind)) } }
            @else { " the " (singular(event.kind)) " " a href=(history) { bdi { (name_of(object)) } } }
        } @else { " a " (singular(event.kind)) }
    }
}
