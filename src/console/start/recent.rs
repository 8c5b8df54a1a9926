//! The latest changes, a line for each.

use maud::{Markup, html};

use crate::access::Right;
use crate::console::address::Address;
use crate::console::call::Call;
use crate::console::partial::Partial;
use crate::console::widgets::card;
use crate::console::words::LISTED;
use crate::model::{AuditFilter, Result};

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
            tenant: self.client_of_viewer(),
            ..AuditFilter::default()
        };
        let page = self.latest_events(filter, SHOWN).await?;
        let needs = LISTED.map(Right::ViewAll);
        let needs = Vec::from_iter([Right::Audit].into_iter().chain(needs));
        let events = self.partial(&page, &needs, &tenants);
        let body = events.show(NONE, |it| self.headlines(it));
        let all = html! { a.button href=(Address::to("history")) { "Open the history" } };
        Ok(card(TITLE, all, body))
    }
}
