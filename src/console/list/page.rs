//! The list of a kind: searched, filtered, sorted and paged, in one tenant or in all.

use maud::{Markup, html};

use super::place::FILTERS;
use crate::access::{Right, TenantSet};
use crate::console::address::Address;
use crate::console::call::{Call, Outcome};
use crate::console::paging::{PAGE, asked, instead_of_empty, pager, tally};
use crate::console::partial::Partial;
use crate::console::widgets::{heading, select};
use crate::console::words::{capitalized, plural, singular};
use crate::model::paging::{Paging, Sort};
use crate::model::{Kind, Result};
use crate::service::{Criterion, Filter, Objects};

impl Call<'_> {
    pub(in crate::console) async fn list(&self, kind: Kind) -> Result<Outcome> {
        if let Some(place) = self
            .remembered_list_place(kind)
            .filter(|_| self.input.has("place"))
        {
            return Ok(Outcome::redirect(place));
        }
        let (page, paging) = self.read_list(kind).await?;
        self.remember_list_place(kind);

        let (tenant, places) = (self.chosen_tenant(), self.session.creates_in(kind).await?);
        let may_create = tenant
            .as_ref()
            .map_or(!places.is_empty(), |it| places.contains(it));
        let new = html! {
            @if may_create {
                a.button.primary href=(Address::new(kind).keeping(&self.input, &["tenant"])) { "New " (singular(kind)) }
            }
        };
        let is_searched = self.input.get("q").or(self.input.get("state")).is_some();
        let none = match (is_searched, may_create) {
            (true, _) => "Nothing matches.".to_owned(),
            (false, false) => format!("There are no {} here.", plural(kind)),
            (false, true) => format!(
                "There are no {} here yet. Start with New {}.",
                plural(kind),
                singular(kind)
            ),
        };
        let tenants = tenant
            .as_ref()
            .map_or_else(|| self.tenants_in_sight(), TenantSet::one);
        let hides_some = page.restricted && self.session.restricts_kind_in(kind, &tenants).await?;
        let gap = self.gap(hides_some, &[Right::ViewAll(kind)], &tenants);
        let is_whole = page.total == Some(page.edges.len() as u64);
        let as_tree = is_whole && !is_searched && self.input.get("sort").is_none();
        let rows = self
            .list_rows(kind, Vec::from_iter(page.items()), as_tree)
            .await?;

        let title = capitalized(&plural(kind));
        let body = html! {
            (heading(html! {}, &title, html! { (purpose(kind)) }, new))
            (self.list_filters(kind).await?)
            div.above-list {
                (tally(&page, kind))
                @if is_searched || tenant.is_some() { a href=(Address::list(kind)) { "Show all " (plural(kind)) } }
            }
            div.card { (Partial::new(page.items(), gap).show(&none, |_| rows)) }
            (pager(&page, &paging, &Address::list(kind).keeping(&self.input, &FILTERS)))
        };
        Ok(Outcome::page(title, body))
    }

    async fn read_list(&self, kind: Kind) -> Result<(Objects, Paging)> {
        let order = self.input.text("sort");
        let sort = Sort {
            by_name: order != "id",
            descending: order == "reverse",
        };
        let state = self.input.get("state").filter(|_| states(kind).is_some());
        let criteria = [
            self.chosen_tenant().map(Criterion::OwnedBy),
            self.input
                .get("q")
                .map(|it| Criterion::Search(it.to_owned())),
            state.map(|it| Criterion::Active(it == "on")),
        ];
        let filter = Filter::new(kind, criteria.into_iter().flatten());
        let mut paging = asked(&self.input, PAGE, sort, Some(kind))?;
        paging.wants.total = true;
        let page = self.session.slice(filter.clone(), &paging).await?;
        match instead_of_empty(&page, &paging) {
            Some(other) => Ok((self.session.slice(filter, &other).await?, other)),
            None => Ok((page, paging)),
        }
    }

    async fn list_filters(&self, kind: Kind) -> Result<Markup> {
        let menu = match kind {
            Kind::Client => html! {},
            _ => self.tenant_menu(!kind.belongs_to_client()).await?,
        };
        Ok(html! {
            form.filters role="search" autocomplete="off" {
                div.field.wide { label for="q" { "Search" } input #q type="search" name="q" value=[self.input.get("q")]; }
                (menu)
                @if let Some(states) = states(kind) { (select("state", "Status", self.input.text("state"), states)) }
                (select("sort", "Sort by", self.input.text("sort"), orders(kind)))
                button { "Show" }
            }
        })
    }
}

fn states(kind: Kind) -> Option<[(String, String); 3]> {
    let off = match kind {
        Kind::User => "Switched off",
        Kind::Client => "Deactivated",
        _ => return None,
    };
    let states = [("", "Any"), ("on", "Active"), ("off", off)];
    Some(states.map(|(value, label)| (value.to_owned(), label.to_owned())))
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
