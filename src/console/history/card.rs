//! The latest changes to one object, on its page.

use maud::{Markup, html};

use super::events::Extent;
use super::headline::Happening;
use super::names::history_of;
use crate::access::{Right, TenantSet};
use crate::console::call::Call;
use crate::console::paging::first;
use crate::console::partial::Partial;
use crate::console::widgets::card;
use crate::console::words::id_of;
use crate::model::paging::{Slice, Sort};
use crate::model::{AuditFilter, Kind, Object, Result};
use crate::service::{Audited, Detail, EventQuery};

const SHOWN: usize = 5;
const NONE: &str = "No change has been recorded.";

impl Call<'_> {
    pub(in crate::console) async fn history_card(&self, object: &Object) -> Result<Markup> {
        let audited = self.viewer.tenants_with(Right::Audit);
        if !audited.contains(object.owner()) {
            let gap = self.gap(true, &[Right::Audit], &TenantSet::one(object.owner()));
            let hidden = Partial::<&Audited>::new([], gap).show(NONE, |_| html! {});
            return Ok(card("History", html! {}, hidden));
        }
        let filter = AuditFilter {
            kind: Some(object.kind()),
            object_id: Some(id_of(object)),
            ..AuditFilter::default()
        };
        let page = self.latest_events(filter, SHOWN).await?;
        // What is older than its creation was another object with the same id.
        let mut events = Vec::from_iter(page.items());
        let has = |it: &Audited, happening| Happening::of(&it.event) == happening;
        let is_start = |it: &&Audited| has(it, Happening::Created) || has(it, Happening::Replaced);
        events.truncate(events.iter().position(is_start).map_or(SHOWN, |it| it + 1));
        // All that happened to it in its own tenant is shown, so only a move leaves a gap.
        let has_moved = events.iter().any(|it| has(it, Happening::Moved));
        let needs = [Right::Audit, Right::ViewAll(object.kind())];
        let gap = self.gap(
            page.restricted && has_moved,
            &needs,
            &TenantSet::everything(),
        );
        let of_entries = self.gap_in_entries(Some(object.owner()));
        let gap = gap.or(of_entries.filter(|_| object.kind() == Kind::Role));
        let body = Partial::new(events, gap).show(NONE, |it| self.events(it, Extent::Brief));
        let all = html! { a.button href=(history_of(object.kind(), &object.id())) { "Show all" } };
        Ok(card("History", all, body))
    }

    pub(in crate::console) async fn latest_events(
        &self,
        filter: AuditFilter,
        count: usize,
    ) -> Result<Slice<Audited>> {
        let query = EventQuery {
            filter,
            with_names: true,
            ..EventQuery::default()
        };
        let paging = first(count, Sort::default());
        self.session.events(&query, &paging, Detail::Changes).await
    }
}
