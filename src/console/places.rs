//! Choosing a tenant: to narrow a list to, or to create something in.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::labels::Labels;
use super::paging::{BY_NAME, PAGE, asked, first, pager};
use super::partial::Partial;
use super::widgets::{heading, select, trail};
use super::words::{name_of, singular};
use crate::access::{Right, TenantSet};
use crate::model::{Error, Kind, Result, Scope, TenantId};

/// With more clients than this, a link beside the menu leads to all of them.
const IN_A_MENU: usize = 200;

impl Call<'_> {
    pub(super) fn chosen_tenant(&self) -> Option<TenantId> {
        self.input.get("tenant").map(TenantId::from)
    }

    /// The tenants that a page is about unless one is chosen. A client's people have only their own.
    pub(super) fn tenants_in_sight(&self) -> TenantSet {
        match self.viewer.user.owner() {
            home if home == self.partner() => TenantSet::everything(),
            client => TenantSet::one(client),
        }
    }

    /// Nothing for a client's people, who have only their own.
    pub(super) async fn tenant_menu(&self, with_partner: bool) -> Result<Markup> {
        if self.viewer.user.owner() != self.partner() {
            return Ok(html! {});
        }
        let paging = first(IN_A_MENU, BY_NAME);
        let clients = self
            .session
            .search(Kind::Client, TenantSet::everything(), None, &paging)
            .await?;
        let tenants = with_partner
            .then_some(&self.viewer.partner)
            .into_iter()
            .chain(clients.items());
        let mut options = vec![(String::new(), "All".to_owned())];
        let labels = Labels::among(clients.items().map(|it| &**it));
        options.extend(tenants.map(|it| (it.id_text().to_owned(), labels.of(it))));
        if let Some(chosen) = self
            .chosen_tenant()
            .filter(|it| options.iter().all(|(id, _)| id != it.as_str()))
        {
            options.push((chosen.to_string(), self.tenant_name(&chosen).await?));
        }
        Ok(html! {
            (select("tenant", "Tenant", self.input.text("tenant"), options))
            @if clients.has_next {
                a.other-client href=(Address::to("find-client").with("for", &self.page_without_tenant())) { "Find another client" }
            }
        })
    }

    /// What follows `/console/` in this page's address, with its other filters.
    fn page_without_tenant(&self) -> String {
        let query = self.address.split_once('?').unwrap_or_default().1;
        let mut kept = form_urlencoded::Serializer::new(String::new());
        let fields = form_urlencoded::parse(query.as_bytes());
        kept.extend_pairs(fields.filter(|it| !["tenant", "after", "before"].contains(&&*it.0)));
        match kept.finish() {
            none if none.is_empty() => self.path.to_owned(),
            query => format!("{}?{query}", self.path),
        }
    }

    /// All clients, each leading back to the page that the menu was on.
    pub(super) async fn find_client(&self) -> Result<Outcome> {
        let (title, page) = ("Choose a client", Address::to(self.input.text("for")));
        let clients = TenantSet::everything().with(self.partner(), false);
        let here = Address::to("find-client").keeping(&self.input, &["for"]);
        let body = html! {
            (heading(html! {}, title, html! {}, html! { a.button href=(page) { "Cancel" } }))
            (self.tenant_links(Kind::Client, &clients, &page, &here).await?)
        };
        Ok(Outcome::page(title, body))
    }

    /// The tenant to create in, or else the page on which to choose it.
    pub(super) async fn place_for(&self, kind: Kind) -> Result<Result<TenantId, Outcome>> {
        let allowed = self.session.creates_in(kind).await?;
        let only = match &allowed {
            TenantSet::Only(listed) if listed.len() == 1 => listed.iter().next().cloned(),
            _ => None,
        };
        let has_scope = matches!(kind, Kind::Role | Kind::PermissionSet);
        match self.chosen_tenant().or(only) {
            // The write itself says what is wrong, and keeps the form.
            Some(tenant) if self.is_post => Ok(Ok(tenant)),
            tenant
                if allowed.is_empty()
                    || tenant.as_ref().is_some_and(|it| !allowed.contains(it)) =>
            {
                Err(Error::Forbidden(format!(
                    "you may not create a {} there",
                    singular(kind)
                )))
            }
            Some(tenant) if tenant != *self.partner() || !has_scope || self.input.has("scope") => {
                Ok(Ok(tenant))
            }
            Some(partner) => self
                .choose_place(kind, &TenantSet::one(&partner))
                .await
                .map(Err),
            None => self.choose_place(kind, &allowed).await.map(Err),
        }
    }

    pub(super) fn chosen_scope(&self, tenant: &TenantId) -> Scope {
        match self.input.text("scope") {
            "CLIENT" => Scope::Client,
            _ => Scope::default_for(tenant, self.session.partner()),
        }
    }

    async fn choose_place(&self, kind: Kind, allowed: &TenantSet) -> Result<Outcome> {
        let title = format!("Where does the new {} belong?", singular(kind));
        let body = html! {
            (heading(trail(kind, None), &title, html! {}, html! {}))
            (self.tenant_choices(kind, allowed, &Address::new(kind)).await?)
        };
        Ok(Outcome::page(title, body))
    }

    /// A link to `next` for each of the `allowed` tenants, as the home of an object of this kind.
    pub(super) async fn tenant_choices(
        &self,
        kind: Kind,
        allowed: &TenantSet,
        next: &Address,
    ) -> Result<Markup> {
        self.tenant_links(kind, allowed, next, next).await
    }

    /// `here` is the page that shows them.
    async fn tenant_links(
        &self,
        kind: Kind,
        allowed: &TenantSet,
        next: &Address,
        here: &Address,
    ) -> Result<Markup> {
        let search = self.input.get("q");
        let paging = asked(&self.input, PAGE, BY_NAME, Some(Kind::Client))?;
        let is_first = paging.after.is_none() && paging.before.is_none();
        let clients = self
            .session
            .search(Kind::Client, allowed.clone(), search, &paging)
            .await?;
        let to = |tenant: &str| next.clone().with("tenant", tenant);
        let (partner, provider) = (self.partner().as_str(), name_of(&self.viewer.partner));
        let mut choices = Vec::new();
        if allowed.contains(self.partner()) {
            choices.push((
                to(partner).with("scope", "MSP"),
                provider.clone(),
                "For the provider's own staff".to_owned(),
            ));
            if matches!(kind, Kind::Role | Kind::PermissionSet) {
                let hint = "Kept by the provider, for people who each work in their own client";
                choices.push((
                    to(partner).with("scope", "CLIENT"),
                    format!("{provider}, for clients"),
                    hint.to_owned(),
                ));
            }
        }
        let labels = Labels::among(clients.items().map(|it| &**it));
        choices.extend(clients.items().map(|it| {
            (
                to(it.id_text()),
                name_of(it),
                labels.remark(it).unwrap_or_default(),
            )
        }));
        let is_whole = is_first && !clients.has_next && search.is_none();
        // One may manage a client's people without the right to view that client.
        if let (TenantSet::Only(listed), true) = (allowed, is_whole) {
            let unnamed = listed.iter().filter(|it| {
                *it != self.partner() && clients.items().all(|client| client.owner() != *it)
            });
            choices.extend(unnamed.map(|it| {
                (
                    to(it.as_str()),
                    "A client that you may not view".to_owned(),
                    format!("id {it}"),
                )
            }));
        }
        let hides_some = self
            .session
            .restricts_kind_in(Kind::Client, allowed)
            .await?;
        let gap = self.gap(hides_some, &[Right::ViewAll(Kind::Client)], allowed);
        let none = search.map_or("There is no client to choose.", |_| "No client matches.");
        Ok(html! {
            @if !is_whole {
                form.filters role="search" {
                    @for name in ["id", "for"] {
                        @if let Some(value) = self.input.get(name) { input type="hidden" name=(name) value=(value); }
                    }
                    div.field.wide { label for="q" { "Search the clients" } input #q type="search" name="q" value=[search]; }
                    button { "Search" }
                }
            }
            (Partial::new(choices, gap).show(none, |choices| html! {
                ul.choices { @for (address, name, hint) in choices { li { a href=(address) { bdi { (name) } small { (hint) } } } } }
            }))
            (pager(&clients, &paging, &here.clone().keeping(&self.input, &["q"])))
        })
    }
}
