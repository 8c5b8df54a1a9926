//! An administrator's first page.

use maud::html;

use crate::access::TenantSet;
use crate::console::call::{Call, Outcome};
use crate::console::widgets::heading;
use crate::model::Result;

impl Call<'_> {
    pub(in crate::console) async fn overview(&self) -> Result<Outcome> {
        let (counts, [attention, ending]) = (self.counts().await?, self.finding_cards().await?);
        let place = self.tenant_name(self.viewer.user.owner()).await?;
        let body = html! {
            (heading(html! {}, "Overview", html! { "Access at " bdi { (place) } ", as it is now." }, html! {}))
            (self.outdated_set_notice(None).await?)
            (self.next_step(&counts).await?)
            (self.count_tiles(&counts))
            div.columns { (attention) (ending) }
            (self.recent_changes().await?)
        };
        Ok(Outcome::page("Overview", body))
    }

    /// The overview of a client's people is about that client alone.
    pub(super) fn overseen(&self) -> TenantSet {
        self.client_of_viewer()
            .map_or_else(TenantSet::everything, |it| TenantSet::one(&it))
    }
}
