//! The access report and what needs attention, on a page and as CSV.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Answer, Call, Outcome};
use super::faults::Faults;
use super::holdings::report_or_hidden;
use super::labels::{Labels, second_name_of};
use super::paging::{PAGE, asked, first, pager};
use super::partial::{Gap, Partial};
use super::picker::{Choice, Context, Picker};
use super::widgets::{card, heading, link, named, table};
use super::words::singular;
use crate::access::Right;
use crate::model::paging::{Slice, Sort};
use crate::model::{Kind, Result};
use crate::service::Session;
use crate::service::budget::BYTES_PER_VALUE;
use crate::service::report::{About, Content, DEFAULT_DAYS, Finding, FindingKind, Format, Review};

const FILTERS: [&str; 5] = ["tenant", "person", "resource", "at", "zone"];
const FINDINGS_SHOWN: usize = 8;
const REACHABLE: [Kind; 5] = [
    Kind::Partner,
    Kind::Client,
    Kind::Device,
    Kind::DeviceGroup,
    Kind::CredentialSet,
];

impl Call<'_> {
    pub(super) async fn review(&self) -> Result<Outcome> {
        let (content, faults) = match self.report().await {
            Ok(content) => (content, Faults::default()),
            Err(error) => (html! {}, Faults::of(self.in_plain_words(error))?),
        };
        let body = html! {
            (heading(html! {}, "Review", html! { "Who has what, and what needs attention." }, html! {}))
            (faults.summary(&[("at", "As it was on")]))
            (self.review_filters(&faults).await?)
            (content)
        };
        Ok(Outcome::refused("Review", body, faults.0))
    }

    pub(super) async fn attention(&self) -> Result<Outcome> {
        let paging = asked(&self.input, PAGE, Sort::default(), None)?;
        let page = self
            .session_then()
            .await?
            .access_review(&self.scope_of_review(), None, &paging)
            .await
            .map_err(|it| self.in_plain_words(it))?;
        let when = html! { @if let Some(instant) = self.time("at")? { "As it was on " (self.zone.show(instant)) } };
        let trail = html! { a href=(self.filtered("review")) { "Review" } };
        let download =
            html! { a.button href=(self.filtered("review/attention.csv")) { "Download as CSV" } };
        let body = html! {
            (heading(trail, "Needs attention", when, download))
            div.card { (self.findings(&page)) }
            (pager(&page, &paging, &self.filtered("review/attention")))
        };
        Ok(Outcome::page("Needs attention", body))
    }

    /// It is made whole before it is sent, so that a slow download holds no snapshot, and a failure
    /// cannot pass for a short report.
    pub(super) async fn download(&self, of_findings: bool) -> Result<Outcome> {
        let (session, about) = (self.session_then().await?, self.about());
        let (title, content) = match of_findings {
            true => ("needs-attention", Content::Review(self.scope_of_review())),
            false => ("access-report", Content::Report(about.clone())),
        };
        let download = session.download(&content, Format::Csv).await;
        let mut download = download.map_err(|it| self.in_plain_words(it))?;
        let is_restricted = download.caption.gap.is_some();
        let gap = match of_findings {
            true => self.gap_in_review(is_restricted),
            false => self.gap_in_report(&session, &about, is_restricted).await?,
        };
        if let Some(gap) = gap {
            download.caption.gap = Some(gap.to_string());
        }
        let mut bytes = Vec::new();
        while let Some(piece) = download.next().await? {
            self.budget.spend(piece.len() / BYTES_PER_VALUE).await?;
            bytes.extend(piece);
        }
        let name = download.caption.file_name(title);
        Ok(Outcome::Other(Answer::Csv(name, bytes)))
    }

    async fn report(&self) -> Result<Markup> {
        let (session, about) = (self.session_then().await?, self.about());
        let paging = asked(&self.input, PAGE, Sort::default(), None)?;
        let (page, may_ask) = report_or_hidden(&session, &about, &paging).await?;
        let is_about_some = about.user.is_some() || about.resource.is_some();
        let is_first_page = paging.after.is_none() && paging.before.is_none();
        let findings = match is_first_page && !is_about_some {
            true => self.findings_card(&session).await?,
            false => html! {},
        };
        let none = match self.input.get("at") {
            Some(_) => "No role gave such access at that time.",
            None => "No role gives such access now.",
        };
        let rows = self.holdings(&session, &about, &page, none, true).await?;
        let download = html! {
            @if may_ask {
                a.button href=(self.filtered("review/report.csv")) { "Download as CSV" }
            }
        };
        Ok(html! {
            (self.question_in_words(&session, &about).await?)
            (findings)
            (card("Who has what", download, rows))
            (pager(&page, &paging, &self.filtered("review")))
        })
    }

    /// With a way out of each part, as a picker's choice cannot be taken back.
    async fn question_in_words(&self, session: &Session, about: &About) -> Result<Markup> {
        let person = about.user.as_ref().map(|it| (Kind::User, it.cast()));
        let without = |name: &str| {
            let others = Vec::from_iter(FILTERS.into_iter().filter(|it| *it != name));
            Address::to("review").keeping(&self.input, &others)
        };
        let mut parts = Vec::new();
        for (name, subject, way_out) in [
            ("person", person, "Show everyone"),
            ("resource", about.resource.clone(), "Show all resources"),
        ] {
            let Some((kind, id)) = subject else { continue };
            let found = session.objects(kind, &[id]).await?.into_values().next();
            parts.push(html! {
                "Only about "
                @if let Some(object) = &found {
                    "the " (singular(kind)) " " strong { (link(object)) }
                    @if let Some(remark) = second_name_of(object) { " (" bdi { (remark) } ")" }
                } @else { "a " (singular(kind)) " that is hidden from you" }
                ". " a href=(without(name)) { (way_out) }
            });
        }
        if let Some(instant) = self.time("at")? {
            parts.push(html! { "As it was on " (self.zone.show(instant)) ". " a href=(without("at")) { "Show it as it is now" } });
        }
        Ok(html! { @if !parts.is_empty() { div.notice { @for part in parts { p { (part) } } } } })
    }

    async fn review_filters(&self, faults: &Faults) -> Result<Markup> {
        let (context, mut pickers) = (&Context::within(self.partner()), Vec::new());
        for (choice, label) in [
            (Choice::Person, "Person"),
            (Choice::Resource, "Device or other resource"),
        ] {
            let chosen = &self.chosen(choice);
            // The picker has no device groups, which their own pages lead to.
            pickers.push(
                match chosen.iter().find(|it| choice.read(&it.value).is_none()) {
                    Some(other) => {
                        html! { input type="hidden" name=(choice.name()) value=(other.value); }
                    }
                    None => {
                        self.picker(Picker {
                            choice,
                            label,
                            chosen,
                            context,
                            faults,
                        })
                        .await?
                    }
                },
            );
        }
        let when = format!("As it was on ({})", self.zone.name());
        Ok(html! {
            form novalidate {
                button hidden {}
                input type="hidden" name="zone" value=(self.zone.name());
                div.card.padded.question.asked {
                    @for picker in pickers { (picker) }
                    div.filters {
                        (self.tenant_menu(true).await?)
                        @if self.viewer.audits { (faults.input("datetime-local", "at", &when, self.input.text("at"), "")) }
                        button.primary { "Show" }
                        p.hint {
                            @if self.viewer.audits { "With a date, the searches find what there was then, also if it has been deleted since." }
                            @else { "To ask about a past date, you lack the right to read the history (audit:view)." }
                        }
                    }
                }
            }
        })
    }

    async fn findings_card(&self, session: &Session) -> Result<Markup> {
        let paging = first(FINDINGS_SHOWN, Sort::default());
        let page = session
            .access_review(&self.scope_of_review(), None, &paging)
            .await?;
        let all = html! { a.button href=(self.filtered("review/attention")) { "Show all" } };
        Ok(card("Needs attention", all, self.findings(&page)))
    }

    fn findings(&self, page: &Slice<Finding>) -> Markup {
        let holders = page.items().flat_map(|it| it.user.iter().chain(&it.group));
        let labels = Labels::among(holders.map(|it| &**it));
        let rows = page.items().map(|finding| {
            let holder = finding.user.as_ref().or(finding.group.as_ref());
            let is_odd = matches!(finding.kind, FindingKind::InactiveUserWithRole | FindingKind::InactiveUserWithKey | FindingKind::KeyIssuedByLeaver);
            [
                html! { span.tag.warning[is_odd] { (finding.kind.describe()) } },
                html! { @if let Some(holder) = holder { (named(holder, &labels)) } },
                html! {
                    @for what in finding.role.iter().chain(&finding.key) {
                        @if what.name().is_empty() { "A " (singular(what.kind())) " without a name" } @else { (link(what)) }
                    }
                    @if let Some(group) = finding.user.as_ref().and(finding.group.as_ref()) { small { "through " (link(group)) } }
                },
                html! { @if let Some(end) = finding.expires_at { (self.zone.show(end)) } },
            ]
        });
        let findings = Partial::new(page.items(), self.gap_in_review(page.restricted));
        findings.show("Nothing needs attention.", |_| {
            table(["Finding", "Who", "What", "Ends"], rows)
        })
    }

    fn gap_in_review(&self, is_restricted: bool) -> Option<Gap> {
        let tenant = self.chosen_tenant().filter(|it| it != self.partner());
        let needs = self.needs_then([Kind::Role, Kind::User, Kind::Client].map(Right::ViewAll));
        self.gap(is_restricted, &needs, &self.concerned(tenant.as_ref()))
    }

    fn about(&self) -> About {
        let resource = self
            .input
            .text("resource")
            .split_once(':')
            .and_then(|(noun, id)| {
                Some((
                    REACHABLE.into_iter().find(|it| it.noun() == noun)?,
                    id.into(),
                ))
            });
        About {
            tenant: self.chosen_tenant(),
            user: self.input.get("person").map(Into::into),
            resource,
        }
    }

    fn scope_of_review(&self) -> Review {
        Review {
            tenant: self.chosen_tenant(),
            days: DEFAULT_DAYS,
        }
    }

    fn filtered(&self, path: &str) -> Address {
        Address::to(path).keeping(&self.input, &FILTERS)
    }
}
