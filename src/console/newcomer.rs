//! Tells whoever looks after a person how that person gets to sign in.

use maud::{Markup, html};

use super::address::Address;
use super::call::Call;
use super::labels::copy_button;
use super::paging::first;
use super::site::KnownBy;
use super::widgets::card;
use super::words::name_of;
use crate::access::Visible;
use crate::model::paging::Sort;
use crate::model::{ApiKey, Client, Entity, Kind, Object, Result, TenantId, User, limits};
use crate::service::{Criterion, Deed, Filter};

impl Call<'_> {
    /// Nothing for someone who is switched off, or who signs in with a key and has one.
    pub(super) async fn sign_in_card(&self, person: &Visible<Object>) -> Result<Markup> {
        let Some(user) = User::of(person).filter(|it| it.active) else {
            return Ok(html! {});
        };
        let managed = self.session.creates_in(Kind::User).await?;
        if person.id() == self.viewer.user.id() || !managed.contains(person.owner()) {
            return Ok(html! {});
        }
        let address = self.site.console_address();
        let address = html! { code { (address) } " " (copy_button("the address", &address)) };
        let text = match self.site.provider_of(person.owner()) {
            _ if self.is_deactivated(person.owner()).await? => {
                html! { p { "They cannot sign in while their client is deactivated." } }
            }
            Some(provider) => html! {
                p { "They sign in with the identity provider, and need no key. Send them to " (address) }
                p { @match provider.knows_by {
                    KnownBy::Login => { "They need an account there that signs in as " strong { bdi { (user.login_name) } } "." },
                    KnownBy::Id => { "They need an account there that carries their id from this page. " (copy_button("their id", user.id.as_str())) },
                    KnownBy::ExternalId => "The identity provider recognizes them once its directory has provisioned them. Being added here is not enough.",
                } }
            },
            None if self.has_working_key(person).await? => return Ok(html! {}),
            None => {
                let [may_issue] = self.may(person, [Deed::Create(Kind::ApiKey)]).await?;
                html! {
                    p {
                        "They cannot sign in yet, as they have no key that works. "
                        @if may_issue { a href=(Address::of(person, "issue-key")) { "Issue them one" } ", and pass it on in private." }
                        @else { "Ask a full administrator of " bdi { (name_of(&self.viewer.partner)) } " to issue one for " strong { bdi { (user.login_name) } } "." }
                    }
                    p { "They then paste it at " (address) }
                }
            }
        };
        Ok(card("Signing in", html! {}, html! { div.prose { (text) } }))
    }

    async fn is_deactivated(&self, tenant: &TenantId) -> Result<bool> {
        let found = self.session.objects(Kind::Client, &[tenant.cast()]).await?;
        let mut clients = found.values().filter_map(|it| Client::of(it));
        Ok(clients.any(|it| !it.activated))
    }

    async fn has_working_key(&self, person: &Object) -> Result<bool> {
        let filter = Filter::new(Kind::ApiKey, [Criterion::KeyOf(person.typed_id())]);
        let mut paging = first(limits::PAGE_SIZE, Sort::default());
        loop {
            let page = self.session.slice(filter.clone(), &paging).await?;
            let mut keys = page.items().filter_map(|it| ApiKey::of(it));
            let found = keys.any(|it| it.is_valid_at(self.session.now()));
            if found || !page.has_next {
                return Ok(found);
            }
            paging.after = page.end.clone();
        }
    }
}
