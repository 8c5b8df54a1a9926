//! A form that is sent again does nothing new, and leads where it led the first time.

use uuid::Uuid;

use super::address::Address;
use super::call::{Call, Outcome};
use crate::model::{Kind, Result, digest_of};
use crate::service::{Done, Receipt, Repeat};

const OVERTAKEN: &str = "This form had been sent before, so nothing was done now. \
                         There have been other changes since.";

impl Call<'_> {
    /// A form that comes back unsaved keeps its id, so that Back and resending a review cannot save twice.
    pub(super) fn form_id(&self) -> String {
        match self.input.get("once") {
            Some(id) if self.is_post && !self.session.has_written() => id.to_owned(),
            _ => Uuid::new_v4().simple().to_string(),
        }
    }

    /// What the form holds is part of the key, so one that was changed after Back is a new request.
    pub(super) fn write_once(&self) {
        if self.is_post && self.input.get("once").is_some() {
            // The token changes when someone signs in again.
            let request = digest_of([self.path, &self.input.digest_without("token")]);
            self.session.write_once(&request, &request);
        }
    }

    /// Takes what the page made of the request. A repeat may stop short of its write, at an object that
    /// is gone or a version that has risen, and then the receipts say what happened.
    pub(super) async fn unless_repeated(&self, outcome: Result<Outcome>) -> Result<Outcome> {
        let Some(repeat) = self.session.repeat().await? else {
            return outcome;
        };
        // Of several rows, some were refused. The page says how each stands now.
        let is_partial = repeat.receipts.len() < self.input.all("id").len();
        match repeat.is_answered || is_partial {
            true => self.unless_overtaken(outcome?, &repeat.receipts).await,
            false => self.outcome_of(&repeat).await,
        }
    }

    /// From the receipts alone.
    pub(super) async fn outcome_of(&self, repeat: &Repeat) -> Result<Outcome> {
        match repeat.receipts.as_slice() {
            [key] if (key.done, key.kind) == (Done::Created, Kind::ApiKey) => {
                self.issued_before(&key.object).await
            }
            receipts => {
                self.unless_overtaken(self.told_by(receipts), receipts)
                    .await
            }
        }
    }

    async fn unless_overtaken(&self, outcome: Outcome, receipts: &[Receipt]) -> Result<Outcome> {
        Ok(match outcome {
            Outcome::Done(page, _) if self.is_overtaken(receipts).await? => {
                Outcome::done(page, OVERTAKEN)
            }
            other => other,
        })
    }

    /// Then the first notice, such as "Switched off", may no longer be true.
    async fn is_overtaken(&self, receipts: &[Receipt]) -> Result<bool> {
        for kind in Kind::ALL {
            let written = || receipts.iter().filter(move |it| it.object.kind() == kind);
            let ids = Vec::from_iter(written().map(|it| it.object.id()));
            if ids.is_empty() {
                continue;
            }
            let stored = self.session.objects(kind, &ids).await?;
            for id in &ids {
                let own = written().filter(|it| it.object.id() == *id);
                let last = own.max_by_key(|it| (it.done == Done::Deleted, it.object.version()));
                let stands = last.is_none_or(|last| match stored.get(id) {
                    Some(now) => {
                        last.done != Done::Deleted && now.version() <= last.object.version()
                    }
                    None => last.done == Done::Deleted,
                });
                if !stands {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn told_by(&self, receipts: &[Receipt]) -> Outcome {
        let notice = |done| match done {
            Done::Created => "Created.",
            Done::Updated => "Saved.",
            Done::Moved => "Moved.",
            Done::Deleted => "Deleted.",
        };
        match receipts {
            [first, rest @ ..] if first.kind != Kind::ApiKey => {
                let page = match rest.is_empty() && first.done != Done::Deleted {
                    true => Address::of(&first.object, "view"),
                    false => self.list_as_left(first.kind),
                };
                Outcome::done(page, notice(first.done))
            }
            _ => Outcome::done(Address::list(Kind::User), "Saved."),
        }
    }
}
