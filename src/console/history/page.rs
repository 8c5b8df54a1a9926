//! The whole log, and its filters.

use maud::{Markup, html};

use super::events::Extent;
use super::headline::PROCESSES;
use super::logged_kinds;
use super::names::subject_of;
use crate::access::{Right, TenantSet};
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::faults::Faults;
use crate::console::labels::Labels;
use crate::console::paging::{asked, pager};
use crate::console::partial::{Gap, Partial};
use crate::console::widgets::{heading, select};
use crate::console::words::{capitalized, plural, singular};
use crate::model::paging::{Slice, Sort};
use crate::model::{AuditFilter, Error, Kind, Result};
use crate::service::{Audited, Detail, EventQuery};

const EVENTS: usize = 25;
/// Those that stay when another object is chosen.
const FILTERS: [&str; 5] = ["tenant", "by", "since", "until", "zone"];
const LABELS: [(&str, &str); 3] = [
    ("actorName", "Changed by"),
    ("since", "From"),
    ("until", "Before"),
];

impl Call<'_> {
    pub(in crate::console) async fn history(&self) -> Result<Outcome> {
        if let Some(id) = self.input.get("event") {
            return self.whole_event(id).await;
        }
        let name = Some(self.input.text("name").trim()).filter(|it| !it.is_empty());
        let content = match name {
            Some(name) => {
                self.find_subject(name, self.kind_of_event(), &self.with_other_filters())
                    .await
            }
            None => self.filtered_events().await.map(Ok),
        };
        let (content, faults) = match content {
            Ok(Ok(content)) => (content, Faults::default()),
            Ok(Err(elsewhere)) => return Ok(elsewhere),
            Err(error) => (html! {}, Faults::of(self.in_plain_words(error))?),
        };
        let body = html! {
            (heading(html! {}, "History", html! { "Every change, the newest first." }, html! {}))
            (faults.summary(&LABELS))
            (self.history_filters(&faults).await?)
            (content)
        };
        Ok(Outcome::refused("History", body, faults.0))
    }

    async fn whole_event(&self, id: &str) -> Result<Outcome> {
        let query = EventQuery {
            with_names: true,
            ..EventQuery::default()
        };
        let id = id.into();
        let event = self.session.event(&id, &query, Detail::Changes).await?;
        let event = event.ok_or_else(|| Error::NotFound("this change was not found".to_owned()))?;
        let gap = self.gap_in_role_events([&event]);
        let shown = Partial::new([&event], gap).show("", |it| self.events(it, Extent::Whole));
        let trail = html! { a href=(Address::to("history")) { "History" } };
        let body = html! {
            (heading(trail, "One change in full", html! {}, html! {}))
            div.card { (shown) }
        };
        Ok(Outcome::page("One change in full", body))
    }

    async fn history_filters(&self, faults: &Faults) -> Result<Markup> {
        let kinds = logged_kinds(None).map(|it| (it.noun().to_owned(), capitalized(&plural(it))));
        let kinds = [(String::new(), "Anything".to_owned())]
            .into_iter()
            .chain(kinds);
        let (zone, text) = (self.zone.name(), |name: &str| self.input.text(name));
        Ok(html! {
            form.filters.history novalidate {
                input type="hidden" name="zone" value=(zone);
                (self.tenant_menu(true).await?)
                @if self.input.get("object").is_some() {
                    @for name in ["kind", "object"] { input type="hidden" name=(name) value=(text(name)); }
                } @else {
                    (select("kind", "Changes to", text("kind"), kinds))
                    (faults.input("text", "name", "Only the one named", text("name"), ""))
                }
                (faults.field("actorName", "Changed by", "", |notes, invalid| html! {
                    input #actorName name="by" value=(text("by")) placeholder="Name or login" autocomplete="off"
                        aria-describedby=(notes) aria-invalid=[invalid];
                }))
                (faults.input("datetime-local", "since", &format!("From ({zone})"), text("since"), ""))
                (faults.input("datetime-local", "until", &format!("Before ({zone})"), text("until"), ""))
                button { "Show" }
            }
        })
    }

    async fn filtered_events(&self) -> Result<Markup> {
        let author = Some(self.input.text("by").trim()).filter(|it| !it.is_empty());
        let process = PROCESSES
            .iter()
            .find(|(_, name)| author.is_some_and(|it| it.eq_ignore_ascii_case(name)));
        let query = EventQuery {
            filter: AuditFilter {
                tenant: self.chosen_tenant().or_else(|| self.client_of_viewer()),
                kind: self.kind_of_event(),
                object_id: self.input.get("object").map(str::to_owned),
                since: self.time("since")?,
                until: self.time("until")?,
                actor: None,
            },
            author: author.map(str::to_owned),
            or_process: process.map(|it| it.0),
            with_reaching_roles: true,
            with_names: true,
        };
        let paging = asked(&self.input, EVENTS, Sort::default(), None)?;
        let page = self
            .session
            .events(&query, &paging, Detail::Changes)
            .await?;
        let gap = self.gap_in_log(&query).filter(|_| page.restricted);
        let events = Partial::new(page.items(), gap.or(self.gap_in_role_events(page.items())));
        let address = self
            .with_other_filters()
            .keeping(&self.input, &["kind", "object"]);
        Ok(html! {
            @if query.filter.object_id.is_some() {
                p.notice {
                    "Only about " (self.subject_in_words(&page)) ". "
                    a href=(self.with_other_filters()) { "Show everything" }
                }
            }
            div.card { (events.show("No change fits these filters.", |it| self.events(it, Extent::Brief))) }
            (pager(&page, &paging, &address))
        })
    }

    fn subject_in_words(&self, page: &Slice<Audited>) -> Markup {
        html! {
            @match page.items().next().map(|it| subject_of(&it.event)) {
                Some(key) if key.kind() == Kind::ApiKey && key.name().is_empty() => "one key",
                Some(object) => { "the " (singular(object.kind())) " " strong { bdi { (Labels::default().of(&object)) } } },
                None => { "one " (self.kind_of_event().map_or("object", singular)) },
            }
        }
    }

    fn gap_in_role_events<'e>(&self, events: impl IntoIterator<Item = &'e Audited>) -> Option<Gap> {
        let mut of_roles = events.into_iter().filter(|it| it.event.kind == Kind::Role);
        of_roles.find_map(|it| self.gap_in_entries(Some(&it.event.tenant)))
    }

    fn gap_in_log(&self, query: &EventQuery) -> Option<Gap> {
        let filter = &query.filter;
        let tenants = filter.tenant.as_ref();
        let tenants = tenants.map_or_else(TenantSet::everything, TenantSet::one);
        let has_roles = filter.kind.is_none_or(|it| it == Kind::Role);
        let with_provider = match has_roles {
            true => tenants.clone().with(self.partner(), true),
            false => tenants.clone(),
        };
        let mut needs = vec![(Right::Audit, with_provider.clone())];
        for kind in logged_kinds(filter.kind) {
            let owners = if kind == Kind::Role {
                &with_provider
            } else {
                &tenants
            };
            needs.push((Right::ViewAll(kind), owners.clone()));
        }
        if has_roles && filter.tenant.is_some() {
            needs.push((Right::ViewAll(Kind::Client), tenants.clone()));
        }
        if query.author.is_some() {
            needs.push((Right::ViewAll(Kind::User), self.concerned(None)));
        }
        self.gap_over(&needs)
    }

    fn kind_of_event(&self) -> Option<Kind> {
        let noun = self.input.text("kind");
        Kind::ALL.into_iter().find(|it| it.noun() == noun)
    }

    fn with_other_filters(&self) -> Address {
        Address::to("history").keeping(&self.input, &FILTERS)
    }
}
