//! The audit log, with each change as a difference.

use maud::{Markup, html};
use serde_json::Value;

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::fields::fields_of;
use super::paging::{asked, first, pager};
use super::widgets::{card, empty, heading, link, restricted, select};
use super::words::{LISTED, capitalized, id_of, name_of, number, plural, singular};
use crate::access::Visible;
use crate::model::paging::{Slice, Sort};
use crate::model::{
    AnyId, AuditEvent, AuditFilter, Error, Fault, FieldChange, Kind, Map, Object, Operation,
    Result, Source, Timestamp,
};
use crate::service::{Audited, Detail};

const EVENTS: usize = 25;
const IN_A_CARD: usize = 5;
const CHANGES_SHOWN: usize = 20;
const FILTERS: [&str; 7] = ["tenant", "kind", "object", "by", "since", "until", "zone"];

type Names = Map<(Kind, AnyId), Visible<Object>>;

impl Call<'_> {
    pub(super) async fn history(&self) -> Result<Outcome> {
        let (events, faults) = match self.filtered_events().await {
            Ok(events) => (events, Faults::default()),
            Err(error) => (html! {}, Faults::of(error)?),
        };
        let kinds = LISTED
            .into_iter()
            .chain([Kind::ApiKey])
            .map(|it| (it.noun().to_owned(), capitalized(&plural(it))));
        let kinds = [(String::new(), "Anything".to_owned())]
            .into_iter()
            .chain(kinds);
        let input = |input_type, name, label: &str| {
            faults.input(input_type, name, label, self.input.text(name), "")
        };
        let zone = self.zone.name();
        let body = html! {
            (heading(html! {}, "History", html! { "Every change, the newest first." }, html! {}))
            (faults.summary(&[("by", "Changed by"), ("since", "From"), ("until", "Before")]))
            form.filters novalidate {
                input type="hidden" name="zone" value=(zone);
                @if let Some(id) = self.input.get("object") { input type="hidden" name="object" value=(id); }
                (self.tenant_menu(true).await?)
                (select("kind", "Changes to", self.input.text("kind"), kinds))
                (input("text", "by", "Changed by (login)"))
                (input("datetime-local", "since", &format!("From ({zone})")))
                (input("datetime-local", "until", &format!("Before ({zone})")))
                button { "Show" }
            }
            @if let Some(id) = self.input.get("object") {
                p.notice { "Only about " span.id { (id) } ". " a href=(Address::to("history")) { "Show everything" } }
            }
            (events)
        };
        Ok(Outcome::refused("History", body, faults.0))
    }

    /// Nothing, for a caller who may not read it.
    pub(super) async fn history_card(&self, object: &Object) -> Result<Markup> {
        if !self.viewer.audits {
            return Ok(html! {});
        }
        let filter = AuditFilter {
            kind: Some(object.kind()),
            object_id: Some(id_of(object)),
            ..AuditFilter::default()
        };
        let page = self
            .session
            .audit_slice(&filter, &first(IN_A_CARD, Sort::default()), Detail::Changes)
            .await?;
        let all = Address::to("history")
            .with("kind", object.kind().noun())
            .with("object", &id_of(object));
        let all = html! { @if page.has_next { a.button href=(all) { "Show all" } } };
        Ok(
            html! { @if !page.edges.is_empty() { (card("History", all, self.events(&page).await?)) } },
        )
    }

    async fn filtered_events(&self) -> Result<Markup> {
        let mut filter = AuditFilter {
            tenant: self.chosen_tenant(),
            kind: Kind::ALL
                .into_iter()
                .find(|it| it.noun() == self.input.text("kind")),
            object_id: self.input.get("object").map(str::to_owned),
            since: self.time("since")?,
            until: self.time("until")?,
            actor: None,
        };
        if let Some(login) = self.input.get("by") {
            let found = self.session.user_with_login(login.trim()).await?;
            let unknown = || {
                Error::violation(
                    "by",
                    Fault::UnknownReference,
                    "nobody whom you may view has this login",
                )
            };
            filter.actor = Some(found.ok_or_else(unknown)?.typed_id());
        }
        let paging = asked(&self.input, EVENTS, Sort::default(), None)?;
        let page = self
            .session
            .audit_slice(&filter, &paging, Detail::Changes)
            .await?;
        Ok(html! {
            div.card {
                @if page.edges.is_empty() { (empty("No change fits. Widen the dates, or clear a filter.")) }
                @else { (self.events(&page).await?) }
                (restricted(page.restricted))
            }
            (pager(&page, &paging, &Address::to("history").keeping(&self.input, &FILTERS)))
        })
    }

    async fn events(&self, page: &Slice<Audited>) -> Result<Markup> {
        let mut events = Vec::new();
        for audited in page.items() {
            let (event, names) = (&audited.event, self.names_in(audited).await?);
            let (verb, is_update) = match event.operation {
                Operation::Create => ("created", false),
                Operation::Update => ("changed", true),
                Operation::Delete => ("deleted", false),
            };
            let changes = Vec::from_iter(
                audited
                    .changes
                    .iter()
                    .filter(|it| is_update || says_something(it)),
            );
            let differences = html! {
                dl.difference {
                    @for change in changes.iter().take(CHANGES_SHOWN) { dt { (label(event.kind, change)) } dd { (self.difference(change, &names)) } }
                }
                @if changes.len() > CHANGES_SHOWN { p.hint { "And " (number(changes.len() - CHANGES_SHOWN)) " more." } }
            };
            events.push(html! {
                p {
                    span { (author(audited)) " " (verb) " the " (singular(event.kind)) " " strong { bdi { (subject(event)) } } }
                    (self.zone.show(event.at))
                }
                @if is_update { (differences) } @else if !changes.is_empty() { details { summary { "Details" } (differences) } }
            });
        }
        Ok(html! { ol.events { @for event in events { li { (event) } } } })
    }

    /// What has been deleted since is named as it was just before the event, or at it.
    async fn names_in(&self, audited: &Audited) -> Result<Names> {
        let mut names = Names::default();
        let shown = || {
            audited
                .changes
                .iter()
                .filter(|it| it.target.is_some())
                .take(CHANGES_SHOWN)
        };
        let mut missing: Map<(Kind, bool), Vec<AnyId>> = Map::default();
        for (change, target) in shown().filter_map(|it| Some((it, it.target.clone()?))) {
            match audited.named.get(&target) {
                Some(object) => names.extend([(target, object.clone())]),
                None => missing
                    .entry((target.0, change.after.is_none()))
                    .or_default()
                    .push(target.1),
            }
        }
        for ((kind, has_left), ids) in missing {
            let instant = Timestamp::from_micros(audited.event.at.micros() - i64::from(has_left));
            let then = self.session.as_of(instant.min(self.session.now())).await?;
            names.extend(
                then.objects(kind, &ids)
                    .await?
                    .into_iter()
                    .map(|(id, it)| ((kind, id), it)),
            );
        }
        Ok(names)
    }

    fn difference(&self, change: &FieldChange, names: &Names) -> Markup {
        let side = |value: &Value| match &change.target {
            Some(target) => html! {
                @if let Some(object) = names.get(target) { bdi { (name_of(object)) } } @else { (target.0.show_id(&target.1)) }
                @if !value["expiresAt"].is_null() { " until " (self.value("expiresAt", &value["expiresAt"])) }
            },
            None => self.value(&change.field, value),
        };
        html! {
            @if let Some(value) = &change.before { del { span.unseen { "was " } (side(value)) } " " }
            @if let Some(value) = &change.after { ins { span.unseen { "became " } (side(value)) } }
        }
    }

    fn value(&self, field: &str, value: &Value) -> Markup {
        let instant = value
            .as_str()
            .filter(|_| field.ends_with("At"))
            .and_then(|it| it.parse().ok());
        html! {
            @match (instant, value) {
                (Some(instant), _) => (self.zone.show(instant)),
                (_, Value::String(text)) => bdi { (text) },
                (_, Value::Bool(flag)) => (if *flag { "Yes" } else { "No" }),
                (_, Value::Array(items)) => (Vec::from_iter(items.iter().filter_map(Value::as_str)).join(", ")),
                (_, other) => (other),
            }
        }
    }
}

/// A new or deleted object's flags that are off are not worth a line.
fn says_something(change: &FieldChange) -> bool {
    change
        .before
        .iter()
        .chain(&change.after)
        .all(|it| *it != false || change.field.starts_with("activ"))
}

fn author(audited: &Audited) -> Markup {
    html! {
        @match (&audited.actor, &audited.event.actor, audited.event.source) {
            (Some(user), ..) => (link(user)),
            (_, Some(gone), _) => { "The deleted person " span.id { (gone.user) } },
            _ if audited.by_provider => "The directory",
            (.., Source::Import) => "An import",
            (.., Source::CommandLine) => "The operator",
            (.., Source::Api) => "Someone",
        }
    }
}

/// By the name that it had then.
fn subject(event: &AuditEvent) -> String {
    let snapshot = event.after.as_ref().or(event.before.as_ref());
    let object = snapshot.and_then(|it| Object::deserialize_fields(event.kind, it).ok());
    let name = object.map(|mut it| {
        it.place(&event.object_id, &event.tenant);
        name_of(&it)
    });
    name.unwrap_or_else(|| event.kind.show_id(&event.object_id))
}

/// As on the form, or else the field's name in words.
fn label(kind: Kind, change: &FieldChange) -> String {
    let known = fields_of(kind).iter().find(|it| it.name == change.field);
    match (&change.target, known, change.field.as_str()) {
        (.., "excludedClients") => "Excluded client".to_owned(),
        (Some((target, _)), ..) => capitalized(singular(*target)),
        (_, Some(field), _) => field.label.to_owned(),
        (.., "tenantId" | "clientUniqueId") => "Tenant".to_owned(),
        (.., "defaultRole") => "Protected from deletion".to_owned(),
        (.., name) => {
            let spaced = name.chars().flat_map(|it| {
                it.is_uppercase()
                    .then_some(' ')
                    .into_iter()
                    .chain(it.to_lowercase())
            });
            capitalized(&String::from_iter(spaced))
        }
    }
}
