//! Sends a request to the page for its address. Only a `POST` writes.

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use maud::html;

use super::address::slug;
use super::call::{Answer, Call, Outcome};
use super::faults::messages_of;
use super::widgets::heading;
use super::words::LISTED;
use crate::model::{Code, Error, Kind, Result};
use crate::service::budget::BYTES_PER_VALUE;

impl Call<'_> {
    pub async fn answer(&self) -> Result<Answer> {
        self.write_once();
        let outcome = self.route().await;
        self.answer_with(self.unless_repeated(outcome).boxed().await)
            .await
    }

    pub(super) async fn answer_with(&self, outcome: Result<Outcome>) -> Result<Answer> {
        let outcome = match outcome {
            Err(error) if error.code() != Code::Unauthenticated => error_page(error),
            other => other?,
        };
        Ok(match outcome {
            Outcome::Page(mut page) => {
                page.body = self.with_refusals_reworded(page.body).boxed().await;
                let html = self.framed(&page);
                self.budget.spend(html.len() / BYTES_PER_VALUE).await?;
                Answer::Html(html, page.refusal)
            }
            Outcome::Done(page, notice) => {
                self.leave_notice(&page, &notice);
                Answer::Redirect(page.to_string())
            }
            Outcome::Other(answer) => answer,
        })
    }

    pub(super) fn route(&self) -> BoxFuture<'_, Result<Outcome>> {
        use Kind::{Client, Device, DeviceGroup, Role, User, UserGroup};
        let (section, page) = self.path.split_once('/').unwrap_or((self.path, ""));
        let kind = LISTED.into_iter().find(|it| slug(*it) == section);
        match (kind, page, self.is_post) {
            (Some(kind), "", false) => self.list(kind).boxed(),
            (Some(Role), "view", false) => self.role_page().boxed(),
            (Some(Role), "holders", false) => self.role_holders().boxed(),
            (Some(Role), "end", _) => self.end_assignment().boxed(),
            (Some(Role), "new", _) => self.new_role().boxed(),
            (Some(Role), "edit", _) => self.edit_role().boxed(),
            (Some(kind), "view", false) => self.detail(kind).boxed(),
            (Some(kind), "new", _) => self.create(kind).boxed(),
            (Some(kind), "edit", _) => self.update(kind).boxed(),
            (Some(kind), "delete", _) => self.delete(kind).boxed(),
            (Some(kind), "selected", _) => self.act_on_selected(kind).boxed(),
            (Some(kind), "related", false) => self.related_page(kind).boxed(),
            (Some(kind @ (User | Client)), "switch", _) => self.switch(kind).boxed(),
            (Some(kind @ (User | UserGroup | Device | DeviceGroup)), "add", _) => {
                self.add_members(kind).boxed()
            }
            (Some(kind @ (User | UserGroup | Device | DeviceGroup)), "remove", true) => {
                self.remove_member(kind).boxed()
            }
            (Some(kind @ (User | Device)), "move", _) => self.move_to_tenant(kind).boxed(),
            (Some(User), "give", false) => self.give_role().boxed(),
            (Some(User), "keys", false) => self.keys_page().boxed(),
            (Some(User), "issue-key", _) => self.issue_key().boxed(),
            (Some(User), "revoke-key", true) => self.revoke_key().boxed(),
            _ => self.route_by_path().boxed(),
        }
    }

    async fn route_by_path(&self) -> Result<Outcome> {
        match (self.path, self.is_post) {
            ("" | "sign-in", false) => Ok(self.start()),
            ("overview", false) => self.overview().boxed().await,
            ("my-access", false) => self.my_access().boxed().await,
            ("provisioning", false) => self.provisioning().boxed().await,
            ("provisioning/new", _) => self.issue_provisioning_key().boxed().await,
            ("provisioning/revoke", _) => self.revoke_provisioning_key().boxed().await,
            ("pick", false) => self.pick().boxed().await,
            ("find-client", false) => self.find_client().boxed().await,
            ("check", false) => self.check().boxed().await,
            ("review", false) => self.review().boxed().await,
            ("review/attention", false) => self.attention().boxed().await,
            ("review/report.csv", false) => self.download(false).boxed().await,
            ("review/attention.csv", false) => self.download(true).boxed().await,
            ("history", false) => self.history().boxed().await,
            ("sign-out", true) => self
                .session
                .close_console()
                .await
                .map(|()| Outcome::Other(Answer::SignedOut)),
            _ => Err(Error::NotFound("there is no such page".to_owned())),
        }
    }
}

fn error_page(error: Error) -> Outcome {
    let title = match error.code() {
        Code::NotFound => "Not found",
        Code::Forbidden => "Not allowed",
        _ => "That did not work",
    };
    let body = html! {
        (heading(html! {}, title, html! {}, html! {}))
        p.notice.bad role="alert" { (messages_of(&error)) }
        @if error.code() == Code::NotFound { p { "It may have been deleted, or you may not view it." } }
        p { a href="/console" { "Back to the start" } }
    };
    Outcome::refused(title, body, Some(error))
}
