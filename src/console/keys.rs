//! A person's keys: listing, issuing and revoking them.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::confirm::Question;
use super::faults::Faults;
use super::labels::copy_button;
use super::paging::{asked, first, pager};
use super::widgets::{card, heading, link, table, trail};
use super::words::name_of;
use crate::access::{Right, TenantSet, Visible};
use crate::model::paging::{Paging, Sort};
use crate::model::{ApiKey, Entity, Id, Kind, Object, Result, limits};
use crate::service::{Command, Criterion, Deed, Filter, Objects};

const ISSUE: Deed = Deed::Create(Kind::ApiKey);

impl Call<'_> {
    pub(super) async fn keys_card(&self, user: &Visible<Object>) -> Result<Markup> {
        let page = self.keys(Criterion::KeyOf(user.typed_id())).await?;
        let [may_issue] = self.may(user, [ISSUE]).await?;
        let button = html! { @if may_issue { a.button href=(Address::of(user, "issue-key")) { "Issue a key" } } };
        let none =
            "No keys. A key lets a program, or this person, sign in with all that they hold.";
        let body = html! {
            (self.key_table(user, &page, none).await?)
            @if page.has_next { p.more { a href=(Address::of(user, "keys")) { "Show all keys" } } }
        };
        Ok(card("Keys", button, body))
    }

    /// The keys that a leaver issued for a directory or for someone else, if any still work.
    pub(super) async fn issued_keys_card(&self, user: &Visible<Object>) -> Result<Markup> {
        let page = self
            .keys(self.session.issued_by(user.typed_id()).await?)
            .await?;
        let is_live =
            |key: &ApiKey| key.was_issued_by_another() && key.is_valid_at(self.session.now());
        let page = page.filter_map(|it| {
            ApiKey::of(&it)
                .is_some_and(|key| is_live(key))
                .then_some(it)
        });
        if page.edges.is_empty() && !page.has_next {
            return Ok(html! {});
        }
        let body = html! {
            p.notice.warning { "They have seen the secrets of these keys, which still work. Each stays a way in until it is revoked." }
            (self.key_table(user, &page, "None of the first ones still works.").await?)
            @if page.has_next { p.more { a href=(Address::of(user, "keys").with("issued", "yes")) { "Show all keys that they issued" } } }
        };
        Ok(card("Keys that they issued", html! {}, body))
    }

    /// For more keys than a card can hold.
    pub(super) async fn keys_page(&self) -> Result<Outcome> {
        let user = self.subject(Kind::User).await?;
        let (title, which) = match self.input.has("issued") {
            true => (
                "Keys that they issued",
                self.session.issued_by(user.typed_id()).await?,
            ),
            false => ("Keys", Criterion::KeyOf(user.typed_id())),
        };
        let paging = asked(&self.input, limits::PAGE_SIZE, Sort::default(), None)?;
        let page = self.page_of_keys(which, &paging).await?;
        let body = html! {
            (heading(trail(Kind::User, Some(&user)), title, html! {}, html! {}))
            div.card { (self.key_table(&user, &page, "No keys.").await?) }
            (pager(&page, &paging, &Address::of(&user, "keys").keeping(&self.input, &["issued"])))
        };
        Ok(Outcome::page(title, body))
    }

    async fn keys(&self, which: Criterion) -> Result<Objects> {
        let paging = first(limits::PAGE_SIZE, Sort::default());
        self.page_of_keys(which, &paging).await
    }

    async fn page_of_keys(&self, which: Criterion, paging: &Paging) -> Result<Objects> {
        let filter = Filter::new(Kind::ApiKey, [which]);
        self.session.slice(filter, paging).await
    }

    /// For the page of `user`.
    async fn key_table(&self, user: &Object, page: &Objects, none: &str) -> Result<Markup> {
        let mut keys = Vec::from_iter(page.items().filter_map(|it| Some((it, ApiKey::of(it)?))));
        let works = |key: &ApiKey| key.is_valid_at(self.session.now());
        keys.sort_by_key(|(_, key)| std::cmp::Reverse((works(key), key.created_at)));
        let questions = keys
            .iter()
            .filter(|(_, key)| works(key))
            .map(|(it, _)| (Deed::Update, &***it));
        let revocable = self.session.may(&Vec::from_iter(questions)).await?;
        let provisioned = keys.iter().filter_map(|(_, key)| key.provisions().cloned());
        let tenants = self.tenant_names(provisioned.collect()).await?;
        let others = keys.iter().map(|(_, key)| key.user_id.cast());
        let others = Vec::from_iter(others.filter(|it| *it != user.id()));
        let others = self.session.objects(Kind::User, &others).await?;
        let rows = keys.iter().enumerate().map(|(place, (_, key))| {
            let name = key.name.as_deref().unwrap_or("Unnamed key");
            let revoke = Address::of(user, "revoke-key").with("key", key.id.as_str());
            [
                html! {
                    bdi { (name) }
                    @if self.session.rests_on(&key.id) { " " span.tag { "This session" } }
                    " " (copy_button("id", key.id.as_str()))
                    @if let Some(tenant) = key.provisions() { small { "Provisions " bdi { (tenants.of(tenant)) } } }
                    @if let Some(other) = others.get(&key.user_id.cast()) { small { "Acts as " (link(other)) } }
                },
                self.zone.show(key.created_at),
                html! {
                    @if key.revoked_at.is_some() { span.tag.off { "Revoked" } }
                    @else if let Some(end) = key.expires_at { (self.ending(end)) }
                    @else { "No end" }
                },
                html! { @if revocable.get(place) == Some(&true) {
                    (self.form(&revoke, "inline", html! { button.quiet.danger { "Revoke" span.unseen { " " (name) } } }))
                } },
            ]
        });
        let needs = [Right::ViewAll(Kind::User)];
        let keys = self.partial(page, &needs, &TenantSet::everything());
        Ok(keys.show(none, |_| table(["Key", "Issued", "Ends", ""], rows)))
    }

    pub(super) async fn issue_key(&self) -> Result<Outcome> {
        let (user, mut faults) = (self.subject(Kind::User).await?, Faults::default());
        let (title, view) = (
            format!("A new key for {}", name_of(&user)),
            Address::of(&user, "view"),
        );
        let top = heading(trail(Kind::User, Some(&user)), &title, html! {}, html! {});
        if self.is_post {
            let name = self.input.get("name").map(str::to_owned);
            let issue = async {
                self.session
                    .issue_key(user.typed_id(), name, self.time("expiresAt")?)
                    .await
            };
            match issue.await {
                Ok((_, key)) => {
                    return Ok(Outcome::page(
                        title,
                        html! { (top) (secret(&key.secret, &view)) },
                    ));
                }
                Err(error) => faults = Faults::of(error)?,
            }
        } else {
            self.require(&user, ISSUE).await?;
        }
        let ends = format!("Ends ({})", self.zone.name());
        let form = html! {
            div.card.padded {
                (faults.input("text", "name", "Name", self.input.text("name"), "What it is for, such as Laptop."))
                (faults.input("datetime-local", "expiresAt", &ends, self.input.text("expiresAt"), "Leave it empty for no end."))
            }
            div.buttons { button.primary { "Issue the key" } a.button href=(view) { "Cancel" } }
        };
        let body = html! {
            (top)
            (faults.summary(&[("name", "Name"), ("expiresAt", "Ends")]))
            (self.form(&Address::of(&user, "issue-key"), "narrow", form))
        };
        Ok(Outcome::refused(title, body, faults.0))
    }

    /// For a form that is sent again. The secret is not stored, so it cannot be shown again.
    pub(super) async fn issued_before(&self, key: &Object) -> Result<Outcome> {
        let key = self.session.object(Kind::ApiKey, &key.id()).await?;
        let stored = ApiKey::of(&key);
        let works = stored.is_some_and(|it| it.is_valid_at(self.session.now()));
        let (revoke, back) = match stored.filter(|it| it.provisions().is_none()) {
            Some(own) => {
                let page = |name| Address::by_id(Kind::User, own.user_id.as_str(), name);
                (page("revoke-key").with("key", key.id_text()), page("view"))
            }
            None => (
                Address::to("provisioning/revoke").with("id", key.id_text()),
                Address::to("provisioning"),
            ),
        };
        let buttons = html! {
            div.buttons {
                a.button.primary href=(back) { "Done" }
                @if works { button.danger { "Revoke it" } }
            }
        };
        let title = "This key has been issued already";
        let body = html! {
            (heading(html! {}, title, html! {}, html! {}))
            p.notice.warning.narrow {
                "No second key was issued. A key is shown only once."
                @if works { " If you did not copy it, revoke it and issue another." }
            }
            (self.form(&revoke, "narrow", buttons))
        };
        Ok(Outcome::page(title, body))
    }

    pub(super) async fn revoke_key(&self) -> Result<Outcome> {
        let key: Id<ApiKey> = self.input.text("key").into();
        let address = |page| Address::by_id(Kind::User, self.input.text("id"), page);
        if !self.is_confirmed()
            && let Some(warning) = self.warning_before_revoking(&key).await?
        {
            return Ok(self.ask_first(Question {
                title: "Revoke your own key?".to_owned(),
                warning: html! { (warning) },
                verb: "Revoke the key",
                action: address("revoke-key").with("key", key.as_str()),
                back: address("view"),
            }));
        }
        self.session.write(Command::revoke_key(key)).await?;
        Ok(Outcome::done(address("view"), "The key is revoked."))
    }

    async fn warning_before_revoking(&self, key: &Id<ApiKey>) -> Result<Option<&'static str>> {
        let own = Criterion::KeyOf(self.viewer.user.typed_id());
        let own = self.keys(own).await?;
        let working = own.items().filter_map(|it| ApiKey::of(it));
        let working = working.filter(|it| it.is_valid_at(self.session.now()));
        let is_only = matches!(Vec::from_iter(working).as_slice(), [only] if only.id == *key);
        Ok(match (self.session.rests_on(key), is_only) {
            (true, true) => Some(
                "You signed in with this key, and have no other that works. You are signed out at once, and may be unable to sign in again.",
            ),
            (true, false) => Some("You signed in with this key, so you are signed out at once."),
            (false, true) => {
                Some("This is your only key that works. Whatever uses it stops working at once.")
            }
            (false, false) => None,
        })
    }
}

fn secret(secret: &str, back: &Address) -> Markup {
    html! {
        div.narrow {
            div.card.padded {
                p.notice.warning { "Copy it now. It is not shown again, and whoever has it can act as this person." }
                div.field { label for="secret" { "Key" } textarea #secret .secret readonly rows="3" { (secret) } }
            }
            div.buttons { a.button.primary href=(back) { "Done" } }
        }
    }
}
