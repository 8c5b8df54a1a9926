//! The keys with which a directory keeps a tenant's people and groups: listing, issuing and revoking.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::labels::copy_button;
use super::missing_buttons::MissingButtons;
use super::paging::{BY_NAME, PAGE, asked, pager};
use super::widgets::{card, heading, link, table};
use super::words::name_of;
use crate::access::{Right, TenantSet};
use crate::model::{ApiKey, Entity, Error, Kind, Result, TenantId};
use crate::service::{Command, Deed, Objects};

const TITLE: &str = "Provisioning";
const ISSUE: &str = "Issue a provisioning key";
const WHO_MAY_ISSUE: &str = "Only a full administrator of the provider may issue one.";

impl Call<'_> {
    pub(super) async fn provisioning(&self) -> Result<Outcome> {
        let home = Some(self.viewer.user.owner()).filter(|it| *it != self.partner());
        let tenant = self.chosen_tenant().or(home.cloned());
        let paging = asked(&self.input, PAGE, BY_NAME, Some(Kind::ApiKey))?;
        let page = self
            .session
            .provisioning_keys(tenant.clone(), &paging)
            .await?;
        let (rows, mut missing) = self.provisioning_rows(&page).await?;
        let may_issue = self.viewer.is_full_administrator;
        if !may_issue {
            missing.add(ISSUE, WHO_MAY_ISSUE.to_owned());
        }
        let here = |path| Address::to(path).keeping(&self.input, &["tenant"]);
        let issue = html! { @if may_issue { a.button.primary href=(here("provisioning/new")) { (ISSUE) } } };
        let purpose = html! { "With a key from here, a directory such as Entra ID or Okta keeps people and groups up to date." };
        let tenants = tenant
            .as_ref()
            .map_or_else(TenantSet::everything, TenantSet::one);
        let keys = self.partial(&page, &[Right::ViewAll(Kind::User)], &tenants);
        let menu = self.tenant_menu(true).await?;
        let body = html! {
            (heading(html! {}, TITLE, purpose, issue))
            (missing)
            @if !menu.0.is_empty() { form.filters { (menu) button { "Show" } } }
            @if let Some(tenant) = &tenant { div.card.padded { (self.scim_address_field(tenant)) } }
            (card("Keys", html! {}, keys.show("No directory has a key here.", |_| rows)))
            (pager(&page, &paging, &here("provisioning")))
        };
        Ok(Outcome::page(TITLE, body))
    }

    async fn provisioning_rows(&self, page: &Objects) -> Result<(Markup, MissingButtons)> {
        let keys = Vec::from_iter(page.items().filter_map(|it| Some((it, ApiKey::of(it)?))));
        let questions = Vec::from_iter(page.items().map(|it| (Deed::Update, &**it)));
        let revocable = self.session.may(&questions).await?;
        let clients = Vec::from_iter(keys.iter().map(|(_, key)| key.tenant.cast()));
        let clients = self.session.objects(Kind::Client, &clients).await?;
        let issuers = Vec::from_iter(
            keys.iter()
                .filter_map(|(_, key)| Some(key.issuer()?.cast())),
        );
        let issuers = self.session.objects(Kind::User, &issuers).await?;
        let (mut rows, mut unrevocable) = (Vec::new(), None);
        for ((object, key), may_revoke) in keys.into_iter().zip(revocable) {
            let works = key.is_valid_at(self.session.now());
            if works && !may_revoke {
                unrevocable = Some(object);
            }
            let issuer = key.issuer().and_then(|it| issuers.get(&it.cast()));
            let revoke = Address::to("provisioning/revoke").with("id", key.id.as_str());
            rows.push([
                html! { bdi { (key_name(key)) } },
                html! {
                    @if key.tenant == *self.partner() { bdi { (name_of(&self.viewer.partner)) } }
                    @else if let Some(client) = clients.get(&key.tenant.cast()) { (link(client)) }
                    @else { "A client that is hidden from you" }
                    div { (copy_button("the SCIM address", &self.site.scim_address(&key.tenant))) }
                },
                html! { (self.zone.show(key.created_at)) @if let Some(issuer) = issuer { small { "by " (link(issuer)) } } },
                html! {
                    @if key.revoked_at.is_some() { span.tag.off { "Revoked" } }
                    @else if let Some(end) = key.expires_at { (self.ending(end)) }
                    @else { "No end" }
                },
                html! { @if works && may_revoke {
                    a.button.quiet.danger href=(revoke) { "Revoke" span.unseen { " " (key_name(key)) } }
                } },
            ]);
        }
        let missing = match unrevocable {
            Some(key) => {
                self.missing_buttons(key, &[("Revoke", Deed::Update)])
                    .await?
            }
            None => MissingButtons::default(),
        };
        let headers = ["Key", "Provisions", "Issued", "Ends", ""];
        Ok((table(headers, rows), missing))
    }

    pub(super) async fn issue_provisioning_key(&self) -> Result<Outcome> {
        if !self.viewer.is_full_administrator {
            let why = "only a full administrator of the provider may issue a provisioning key";
            return Err(Error::Forbidden(why.to_owned()));
        }
        let Some(tenant) = self.chosen_tenant() else {
            let title = "Whose people does the directory keep?";
            let (all, next) = (TenantSet::everything(), Address::to("provisioning/new"));
            let choices = self.tenant_choices(Kind::ApiKey, &all, &next).await?;
            return Ok(Outcome::page(title, html! { (top(title)) (choices) }));
        };
        let owner = match tenant == *self.partner() {
            true => self.viewer.partner.clone(),
            false => self.session.object(Kind::Client, &tenant.cast()).await?,
        };
        let title = format!("A provisioning key for {}", name_of(&owner));
        let to = |path| Address::to(path).with("tenant", tenant.as_str());
        let mut faults = Faults::default();
        if self.is_post {
            let name = self.input.get("name").map(str::to_owned);
            let issue = async {
                let end = self.time("expiresAt")?;
                self.session
                    .issue_provisioning_key(tenant.clone(), name, end)
                    .await
            };
            match issue.await {
                Ok((_, key)) => {
                    let issued = self.issued(&tenant, &key.secret, &to("provisioning"));
                    return Ok(Outcome::page(&title, html! { (top(&title)) (issued) }));
                }
                Err(error) => faults = Faults::of(error)?,
            }
        }
        let ends = format!("Ends ({})", self.zone.name());
        let form = html! {
            p.notice.warning { "Whoever has this key decides who is in the groups of " bdi { (name_of(&owner)) } ", and so who holds their roles." }
            div.card.padded {
                (faults.input("text", "name", "Name", self.input.text("name"), "The directory that will use it, such as Entra ID."))
                (faults.input("datetime-local", "expiresAt", &ends, self.input.text("expiresAt"), "Leave it empty for no end."))
            }
            div.buttons { button.primary { "Issue the key" } a.button href=(to("provisioning")) { "Cancel" } }
        };
        let body = html! {
            (top(&title))
            (faults.summary(&[("name", "Name"), ("expiresAt", "Ends")]))
            (self.form(&to("provisioning/new"), "narrow", form))
        };
        Ok(Outcome::refused(title, body, faults.0))
    }

    fn issued(&self, tenant: &TenantId, secret: &str, back: &Address) -> Markup {
        html! {
            div.narrow {
                div.card.padded {
                    p.notice.warning { "Enter both in the directory now. The key is not shown again." }
                    (self.scim_address_field(tenant))
                    div.field {
                        label for="secret" { "Key" }
                        textarea #secret .secret readonly rows="3" { (secret) }
                        button.quiet.with-script type="button" data-copy=(secret) { "Copy the key" }
                    }
                }
                div.buttons { a.button.primary href=(back) { "Done" } }
            }
        }
    }

    fn scim_address_field(&self, tenant: &TenantId) -> Markup {
        let address = self.site.scim_address(tenant);
        html! {
            div.field {
                label for="scim" { "SCIM address" }
                input #scim .secret readonly value=(address);
                button.quiet.with-script type="button" data-copy=(address) { "Copy the address" }
            }
        }
    }

    /// It asks first, as the directory would stop switching leavers off.
    pub(super) async fn revoke_provisioning_key(&self) -> Result<Outcome> {
        let object = self.subject(Kind::ApiKey).await?;
        let key = ApiKey::of(&object).filter(|it| it.provisions().is_some());
        let key = key.ok_or_else(|| Error::not_found(Kind::ApiKey, &object.id()))?;
        let list = Address::to("provisioning").with("tenant", key.tenant.as_str());
        if self.is_post {
            let revoke = Command::revoke_key(key.id.clone());
            self.session.write(revoke).await?;
            return Ok(Outcome::done(list, "The key is revoked."));
        }
        self.require(&object, Deed::Update).await?;
        if key.revoked_at.is_some() {
            return Ok(Outcome::redirect(list));
        }
        let title = format!("Revoke {}?", key_name(key));
        let action = Address::to("provisioning/revoke").with("id", key.id.as_str());
        let buttons = html! { div.buttons { button.primary.danger { "Revoke the key" } a.button href=(list) { "Cancel" } } };
        let body = html! {
            (top(&title))
            p.notice.warning.narrow {
                "The directory that uses it can no longer add people or switch leavers off. Everyone keeps the access that they have now. This cannot be undone."
            }
            (self.form(&action, "narrow", buttons))
        };
        Ok(Outcome::page(title, body))
    }
}

fn top(title: &str) -> Markup {
    let trail = html! { a href=(Address::to("provisioning")) { (TITLE) } };
    heading(trail, title, html! {}, html! {})
}

fn key_name(key: &ApiKey) -> &str {
    key.name.as_deref().unwrap_or("Unnamed key")
}
