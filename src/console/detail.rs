//! The page of anything but a role.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::fields::{Control, fields_of, texts_of};
use super::labels::copy_button;
use super::picker::Choice;
use super::related::related_to;
use super::widgets::{heading, link, state, trail};
use super::words::{LISTED, capitalized, id_of, name_of, plural, singular};
use crate::access::{Right, TenantSet, Visible};
use crate::model::{Kind, Object, Result, Scope};
use crate::service::report::About;

impl Call<'_> {
    pub(super) async fn detail(&self, kind: Kind) -> Result<Outcome> {
        let object = self.subject(kind).await?;
        let mut cards = vec![self.facts(&object).await?];
        for list in related_to(kind) {
            cards.push(self.related_card(&object, list).await?);
        }
        let (title, suspension) = (name_of(&object), self.suspension_of(&object).await?);
        let (buttons, missing) = self.object_buttons(&object, suspension.is_some()).await?;
        let body = html! {
            (heading(trail(kind, None), &title, self.whereabouts(&object).await?, buttons))
            (missing)
            (self.switched_off_card(&object, suspension.as_ref()).await?)
            @if kind == Kind::PermissionSet { (self.outdated_set_notice(Some(&object)).await?) }
            @if kind == Kind::User { (self.sign_in_card(&object).await?) }
            @if kind == Kind::Client { (self.contents(&object)) }
            (self.access_card(&object).await?)
            div.columns { @for card in cards { (card) } }
            @if kind == Kind::User { (self.keys_card(&object).await?) }
            (self.history_card(&object).await?)
        };
        Ok(Outcome::page(title, body))
    }

    /// The line below the title.
    pub(super) async fn whereabouts(&self, object: &Object) -> Result<Markup> {
        let tenant = match object.owner() == self.partner() {
            true => Some(name_of(&self.viewer.partner)),
            false => {
                let owner = [object.owner().cast()];
                let client = self.session.objects(Kind::Client, &owner).await?;
                client.values().next().map(|it| name_of(it))
            }
        };
        let is_shared = object.scope() == Some(Scope::Client) && object.owner() == self.partner();
        Ok(html! {
            (capitalized(singular(object.kind())))
            @if object.kind() != Kind::Client {
                @if let Some(tenant) = tenant { " of " bdi { (tenant) } } @else { " of a client that is hidden from you" }
            }
            @if is_shared { ", for clients' people" }
            (state(object)) " " (copy_button("id", &id_of(object)))
        })
    }

    async fn facts(&self, object: &Visible<Object>) -> Result<Markup> {
        let mut facts = Vec::new();
        for (field, text) in fields_of(object.kind()).iter().zip(texts_of(object)?) {
            let value = match field.control {
                _ if text.is_empty() || field.name == "name" => continue,
                Control::Flag => html! { "Yes" },
                Control::Actions => {
                    html! { @for action in text.lines() { code.action { (action) } " " } }
                }
                Control::Parent => {
                    let parent = self
                        .session
                        .objects(Kind::DeviceGroup, &[text.into()])
                        .await?;
                    match parent.values().next() {
                        Some(parent) => link(parent),
                        None => self.hidden_parent(object),
                    }
                }
                _ => html! { bdi { (text) } },
            };
            facts.push((field.label, value));
        }
        Ok(html! {
            @if !facts.is_empty() {
                section.card { div.top { h2 { "Details" } } dl { @for (label, value) in facts { dt { (label) } dd { (value) } } } }
            }
        })
    }

    fn hidden_parent(&self, group: &Object) -> Markup {
        let client = TenantSet::one(group.owner());
        let gap = self.gap(true, &[Right::ViewAll(Kind::Device)], &client);
        html! { "A device group that is hidden from you" @if let Some(gap) = gap { small { (gap) } } }
    }

    fn contents(&self, client: &Object) -> Markup {
        let owned = LISTED.into_iter().filter(|it| *it != Kind::Client);
        let views_all = |kind: Kind| {
            let tenants = self.viewer.tenants_with(Right::ViewAll(kind));
            tenants.contains(client.owner())
        };
        // Devices and credential sets can also be viewed one by one.
        let (shown, hidden): (Vec<_>, Vec<_>) = owned.partition(|it| {
            views_all(*it) || it.belongs_to_client() && self.viewer.kinds.contains(it)
        });
        let needs = Vec::from_iter(hidden.iter().copied().map(Right::ViewAll));
        let gap = self.gap(!hidden.is_empty(), &needs, &TenantSet::one(client.owner()));
        let within = |address: Address| address.with("tenant", client.id_text());
        html! {
            nav.buttons.contents aria-label="What this client has" {
                @for kind in shown { a.button href=(within(Address::list(kind))) { (capitalized(&plural(kind))) } }
                @if views_all(Kind::ApiKey) { a.button href=(within(Address::to("provisioning"))) { "Provisioning" } }
            }
            @if let Some(gap) = gap { p.hint { "The rest of what it has is hidden from you. " (gap) } }
        }
    }

    async fn access_card(&self, object: &Visible<Object>) -> Result<Markup> {
        let (kind, review) = (object.kind(), Address::to("review"));
        match kind {
            Kind::User => {
                let about = About {
                    user: Some(object.typed_id()),
                    ..About::default()
                };
                let advice = "They hold no role now. Add them to a group, or give them a role.";
                let all = review.with("person", object.id_text());
                self.holdings_card("Can reach", &about, advice, &all).await
            }
            Kind::Client | Kind::Device | Kind::DeviceGroup | Kind::CredentialSet => {
                let about = About {
                    resource: Some((kind, object.id())),
                    ..About::default()
                };
                let all = review.with("resource", &Choice::Resource.value_of(object));
                let advice = "Nobody can reach it. A role that covers it would change that.";
                self.holdings_card("Who can reach it", &about, advice, &all)
                    .await
            }
            _ => Ok(html! {}),
        }
    }
}
