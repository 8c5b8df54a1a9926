//! The first few of a review's findings: what needs attention, and what ends soon.

use maud::{Markup, html};

use crate::access::Right;
use crate::console::address::Address;
use crate::console::call::Call;
use crate::console::labels::Labels;
use crate::console::paging::first;
use crate::console::partial::{Gap, Partial};
use crate::console::widgets::{card, link};
use crate::console::words::number;
use crate::model::paging::Sort;
use crate::model::{Kind, Result};
use crate::service::report::{DEFAULT_DAYS, Finding, FindingKind, Review};

const SHOWN: usize = 5;
/// One pass serves both cards, and holds this many findings at most.
const MOST_READ: usize = 5_000;

impl Call<'_> {
    pub(super) async fn finding_cards(&self) -> Result<[Markup; 2]> {
        let review = Review {
            tenant: self.client_of_viewer(),
            days: DEFAULT_DAYS,
        };
        let paging = first(MOST_READ, Sort::default());
        let page = self.session.access_review(&review, None, &paging).await?;
        // Every partner has a full administrator, so that alone is no cause for concern.
        let (mut ending, mut odd): (Vec<_>, Vec<_>) = page
            .items()
            .filter(|it| it.kind != FindingKind::FullAdministrator)
            .partition(|it| it.kind == FindingKind::AssignmentEndsSoon);
        ending.sort_by_key(|it| it.expires_at);
        odd.sort_by_key(|it| it.kind == FindingKind::RoleWithoutHolders);
        let gap = self.gap_in_findings(page.restricted);
        let no_end = format!("No assignment ends in the next {DEFAULT_DAYS} days.");
        let cards = [
            ("Needs attention", odd, "Nothing needs attention."),
            ("Ends soon", ending, no_end.as_str()),
        ];
        let client = self.client_of_viewer();
        let client = client.as_ref().map_or("", |it| it.as_str());
        let all = Address::to("review/attention").with("tenant", client);
        Ok(cards.map(|(title, findings, none)| {
            let some = Partial::new(findings.iter().copied().take(SHOWN), gap.clone());
            let body = html! {
                @if !page.has_next || !findings.is_empty() { (some.show(none, |it| self.finding_rows(it))) }
                @if page.has_next { p.more { "The overview reads only the first " (number(MOST_READ)) " findings. " a href=(all) { "Show all findings" } } }
                @else if findings.len() > SHOWN { p.more { a href=(all) { "Show these " (number(findings.len())) " among all findings" } } }
            };
            card(title, html! {}, body)
        }))
    }

    fn gap_in_findings(&self, is_restricted: bool) -> Option<Gap> {
        let tenants = self.overseen();
        let needs = [Kind::Role, Kind::User, Kind::Client].map(Right::ViewAll);
        let holds = |right: &Right| tenants.is_subset(&self.viewer.tenants_with(*right));
        match needs.iter().all(holds) {
            // The provider's roles can be given to a client's people too.
            true => {
                let needs = [Right::ViewAll(Kind::Role)];
                self.gap(is_restricted, &needs, &tenants.with(self.partner(), true))
            }
            false => self.gap(is_restricted, &needs, &tenants),
        }
    }

    fn finding_rows(&self, findings: &[&Finding]) -> Markup {
        let holders = findings
            .iter()
            .flat_map(|it| it.user.iter().chain(&it.group));
        let labels = Labels::among(holders.map(|it| &**it));
        html! { ul.rows { @for finding in findings { li {
            div {
                @if let Some(holder) = finding.user.as_ref().or(finding.group.as_ref()) {
                    (link(holder)) @if let Some(remark) = labels.remark(holder) { " " span.hint { bdi { (remark) } } }
                    small { (role_or_key(finding)) }
                } @else {
                    (role_or_key(finding))
                }
            }
            @match (finding.kind, finding.expires_at) {
                (FindingKind::AssignmentEndsSoon, Some(end)) => (self.ending(end)),
                (kind, _) => span.tag.warning[kind != FindingKind::RoleWithoutHolders] { (kind.describe()) },
            }
        } } } }
    }
}

fn role_or_key(finding: &Finding) -> Markup {
    html! {
        @if let Some(role) = &finding.role { (link(role)) }
        @if let Some(key) = &finding.key {
            @if key.name().is_empty() { "An unnamed key" } @else { "The key " bdi { (key.name()) } }
        }
    }
}
