//! The lists of an object: what it names, and what names it.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::paging::{BY_NAME, PAGE, asked, first, instead_of_empty, pager, tally};
use super::partial::Partial;
use super::widgets::{card, heading, named, trail};
use super::words::{id_of, name_of, number, plural};
use crate::access::{Right, TenantSet, Visible};
use crate::model::paging::Paging;
use crate::model::{Error, Kind, Object, Relation, Result, Scope, Timestamp};
use crate::service::{Deed, NestedPage, Objects, Route};

const IN_A_CARD: usize = 8;
/// The fields that say which page of which list is shown.
const PLACE: [&str; 4] = ["list", "q", "after", "before"];

#[derive(Clone, Copy)]
pub struct Related {
    pub route: Route,
    pub title: &'static str,
    /// What to say when it is empty.
    pub none: &'static str,
}

pub fn related_to(kind: Kind) -> Vec<Related> {
    use Relation::*;
    use Route::{Children, Entries, Owners};
    let lists: &[_] = match kind {
        Kind::User => &[
            (Owners(UserGroupMembers), "Groups", "In no group."),
            (
                Owners(Users),
                "Roles given directly",
                "No role is given to them directly.",
            ),
        ],
        Kind::UserGroup => &[
            (
                Entries(UserGroupMembers),
                "Members",
                "Nobody is in this group yet.",
            ),
            (Owners(UserGroups), "Roles", "No role is given to it."),
        ],
        Kind::Device => &[
            (
                Owners(DeviceGroupMembers),
                "Device groups",
                "In no device group.",
            ),
            (
                Owners(Devices),
                "Roles that name it",
                "No role names it by itself.",
            ),
        ],
        Kind::DeviceGroup => &[
            (
                Entries(DeviceGroupMembers),
                "Devices",
                "No device is in this group yet.",
            ),
            (Children, "Groups inside it", "No group is inside it."),
            (
                Owners(DeviceGroups),
                "Roles that name it",
                "No role names it.",
            ),
        ],
        Kind::CredentialSet => &[(
            Owners(CredentialSets),
            "Roles that name it",
            "No role names it by itself.",
        )],
        Kind::PermissionSet => &[(Owners(Permissions), "Roles that use it", "No role uses it.")],
        Kind::Client => &[
            (Owners(Clients), "Roles that name it", "No role names it."),
            (
                Owners(ExcludedClients),
                "Roles that exclude it",
                "No role excludes it.",
            ),
        ],
        Kind::Role => &[
            (Entries(Users), "People", "None."),
            (Entries(UserGroups), "Groups", "None."),
            (Entries(Permissions), "Permission sets", "None."),
            (Entries(Clients), "Clients", "None."),
            (Entries(ExcludedClients), "Excluded clients", "None."),
            (Entries(DeviceGroups), "Device groups", "None."),
            (Entries(Devices), "Devices", "None."),
            (Entries(CredentialSets), "Credential sets", "None."),
        ],
        Kind::Partner | Kind::ApiKey => &[],
    };
    lists
        .iter()
        .map(|&(route, title, none)| Related { route, title, none })
        .collect()
}

impl Related {
    pub fn address(self, object: &Object) -> Address {
        Address::of(object, "related").with("list", self.title)
    }

    /// The list of a group's members, seen from either end.
    pub fn membership(self) -> Option<Relation> {
        match self.route {
            Route::Entries(list) | Route::Owners(list) => {
                Some(list).filter(|it| it.owner() != Kind::Role)
            }
            Route::Children => None,
        }
    }
}

impl Call<'_> {
    pub(super) async fn related_page(&self, kind: Kind) -> Result<Outcome> {
        let object = self.subject(kind).await?;
        let list = related_to(kind)
            .into_iter()
            .find(|it| it.title == self.input.text("list"));
        let list = list.ok_or_else(|| Error::NotFound("there is no such list".to_owned()))?;
        let (route, search) = (list.route, self.input.get("q"));
        let mut paging = asked(&self.input, PAGE, BY_NAME, Some(route.kind()))?;
        paging.wants.total = true;
        let mut page = self
            .read_related(&object, route, search, paging.clone())
            .await?;
        if let Some(other) = instead_of_empty(&page, &paging) {
            paging = other;
            page = self
                .read_related(&object, route, search, paging.clone())
                .await?;
        }
        let none = search.map_or(list.none, |_| "Nothing matches.");
        let body = html! {
            (heading(trail(kind, Some(&object)), list.title, html! {}, self.add_button(&object, list).await?))
            form.filters role="search" {
                input type="hidden" name="id" value=(id_of(&object));
                input type="hidden" name="list" value=(list.title);
                div.field.wide { label for="q" { "Search" } input #q type="search" name="q" value=[search]; }
                button { "Show" }
            }
            (tally(&page, route.kind()))
            div.card { (self.related_rows(&object, Related { none, ..list }, &page).await?) }
            (pager(&page, &paging, &list.address(&object).keeping(&self.input, &["q"])))
        };
        Ok(Outcome::page(
            format!("{} of {}", list.title, name_of(&object)),
            body,
        ))
    }

    /// The page that a row's button was on: a whole list, or else its object's.
    pub(super) fn page_of_pressed_row(&self, kind: Kind) -> Address {
        let page = self.input.get("list").map_or("view", |_| "related");
        Address::by_id(kind, self.input.text("id"), page).keeping(&self.input, &PLACE)
    }

    /// The first few, with how many there are.
    pub(super) async fn related_start(
        &self,
        object: &Visible<Object>,
        route: Route,
    ) -> Result<Objects> {
        let mut paging = first(IN_A_CARD, BY_NAME);
        paging.wants.total = true;
        self.read_related(object, route, None, paging).await
    }

    pub(super) async fn related_card(
        &self,
        object: &Visible<Object>,
        list: Related,
    ) -> Result<Markup> {
        let page = self
            .read_related(object, list.route, None, first(IN_A_CARD, BY_NAME))
            .await?;
        let body = html! {
            (self.related_rows(object, list, &page).await?)
            @if page.has_next {
                @let total = self.related_start(object, list.route).await?.total.unwrap_or_default();
                p.more { a href=(list.address(object)) { "Show all " (number(total as usize)) } }
            }
        };
        Ok(card(list.title, self.add_button(object, list).await?, body))
    }

    async fn read_related(
        &self,
        object: &Visible<Object>,
        route: Route,
        search: Option<&str>,
        paging: Paging,
    ) -> Result<Objects> {
        let search = search.map(str::to_owned);
        let wanted = NestedPage {
            route,
            search,
            paging,
        };
        let mut pages = self.session.nested_pages(&[(&wanted, object)]).await?;
        pages
            .pop()
            .ok_or_else(|| Error::internal("a page was lost"))
    }

    async fn related_rows(
        &self,
        object: &Visible<Object>,
        list: Related,
        page: &Objects,
    ) -> Result<Markup> {
        let roster = self.roster(&Vec::from_iter(page.items())).await?;
        let mut removable = Vec::new();
        if let Some(members) = list.membership() {
            let group = |other| {
                if object.kind() == members.owner() {
                    object
                } else {
                    other
                }
            };
            let questions = Vec::from_iter(page.items().map(|it| (Deed::Unassign, &**group(it))));
            removable = self.session.may(&questions).await?;
        }
        let needs = [Right::ViewAll(list.route.kind())];
        let gap = self.gap(
            page.restricted,
            &needs,
            &self.related_homes(object, list.route),
        );
        Ok(Partial::new(&page.edges, gap).show(list.none, |edges| html! {
            ul.rows { @for (place, edge) in edges.iter().enumerate() {
                @let (item, labels) = (&edge.item, roster.labels_for(&edge.item));
                li.lapsed[edge.expires_at.is_some_and(|end| end <= self.session.now())] {
                    div {
                        (named(item, labels))
                        @if item.owner() != object.owner() && item.kind() != Kind::Client { small { bdi { (roster.tenant_of(item)) } } }
                        @if let Some(path) = roster.path_above(item).filter(|_| list.route != Route::Children) { small { "Inside " bdi { (path) } } }
                    }
                    @if let Some(end) = edge.expires_at { (self.ending(end)) }
                    @if removable.get(place) == Some(&true) {
                        @let action = Address::of(object, "remove").with("other", &id_of(item)).keeping(&self.input, &PLACE);
                        (self.form(&action, "inline", html! { button.quiet { "Remove" span.unseen { " " (name_of(item)) } } }))
                    }
                }
            } }
        }))
    }

    /// The tenants that a list's entries could belong to.
    fn related_homes(&self, object: &Object, route: Route) -> TenantSet {
        let own = TenantSet::one(object.owner());
        let is_of_partner = object.owner() == self.partner();
        let is_shared = is_of_partner && object.scope() == Some(Scope::Client);
        match route {
            Route::Owners(Relation::ExcludedClients) => TenantSet::one(self.partner()),
            Route::Owners(Relation::Permissions) if is_shared => TenantSet::everything(),
            Route::Owners(Relation::Permissions) | Route::Entries(Relation::Permissions) => own,
            Route::Owners(list) if list.owner() == Kind::Role => own.with(self.partner(), true),
            Route::Entries(list) if list.owner() == Kind::Role && is_of_partner => {
                match list.is_assignment() && !is_shared {
                    true => own,
                    false => TenantSet::everything().with(self.partner(), false),
                }
            }
            _ => own,
        }
    }

    pub(super) fn ending(&self, end: Timestamp) -> Markup {
        let has_ended = end <= self.session.now();
        html! { span.tag.off[has_ended] { (if has_ended { "Ended " } else { "Until " }) (self.zone.show(end)) } }
    }

    async fn add_button(&self, object: &Visible<Object>, list: Related) -> Result<Markup> {
        let label = match (list.membership(), list.route) {
            (Some(members), Route::Entries(_)) => {
                let [may] = self.may(object, [Deed::Assign(None)]).await?;
                may.then(|| format!("Add {}", plural(members.target())))
            }
            (Some(members), _) => {
                let may = self
                    .session
                    .creates_in(members.owner())
                    .await?
                    .contains(object.owner());
                may.then(|| "Add to a group".to_owned())
            }
            (None, _) => None,
        };
        Ok(
            html! { @if let Some(label) = label { a.button href=(Address::of(object, "add")) { (label) } } },
        )
    }
}
