//! Rows of the access report, on the review's page and on those of people and resources.

use maud::{Markup, html};

use super::address::Address;
use super::call::Call;
use super::folding::{MOST_FOLDED, shortened};
use super::labels::Labels;
use super::paging::first;
use super::partial::{Gap, Partial};
use super::widgets::{card, link, named, table};
use super::words::{capitalized, deeds, listed};
use crate::access::{Right, TenantSet};
use crate::model::paging::{Paging, Slice, Sort};
use crate::model::{Code, Kind, Result};
use crate::service::Session;
use crate::service::report::{About, Holding, Line, Named};

const IN_A_CARD: usize = 10;
const BY_NAME: usize = 3;
const DEEDS_SHOWN: usize = 5;

impl Call<'_> {
    /// `advice` is for those who could give a role, once it is known that there is no row.
    pub(super) async fn holdings_card(
        &self,
        title: &str,
        about: &About,
        advice: &str,
        all: &Address,
    ) -> Result<Markup> {
        let paging = first(IN_A_CARD, Sort::default());
        let (page, _) = report_or_hidden(&self.session, about, &paging).await?;
        let gives_roles = !self.session.creates_in(Kind::Role).await?.is_empty();
        let none = match &about.user {
            _ if gives_roles => advice,
            Some(_) => "They hold no role now.",
            None => "Nobody can reach it.",
        };
        let body = html! {
            (self.holdings(&self.session, about, &page, none, about.user.is_none()).await?)
            @if page.has_next { p.more { a href=(all) { "Show all" } } }
        };
        let review = html! { a.button href=(all) { "Open in Review" } };
        Ok(card(title, review, body))
    }

    /// `session` is the one that `page` came from.
    pub(super) async fn holdings(
        &self,
        session: &Session,
        about: &About,
        page: &Slice<Holding>,
        none: &str,
        with_people: bool,
    ) -> Result<Markup> {
        let rows = Vec::from_iter(page.items().cloned());
        let lines = session.spelled_out(&rows).await?;
        let gap = self.gap_in_report(session, about, page.restricted).await?;
        let labels = Labels::among(rows.iter().map(|it| &*it.user));
        let cells = rows.iter().zip(&lines).map(|(row, line)| {
            let role = html! {
                (link(&row.reach.role.upcast()))
                @if let Some(group) = &row.group { small { "through " (link(group)) } }
                @else if row.via.is_some() { small { "through a group that is hidden from you" } }
            };
            let actions = |most| capitalized(&deeds(&line.access.actions, most));
            let may = html! {
                @if !line.access.actions.is_empty() { (shortened(&actions(DEEDS_SHOWN), &actions(usize::MAX))) }
                @else if page.restricted { "Hidden from you, if anything" }
                @else { "Nothing" }
            };
            let ends = html! { @if let Some(end) = row.expires_at { (self.zone.show(end)) } @else { "No end" } };
            [named(&row.user, &labels), role, may, places_of(row, line, page.restricted), ends]
        });
        Ok(Partial::new(&rows, gap).show(none, |_| match with_people {
            true => table(["Person", "Role", "May", "Where", "Ends"], cells),
            false => table(
                ["Role", "May", "Where", "Ends"],
                cells.map(|[_, rest @ ..]| rest),
            ),
        }))
    }

    pub(super) async fn gap_in_report(
        &self,
        session: &Session,
        about: &About,
        is_restricted: bool,
    ) -> Result<Option<Gap>> {
        if !is_restricted {
            return Ok(None);
        }
        let user = about.user.as_ref().map(|it| (Kind::User, it.cast()));
        let mut owners = Vec::new();
        for (kind, id) in about.resource.clone().into_iter().chain(user) {
            let found = session.objects(kind, &[id]).await?;
            owners.extend(found.values().map(|it| it.owner().clone()));
        }
        let place = owners.first().or(about.tenant.as_ref());
        // The provider's people can reach any client.
        let reached = match place {
            Some(home) if home == self.partner() && about.resource.is_none() => {
                self.concerned(None)
            }
            _ => self.concerned(place),
        };
        let homes = match owners.last().filter(|_| about.user.is_some()) {
            Some(home) => TenantSet::one(home),
            None => self.concerned(place),
        };
        let is_own = about.user == Some(self.viewer.user.typed_id());
        let of_people = [Right::Check, Right::ViewAll(Kind::User)];
        let of_people = of_people.into_iter().filter(|_| !is_own);
        let kinds = [Kind::Role, Kind::Client, Kind::Device, Kind::CredentialSet];
        let of_reach = self.needs_then(kinds.map(Right::ViewAll)).into_iter();
        let needs = of_people.map(|it| (it, homes.clone()));
        let needs = needs.chain(of_reach.map(|it| (it, reached.clone())));
        Ok(self.gap_over(&Vec::from_iter(needs)))
    }
}

fn places_of(row: &Holding, line: &Line, is_restricted: bool) -> Markup {
    let reach = &line.access.reach;
    let flag = |is_set: bool, text: &str| is_set.then(|| text.to_owned());
    let tenants = |most| {
        let all_clients = match listed(names(&reach.excluded_clients), most) {
            none if none.is_empty() => "all clients".to_owned(),
            excluded => format!("all clients but {excluded}"),
        };
        let wide = flag(reach.partner, "the provider").into_iter();
        let wide = wide.chain(flag(reach.all_clients, &all_clients));
        match listed(wide.chain(names(&reach.clients)), most) {
            all if reach.partner || reach.all_clients => capitalized(&all),
            all => all,
        }
    };
    let lists = [&reach.device_groups, &reach.devices, &reach.credential_sets];
    let resources = |most| {
        let wide = flag(reach.all_devices, "all devices").into_iter();
        let wide = wide.chain(flag(reach.all_credentials, "all credential sets"));
        listed(wide.chain(lists.into_iter().flat_map(|it| names(it))), most)
    };
    // A past role has no page that could hold the rest.
    let role = row.reach.role.upcast();
    let opening = |text: &dyn Fn(usize) -> String, count: usize| match count > MOST_FOLDED
        && role.as_of().is_none()
    {
        true => html! { a href=(Address::of(&role, "view")) { bdi { (text(BY_NAME)) } } },
        false => shortened(&text(BY_NAME), &text(usize::MAX)),
    };
    html! {
        @if !tenants(1).is_empty() { (opening(&tenants, reach.clients.len() + reach.excluded_clients.len())) }
        @else if is_restricted { "Hidden from you, if anywhere" }
        @else { "Nowhere" }
        div.resources { (opening(&resources, lists.iter().map(|it| it.len()).sum())) }
    }
}

/// With whether the caller may ask. If not, it is a page from which everything is hidden.
pub async fn report_or_hidden(
    session: &Session,
    about: &About,
    paging: &Paging,
) -> Result<(Slice<Holding>, bool)> {
    let hidden = || Slice {
        restricted: true,
        ..paging.cut(Vec::new(), false)
    };
    match session.access_report(about, paging).await {
        Err(why) if why.code() == Code::Forbidden => Ok((hidden(), false)),
        page => Ok((page?, true)),
    }
}

fn names(all: &[Named]) -> impl Iterator<Item = String> {
    all.iter().map(|it| match it.name.is_empty() {
        true => it.id.clone(),
        false => it.name.clone(),
    })
}
