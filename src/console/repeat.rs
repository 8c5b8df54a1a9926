//! A form that is sent again does nothing new, and leads where it led the first time.

use uuid::Uuid;

use super::address::Address;
use super::call::{Call, Outcome};
use crate::model::{Kind, Result, digest_of};
use crate::service::{Done, Receipt};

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
        let outcome = match repeat.receipts.as_slice() {
            _ if repeat.is_answered => outcome?,
            [key] if (key.done, key.kind) == (Done::Created, Kind::ApiKey) => {
                return self.issued_before(&key.object).await;
            }
            receipts => self.told_by(receipts),
        };
        Ok(match outcome {
            Outcome::Done(page, _) if self.is_overtaken(&repeat.receipts).await? => {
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
            for (id, stored) in self.session.objects(kind, &ids).await? {
                let mut own = written().filter(|it| it.object.id_text() == id.as_str());
                if own.all(|it| it.object.version() < stored.version()) {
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
