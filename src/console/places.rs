//! Choosing a tenant: to narrow a list to, or to create something in.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::paging::{BY_NAME, PAGE, first};
use super::widgets::{empty, heading, select, trail};
use super::words::{name_of, singular};
use crate::access::TenantSet;
use crate::model::{Error, Kind, Result, Scope, TenantId};

/// A client beyond these is reached from its own page.
const IN_A_MENU: usize = 200;

impl Call<'_> {
    pub(super) fn chosen_tenant(&self) -> Option<TenantId> {
        self.input.get("tenant").map(TenantId::from)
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
        options.extend(tenants.map(|it| (it.id_text().to_owned(), name_of(it))));
        if let Some(chosen) = self
            .chosen_tenant()
            .filter(|it| options.iter().all(|(id, _)| id != it.as_str()))
        {
            options.push((chosen.to_string(), self.tenant_name(&chosen).await?));
        }
        Ok(select(
            "tenant",
            "Tenant",
            self.input.text("tenant"),
            options,
        ))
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
        let (search, paging) = (self.input.get("q"), first(PAGE, BY_NAME));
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
        choices.extend(
            clients
                .items()
                .map(|it| (to(it.id_text()), name_of(it), it.id_text().to_owned())),
        );
        // One may manage a client's people without the right to view that client.
        if let (TenantSet::Only(listed), None, false) = (allowed, search, clients.has_next) {
            let unnamed = listed.iter().filter(|it| {
                *it != self.partner() && clients.items().all(|client| client.owner() != *it)
            });
            choices.extend(unnamed.map(|it| (to(it.as_str()), it.to_string(), String::new())));
        }
        Ok(html! {
            @if clients.has_next || search.is_some() {
                form.filters role="search" {
                    @if let Some(id) = self.input.get("id") { input type="hidden" name="id" value=(id); }
                    div.field.wide { label for="q" { "Search the clients" } input #q type="search" name="q" value=[search]; }
                    button { "Search" }
                }
            }
            @if choices.is_empty() { (empty("No client fits. Search for another name, or create a client first.")) }
            ul.choices { @for (address, name, hint) in choices { li { a href=(address) { bdi { (name) } small { (hint) } } } } }
        })
    }
}
