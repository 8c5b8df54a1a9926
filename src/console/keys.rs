//! A person's keys: listing, issuing and revoking them.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::paging::first;
use super::widgets::{card, empty, heading, link, table, trail};
use super::words::name_of;
use crate::access::Visible;
use crate::model::paging::Sort;
use crate::model::{ApiKey, Entity, Kind, Object, Result, limits};
use crate::service::{Command, Criterion, Deed, Filter, Objects};

const ISSUE: Deed = Deed::Create(Kind::ApiKey);

impl Call<'_> {
    pub(super) async fn keys_card(&self, user: &Visible<Object>) -> Result<Markup> {
        let page = self.keys(Criterion::KeyOf(user.typed_id())).await?;
        let [may_issue] = self.may(user, [ISSUE]).await?;
        let button = html! { @if may_issue { a.button href=(Address::of(user, "issue-key")) { "Issue a key" } } };
        let body = html! {
            @if page.edges.is_empty() { (empty("No keys. A key lets a program, or this person, sign in with all that they hold.")) }
            @else { (self.key_table(user, &page).await?) }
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
        if page.edges.is_empty() {
            return Ok(html! {});
        }
        let body = html! {
            p.notice.warning { "They have seen the secrets of these keys, which still work. Revoke each, and issue a new one where it is still needed." }
            (self.key_table(user, &page).await?)
        };
        Ok(card("Keys that they issued", html! {}, body))
    }

    async fn keys(&self, which: Criterion) -> Result<Objects> {
        let paging = first(limits::PAGE_SIZE, Sort::default());
        let filter = Filter::new(Kind::ApiKey, [which]);
        self.session.slice(filter, &paging).await
    }

    /// For the page of `user`.
    async fn key_table(&self, user: &Object, page: &Objects) -> Result<Markup> {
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
                    bdi { (name) } small.id { (key.id) }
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
        Ok(html! {
            (table(["Key", "Issued", "Ends", ""], rows))
            @if page.has_next { p.footnote { "There are more keys than this page can show." } }
        })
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

    pub(super) async fn revoke_key(&self) -> Result<Outcome> {
        self.session
            .write(Command::revoke_key(self.input.text("key").into()))
            .await?;
        Ok(Outcome::done(
            Address::by_id(Kind::User, self.input.text("id"), "view"),
            "The key is revoked.",
        ))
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
