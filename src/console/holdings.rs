//! Rows of the access report, on the review's page and on those of people and resources.

use maud::{Markup, html};

use super::address::Address;
use super::call::Call;
use super::labels::Labels;
use super::paging::first;
use super::widgets::{card, empty, link, named, restricted, table};
use super::words::{capitalized, deeds, listed};
use crate::model::paging::{Slice, Sort};
use crate::model::{Code, Result};
use crate::service::Session;
use crate::service::report::{About, Holding, Line, Named};

const IN_A_CARD: usize = 10;
const BY_NAME: usize = 3;

impl Call<'_> {
    /// Nothing, for a caller who may not ask.
    pub(super) async fn holdings_card(
        &self,
        title: &str,
        about: &About,
        advice: &str,
        all: &Address,
    ) -> Result<Markup> {
        let page = match self
            .session
            .access_report(about, &first(IN_A_CARD, Sort::default()))
            .await
        {
            Err(why) if why.code() == Code::Forbidden => return Ok(html! {}),
            page => page?,
        };
        let body = html! {
            @if page.edges.is_empty() { (empty(advice)) }
            @else { (self.holdings(&self.session, &page, about.user.is_none()).await?) }
            @if page.has_next { p.more { a href=(all) { "Show all" } } }
            (restricted(page.restricted))
        };
        Ok(card(title, html! {}, body))
    }

    /// `session` is the one that `page` came from.
    pub(super) async fn holdings(
        &self,
        session: &Session,
        page: &Slice<Holding>,
        with_people: bool,
    ) -> Result<Markup> {
        let rows = Vec::from_iter(page.items().cloned());
        let lines = session.spelled_out(&rows).await?;
        let labels = Labels::among(rows.iter().map(|it| &*it.user));
        let cells = rows.iter().zip(&lines).map(|(row, line)| {
            let role = html! {
                (link(&row.reach.role.upcast()))
                @if let Some(group) = &row.group { small { "through " (link(group)) } }
                @else if row.via.is_some() { small { "through a group" } }
            };
            let ends = html! { @if let Some(end) = row.expires_at { (self.zone.show(end)) } @else { "No end" } };
            [named(&row.user, &labels), role, html! { (capitalized(&deeds(&line.access.actions, 5))) }, reach(line), ends]
        });
        Ok(match with_people {
            true => table(["Person", "Role", "May", "Where", "Ends"], cells),
            false => table(
                ["Role", "May", "Where", "Ends"],
                cells.map(|[_, rest @ ..]| rest),
            ),
        })
    }
}

fn reach(line: &Line) -> Markup {
    let reach = &line.access.reach;
    let names = |all: &[Named]| {
        let name = |it: &Named| {
            if it.name.is_empty() {
                it.id.clone()
            } else {
                it.name.clone()
            }
        };
        Vec::from_iter(all.iter().map(name))
    };
    let flag = |is_set: bool, text: &str| is_set.then(|| text.to_owned());
    let all_clients = match names(&reach.excluded_clients) {
        none if none.is_empty() => "all clients".to_owned(),
        excluded => format!("all clients but {}", listed(excluded, BY_NAME)),
    };
    let tenants = flag(reach.partner, "the provider")
        .into_iter()
        .chain(flag(reach.all_clients, &all_clients));
    let resources = flag(reach.all_devices, "all devices")
        .into_iter()
        .chain(flag(reach.all_credentials, "all credential sets"))
        .chain(
            [&reach.device_groups, &reach.devices, &reach.credential_sets]
                .into_iter()
                .flat_map(|it| names(it)),
        );
    let tenants = listed(tenants.chain(names(&reach.clients)), BY_NAME);
    let tenants = if reach.partner || reach.all_clients {
        capitalized(&tenants)
    } else {
        tenants
    };
    html! { bdi { (tenants) } small { (listed(resources, BY_NAME)) } }
}
