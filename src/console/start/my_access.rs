//! What the signed-in person may do, where, until when and through what.

use std::sync::Arc;

use maud::{Markup, html};

use crate::console::address::{Address, slug};
use crate::console::call::{Call, Outcome};
use crate::console::paging::{BY_NAME, PAGE, asked, pager};
use crate::console::partial::Partial;
use crate::console::widgets::{card, heading, link, table};
use crate::console::words::{capitalized, counted, deeds, plural, singular};
use crate::model::paging::Slice;
use crate::model::{Kind, Map, Result};
use crate::service::{OwnGrant, OwnResource};

const TITLE: &str = "My access";
const REACHED: [Kind; 3] = [Kind::Device, Kind::CredentialSet, Kind::Client];
/// In a row of the long list. The role's own row has them all.
const DEEDS_IN_A_ROW: usize = 12;

impl Call<'_> {
    pub(in crate::console) async fn my_access(&self) -> Result<Outcome> {
        let grants = self.session.own_grants().await?;
        let none =
            "You hold no role now, so you may do nothing yet. An administrator can give you one.";
        let roles = Partial::new(&grants, None).show(none, |grants| {
            let rows = grants.iter().map(|it| self.grant_row(it));
            table(["Role", "You may", "On", "Ends"], rows)
        });
        let body = html! {
            (heading(html! {}, TITLE, html! { "What you may do, where, until when and through what." }, html! {}))
            (card("Your roles", html! {}, roles))
            @if !grants.is_empty() { (self.own_reach(&grants).await?) }
        };
        Ok(Outcome::page(TITLE, body))
    }

    fn grant_row(&self, grant: &OwnGrant) -> [Markup; 4] {
        let whole = match (grant.all_devices, grant.all_credentials) {
            (true, true) => Some("all devices and credential sets of its clients"),
            (true, false) => Some("all devices of its clients"),
            (false, true) => Some("all credential sets of its clients"),
            (false, false) => None,
        };
        let wide = [
            grant.reaches_partner.then_some("the provider itself"),
            whole,
        ];
        let wide = Vec::from_iter(wide.into_iter().flatten()).join(", and ");
        let reach = Address::to("my-access").with("role", grant.role.as_str());
        [
            html! {
                a href=(Address::by_id(Kind::Role, grant.role.as_str(), "view")) { bdi { (grant.role_name) } }
                small { (source(grant)) }
            },
            html! { @if grant.actions.is_empty() { "Nothing" } @else { (capitalized(&deeds(&grant.actions, usize::MAX))) } },
            html! { @if !grant.actions.is_empty() {
                a href={ (reach) "#reach" } { "What it reaches" span.unseen { ": " (grant.role_name) } }
                small { (capitalized(&wide)) }
            } },
            html! { @if let Some(end) = grant.expires_at { (self.zone.show(end)) } @else { "No end" } },
        ]
    }

    async fn own_reach(&self, grants: &[Arc<OwnGrant>]) -> Result<Markup> {
        let shown = self.input.text("show");
        let kind = REACHED.into_iter().find(|it| slug(*it) == shown);
        let (kind, search) = (kind.unwrap_or(Kind::Device), self.input.get("q"));
        // A role that has ended since the link was made narrows nothing.
        let role = self.input.text("role");
        let only = grants.iter().find(|it| it.role.as_str() == role);
        let role = only.map(|it| &it.role);
        let mut paging = asked(&self.input, PAGE, BY_NAME, Some(kind))?;
        paging.wants.total = true;
        let page = self
            .session
            .own_resources(kind, role, search, &paging)
            .await?;
        let tab = |kind| {
            let address = Address::to("my-access").with("show", &slug(kind));
            address.with("role", role.map_or("", |it| it.as_str()))
        };
        let none = match (search, only) {
            (Some(_), _) => "No name matches.".to_owned(),
            (None, Some(_)) => format!("This role reaches no {}.", singular(kind)),
            (None, None) => format!("Your roles reach no {}.", singular(kind)),
        };
        let rows = self.resource_table(kind, &page).await?;
        let total = counted(page.total.unwrap_or_default() as usize, kind);
        Ok(html! {
            nav.tabs #reach aria-label="What you reach" { @for other in REACHED {
                a href=(tab(other)) aria-current=[(other == kind).then_some("true")] { (capitalized(&plural(other))) }
            } }
            @if let Some(only) = only {
                p.notice { "Only what " strong { bdi { (only.role_name) } } " reaches. " a href=(Address::to("my-access").with("show", &slug(kind))) { "Show everything" } }
            }
            form.filters role="search" {
                input type="hidden" name="show" value=(slug(kind));
                @if let Some(role) = role { input type="hidden" name="role" value=(role); }
                div.field.wide { label for="q" { "Search by name" } input #q type="search" name="q" value=[search]; }
                button { "Search" }
            }
            (card(&total, html! {}, Partial::new(page.items(), None).show(&none, |_| rows)))
            (pager(&page, &paging, &tab(kind).keeping(&self.input, &["q"])))
        })
    }

    /// Only what the person may view is a link.
    async fn resource_table(&self, kind: Kind, page: &Slice<OwnResource>) -> Result<Markup> {
        let ids = Vec::from_iter(page.items().map(|it| it.id.clone()));
        let visible = self.session.objects(kind, &ids).await?;
        let mut namesakes: Map<_, usize> = Map::default();
        for it in page.items() {
            *namesakes.entry((&it.name, &it.client_name)).or_default() += 1;
        }
        let has_many_clients = kind != Kind::Client && self.viewer.user.owner() == self.partner();
        let rows = page.items().map(|it| {
            let has_twin = namesakes.get(&(&it.name, &it.client_name)) > Some(&1);
            let name = html! {
                @if let Some(object) = visible.get(&it.id) { (link(object)) }
                @else { bdi { (it.name.as_deref().unwrap_or(it.id.as_str())) } }
                @if has_many_clients { small { bdi { (it.client_name) } } }
                @if has_twin && it.name.is_some() { small { "id " bdi { (it.id) } } }
            };
            let grants = html! { ul.grants { @for grant in &it.grants { li {
                @if grant.actions.len() <= DEEDS_IN_A_ROW { (capitalized(&deeds(&grant.actions, usize::MAX))) }
                @else { "All that the role allows, as listed above" }
                small {
                    bdi { (grant.role_name) } ", " (source(grant)) ", "
                    @if let Some(end) = grant.expires_at { "until " (self.zone.show(end)) } @else { "with no end" }
                }
            } } } };
            [name, grants]
        });
        Ok(table(["Name", "You may"], rows))
    }
}

fn source(grant: &OwnGrant) -> Markup {
    html! { @if let Some(group) = &grant.group_name { "through the group " bdi { (group) } } @else { "given to you" } }
}
