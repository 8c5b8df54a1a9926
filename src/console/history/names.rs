//! What the events of one page call the objects that they mention.

use maud::{Markup, html};

use crate::access::Visible;
use crate::console::address::Address;
use crate::console::labels::Labels;
use crate::console::widgets::link;
use crate::console::words::{name_of, singular};
use crate::model::{AnyId, AuditEvent, Kind, Object, TenantId};
use crate::service::Audited;

/// One event, among the others of its page.
pub struct Names<'a> {
    pub audited: &'a Audited,
    pub labels: &'a Labels,
    pub provider: &'a Object,
}

/// The event's object, with the name that it had then.
pub fn subject_of(event: &AuditEvent) -> Object {
    let snapshot = event.after.as_ref().or(event.before.as_ref());
    let object = snapshot.and_then(|it| Object::deserialize_fields(event.kind, it).ok());
    let blank = || Object::blank(event.kind, &event.object_id, &event.tenant);
    let mut object = object.unwrap_or_else(blank);
    object.place(&event.object_id, &event.tenant);
    object
}

pub fn history_of(kind: Kind, id: &AnyId) -> Address {
    Address::to("history")
        .with("kind", kind.noun())
        .with("object", &kind.show_id(id))
}

impl Names<'_> {
    pub fn get(&self, kind: Kind, id: &AnyId) -> Option<&Visible<Object>> {
        self.audited.named.get(&(kind, id.clone()))
    }

    pub fn mention(&self, kind: Kind, id: &AnyId) -> Markup {
        match self.get(kind, id) {
            Some(object) => self.linked(object, Some(object)),
            None => html! { em { "a " (singular(kind)) " whose name is hidden from you" } },
        }
    }

    pub fn subject(&self) -> Markup {
        let event = &self.audited.event;
        self.linked(&subject_of(event), self.get(event.kind, &event.object_id))
    }

    /// None if it is hidden.
    pub fn tenant(&self, tenant: &TenantId) -> Option<Markup> {
        if tenant == self.provider.owner() {
            return Some(html! { bdi { (name_of(self.provider)) } });
        }
        let client = self.get(Kind::Client, &tenant.cast())?;
        Some(self.linked(client, Some(client)))
    }

    /// What is gone has no page, so its name leads to its history.
    fn linked(&self, object: &Object, known: Option<&Visible<Object>>) -> Markup {
        let has_page = known.is_some_and(|it| it.as_of().is_none())
            && !matches!(object.kind(), Kind::Partner | Kind::ApiKey);
        let address = match has_page {
            true => Address::of(object, "view"),
            false => history_of(object.kind(), &object.id()),
        };
        let is_nameless_key = object.kind() == Kind::ApiKey && object.name().is_empty();
        html! {
            a href=(address) { @if is_nameless_key { "without a name" } @else { bdi { (name_of(object)) } } }
            (remark(self.labels.remark(object)))
        }
    }
}

/// In a form that "Changed by" takes.
pub fn author(user: &Visible<Object>) -> Markup {
    let login = Labels::default().remark(user);
    html! { (link(user)) (remark(login)) @if user.as_of().is_some() { " " span.tag.off { "No longer here" } } }
}

fn remark(text: Option<String>) -> Markup {
    html! { @if let Some(text) = text { " " bdi.remark { "(" (text) ")" } } }
}
