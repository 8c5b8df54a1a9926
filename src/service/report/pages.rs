//! The report and the review, a page at a time.

use super::findings::{Finding, FindingKind, Findings, Review};
use super::holdings::{About, Holding, Holdings};
use super::inquiry::Inquiry;
use crate::model::collector::Collector;
use crate::model::cursor::Position;
use crate::model::paging::{Edge, Paging, Slice};
use crate::model::{AnyId, Result};
use crate::service::Session;

/// It sorts before every character of an id, so joined ids keep their order.
const SEPARATOR: &str = "\u{1f}";

impl Session {
    pub(crate) async fn access_report(
        &self,
        about: &About,
        paging: &Paging,
    ) -> Result<Slice<Holding>> {
        let mut page = Collector::new(paging);
        let from = page
            .skips_to()
            .and_then(|it| it.as_str().split(SEPARATOR).next());
        let inquiry = Inquiry::of_session(self).await?;
        let mut holdings = Holdings::new(inquiry, about, from.map(AnyId::from)).await?;
        while !page.is_full()
            && let Some(rows) = holdings.next().await?
        {
            for row in rows {
                let via = row.via.as_ref().map_or("", |it| it.as_str());
                let position = position([row.user.id_text(), row.reach.role.id.as_str(), via]);
                page.add(Edge::new(row, position));
            }
        }
        Ok(Slice {
            restricted: holdings.restricted,
            ..page.finish()
        })
    }

    /// Ordered by kind. Every page goes through all of them.
    pub(crate) async fn access_review(
        &self,
        review: &Review,
        only: Option<FindingKind>,
        paging: &Paging,
    ) -> Result<Slice<Finding>> {
        let mut page = Collector::new(paging);
        let mut findings = Findings::new(Inquiry::of_session(self).await?, review).await?;
        while let Some(found) = findings.next().await? {
            for finding in found
                .into_iter()
                .filter(|it| only.is_none_or(|kind| kind == it.kind))
            {
                let rank = (finding.kind as u8).to_string();
                let parts = [&finding.user, &finding.role, &finding.group, &finding.key];
                let ids = parts.map(|it| it.as_ref().map_or("", |it| it.id_text()));
                let position = position([rank.as_str()].into_iter().chain(ids));
                page.add(Edge::new(finding, position));
            }
        }
        Ok(Slice {
            restricted: findings.restricted,
            ..page.finish()
        })
    }
}

fn position<'a>(parts: impl IntoIterator<Item = &'a str>) -> Position {
    Position::of_id(Vec::from_iter(parts).join(SEPARATOR).into())
}
