//! A person's keys: listing, issuing and revoking them.

use maud::{Markup, html};

use super::address::Address;
use super::call::{Call, Outcome};
use super::faults::Faults;
use super::paging::first;
use super::widgets::{card, empty, heading, table, trail};
use super::words::name_of;
use crate::access::Visible;
use crate::model::paging::Sort;
use crate::model::{ApiKey, Entity, Kind, Object, Result, limits};
use crate::service::{Command, Criterion, Deed, Filter};

const ISSUE: Deed = Deed::Create(Kind::ApiKey);

impl Call<'_> {
    pub(super) async fn keys_card(&self, user: &Visible<Object>) -> Result<Markup> {
        let own = Filter::new(Kind::ApiKey, [Criterion::KeyOf(user.typed_id())]);
        let page = self
            .session
            .slice(own, &first(limits::PAGE_SIZE, Sort::default()))
            .await?;
        let mut keys = Vec::from_iter(page.items().filter_map(|it| Some((it, ApiKey::of(it)?))));
        let works = |key: &ApiKey| key.is_valid_at(self.session.now());
        keys.sort_by_key(|(_, key)| std::cmp::Reverse((works(key), key.created_at)));
        let questions = keys
            .iter()
            .filter(|(_, key)| works(key))
            .map(|(it, _)| (Deed::Update, &***it));
        let revocable = self.session.may(&Vec::from_iter(questions)).await?;
        let rows = keys.iter().enumerate().map(|(place, (_, key))| {
            let name = key.name.as_deref().unwrap_or("Unnamed key");
            let revoke = Address::of(user, "revoke-key").with("key", key.id.as_str());
            [
                html! { bdi { (name) } small.id { (key.id) } },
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
        let [may_issue] = self.may(user, [ISSUE]).await?;
        let button = html! { @if may_issue { a.button href=(Address::of(user, "issue-key")) { "Issue a key" } } };
        let body = html! {
            @if keys.is_empty() { (empty("No keys. A key lets a program, or this person, sign in with all that they hold.")) }
            @else { (table(["Key", "Issued", "Ends", ""], rows)) }
            @if page.has_next { p.footnote { "There are more keys than this page can show." } }
        };
        Ok(card("Keys", button, body))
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
            "revoked",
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
