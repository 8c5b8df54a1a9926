//! The access report and what needs attention, on a page and as CSV.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Answer, Call, Outcome};
use super::faults::Faults;
use super::labels::Labels;
use super::paging::{PAGE, asked, first, pager};
use super::widgets::{card, empty, heading, link, named, restricted, table};
use crate::access::{Right, TenantSet};
use crate::model::paging::{Slice, Sort};
use crate::model::{Kind, Result};
use crate::service::budget::BYTES_PER_VALUE;
use crate::service::report::{About, Content, DEFAULT_DAYS, Finding, FindingKind, Format, Review};

const FILTERS: [&str; 5] = ["tenant", "person", "resource", "at", "zone"];
const FINDINGS_SHOWN: usize = 8;
const REACHABLE: [Kind; 4] = [
    Kind::Client,
    Kind::Device,
    Kind::DeviceGroup,
    Kind::CredentialSet,
];

impl Call<'_> {
    pub(super) async fn review(&self) -> Result<Outcome> {
        let (content, faults) = match self.report().await {
            Ok(content) => (content, Faults::default()),
            Err(error) => (html! {}, Faults::of(error)?),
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
            .session_at()
            .await?
            .access_review(&self.scope_of_review(), None, &paging)
            .await?;
        let trail = html! { a href=(self.filtered("review")) { "Review" } };
        let download =
            html! { a.button href=(self.filtered("review/attention.csv")) { "Download as CSV" } };
        let body = html! {
            (heading(trail, "Needs attention", html! {}, download))
            div.card { (self.findings(&page)) }
            (pager(&page, &paging, &self.filtered("review/attention")))
        };
        Ok(Outcome::page("Needs attention", body))
    }

    /// It is made whole before it is sent, so that a slow download holds no snapshot, and a failure
    /// cannot pass for a short report.
    pub(super) async fn download(&self, of_findings: bool) -> Result<Outcome> {
        let (name, content) = match of_findings {
            true => (
                "needs-attention.csv",
                Content::Review(self.scope_of_review()),
            ),
            false => ("access-report.csv", Content::Report(self.about())),
        };
        let mut download = self
            .session_at()
            .await?
            .download(&content, Format::Csv)
            .await?;
        let mut bytes = Vec::new();
        while let Some(piece) = download.next().await? {
            self.budget.spend(piece.len() / BYTES_PER_VALUE).await?;
            bytes.extend(piece);
        }
        Ok(Outcome::Other(Answer::Csv(name, bytes)))
    }

    async fn report(&self) -> Result<Markup> {
        let (session, about) = (self.session_at().await?, self.about());
        let paging = asked(&self.input, PAGE, Sort::default(), None)?;
        let page = session.access_report(&about, &paging).await?;
        let subject = about
            .resource
            .clone()
            .or(about.user.as_ref().map(|it| (Kind::User, it.cast())));
        let top = match subject {
            Some((kind, id)) => {
                let subject = session.object(kind, &id).await?;
                html! { p.notice { "Only about " (link(&subject)) ". " a href=(Address::to("review")) { "Show everything" } } }
            }
            None if paging.after.is_some() || paging.before.is_some() => html! {},
            None => {
                let paging = first(FINDINGS_SHOWN, Sort::default());
                let findings = session
                    .access_review(&self.scope_of_review(), None, &paging)
                    .await?;
                let all = html! { @if !findings.edges.is_empty() { a.button href=(self.filtered("review/attention")) { "Show all" } } };
                card("Needs attention", all, self.findings(&findings))
            }
        };
        let rows = html! {
            @if page.edges.is_empty() { (empty("Nobody whom you may check holds a role here. Give someone a role, or choose another tenant or date.")) }
            @else { (self.holdings(&session, &page, true).await?) }
            (restricted(page.restricted))
        };
        let download =
            html! { a.button href=(self.filtered("review/report.csv")) { "Download as CSV" } };
        Ok(
            html! { (top) (card("Who has what", download, rows)) (pager(&page, &paging, &self.filtered("review"))) },
        )
    }

    async fn review_filters(&self, faults: &Faults) -> Result<Markup> {
        let menu = self.tenant_menu(true).await?;
        let when = format!("As it was on ({})", self.zone.name());
        Ok(html! {
            @if self.viewer.audits || !menu.0.is_empty() {
                form.filters novalidate {
                    input type="hidden" name="zone" value=(self.zone.name());
                    @for name in ["person", "resource"] {
                        @if let Some(value) = self.input.get(name) { input type="hidden" name=(name) value=(value); }
                    }
                    (menu)
                    @if self.viewer.audits { (faults.input("datetime-local", "at", &when, self.input.text("at"), "")) }
                    button { "Show" }
                }
            }
        })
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
                    @for what in finding.role.iter().chain(&finding.key) { (link(what)) }
                    @if let Some(group) = finding.user.as_ref().and(finding.group.as_ref()) { small { "through " (link(group)) } }
                },
                html! { @if let Some(end) = finding.expires_at { (self.zone.show(end)) } },
            ]
        });
        let needs = [Kind::Role, Kind::User, Kind::Client].map(Right::ViewAll);
        let findings = self.partial(page, &needs, &TenantSet::everything());
        findings.show("Nothing needs attention.", |_| {
            table(["Finding", "Who", "What", "Ends"], rows)
        })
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
