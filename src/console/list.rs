//! The list of a kind: searched, sorted and paged, in one tenant or in all.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::labels::Labels;
use super::paging::{PAGE, asked, pager};
use super::widgets::{heading, named, select, table};
use super::words::{capitalized, deeds, plural, singular};
use crate::model::paging::Sort;
use crate::model::{Kind, Object, Result};
use crate::service::{Criterion, Filter};

impl Call<'_> {
    pub(super) async fn list(&self, kind: Kind) -> Result<Outcome> {
        let (tenant, search, order) = (
            self.chosen_tenant(),
            self.input.get("q"),
            self.input.text("sort"),
        );
        let sort = Sort {
            by_name: order != "id",
            descending: order == "reverse",
        };
        let paging = asked(&self.input, PAGE, sort, Some(kind))?;
        let criteria = [
            tenant.clone().map(Criterion::OwnedBy),
            search.map(|it| Criterion::Search(it.to_owned())),
        ];
        let page = self
            .session
            .slice(Filter::new(kind, criteria.into_iter().flatten()), &paging)
            .await?;
        let owners = self
            .tenant_names(page.items().map(|it| it.owner().clone()).collect())
            .await?;
        let places = self.session.creates_in(kind).await?;
        let may_create = tenant
            .as_ref()
            .map_or(!places.is_empty(), |it| places.contains(it));
        let new = html! {
            @if may_create {
                a.button.primary href=(Address::new(kind).keeping(&self.input, &["tenant"])) { "New " (singular(kind)) }
            }
        };
        let menu = match kind {
            Kind::Client => html! {},
            _ => self.tenant_menu(!kind.belongs_to_client()).await?,
        };
        let labels = &Labels::among(page.items().map(|it| &**it));
        let title = capitalized(&plural(kind));
        let body = html! {
            (heading(html! {}, &title, html! { (purpose(kind)) }, new))
            form.filters role="search" {
                div.field.wide { label for="q" { "Search" } input #q type="search" name="q" value=[search]; }
                (menu)
                (select("sort", "Sort by", order, orders(kind)))
                button { "Show" }
            }
            div.card {
                @if page.edges.is_empty() {
                    p.empty {
                        @if search.is_some() { "Nothing matches. " a href=(Address::list(kind)) { "Show all " (plural(kind)) } }
                        @else if may_create { "There are no " (plural(kind)) " here yet. Start with New " (singular(kind)) "." }
                        @else { "There are no " (plural(kind)) " here that you may view. Ask your administrator for access." }
                    }
                } @else if kind == Kind::Client {
                    (table(["Name"], page.items().map(|it| [named(it, labels)])))
                } @else {
                    (table(["Name", detail_header(kind), "Tenant"], page.items().map(|it| {
                        [named(it, labels), detail(it), html! { bdi { (owners.of(it.owner())) } }]
                    })))
                }
            }
            (pager(&page, &paging, &Address::list(kind).keeping(&self.input, &["q", "tenant", "sort"])))
        };
        Ok(Outcome::page(title, body))
    }
}

fn orders(kind: Kind) -> [(String, String); 3] {
    let name = if kind == Kind::User { "Login" } else { "Name" };
    [
        (String::new(), format!("{name}, A to Z")),
        ("reverse".to_owned(), format!("{name}, Z to A")),
        ("id".to_owned(), "Id".to_owned()),
    ]
}

fn purpose(kind: Kind) -> &'static str {
    match kind {
        Kind::Role => "A role lets its holders do some actions on some resources.",
        Kind::User => "People hold roles, directly or through a group.",
        Kind::UserGroup => "Everyone in a group holds the roles that are given to it.",
        Kind::Client => "The customers whose devices are looked after.",
        Kind::Device => "The machines that roles give access to.",
        Kind::DeviceGroup => {
            "A role that names a group covers its devices, and those of the groups below it."
        }
        Kind::CredentialSet => "Logins for devices. Their passwords are never kept here.",
        Kind::PermissionSet => "Lists of actions, for roles to use.",
        Kind::Partner | Kind::ApiKey => "",
    }
}

fn detail_header(kind: Kind) -> &'static str {
    match kind {
        Kind::User => "E-mail",
        Kind::Device => "Address",
        Kind::PermissionSet => "Allows to",
        _ => "Description",
    }
}

fn detail(object: &Object) -> Markup {
    let text = match object {
        Object::Role(it) => &it.description,
        Object::User(it) => &it.email,
        Object::UserGroup(it) => &it.description,
        Object::Device(it) => &it.general_info.ip_addresses,
        Object::DeviceGroup(it) => &it.description,
        Object::CredentialSet(it) => &it.description,
        Object::PermissionSet(it) => &Some(deeds(&it.actions, 4)),
        Object::Partner(_) | Object::Client(_) | Object::ApiKey(_) => &None,
    };
    html! { @if let Some(text) = text { span.clamp { (text) } } }
}
