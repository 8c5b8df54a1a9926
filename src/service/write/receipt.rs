//! A repeated request does nothing new. Each of its writes leaves a receipt in its own transaction, and
//! looks for one under the partner's lock, so it makes no difference which node gets which sending.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::command::{Command, Verb};
use super::planner::Planner;
use crate::access::Visible;
use crate::model::{Error, Id, Kind, Map, Object, Result, Timestamp, User, digest_of};
use crate::service::Session;
use crate::service::attempt::Attempt;
use crate::store::{Reader, StoredReceipt};

const LIFETIME: Duration = Duration::from_secs(24 * 60 * 60);

/// Stored, so these names never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Done {
    Created,
    Updated,
    Moved,
    Deleted,
}

/// What one write did.
pub(crate) struct Receipt {
    pub done: Done,
    /// What the command was about. Only a client's deletion returns an object of another kind.
    pub kind: Kind,
    /// As the write returned it.
    pub object: Visible<Object>,
}

/// What earlier sendings of this request wrote.
pub(crate) struct Repeat {
    pub receipts: Vec<Receipt>,
    /// This sending came as far as a write, and was told how that went.
    pub is_answered: bool,
}

/// A key's fields hold neither its secret nor the hash of it.
#[derive(Serialize, Deserialize)]
struct Outcome {
    done: Done,
    about: String,
    kind: String,
    id: String,
    owner: String,
    version: i32,
    fields: Value,
}

/// One write of an attempt.
pub(super) struct Step<'a> {
    attempt: &'a Attempt,
    name: String,
    done: Done,
    kind: Kind,
}

impl Session {
    /// Makes this session's writes happen once for each `key` of its user. `request` stands for all
    /// that was asked, and another request under the same key is refused.
    pub(crate) fn write_once(&self, key: &str, request: &str) {
        self.begin_attempt(Attempt::new(key, request));
    }

    pub(crate) fn has_written(&self) -> bool {
        self.attempt().is_some_and(|it| {
            let progress = it.progress.lock();
            progress.has_written || progress.has_replayed
        })
    }

    /// For when the request has been worked through. None if it is the first to write, or nothing has.
    pub(crate) async fn repeat(&self) -> Result<Option<Repeat>> {
        let Some(attempt) = self.attempt() else {
            return Ok(None);
        };
        let (has_written, is_answered) = {
            let it = attempt.progress.lock();
            (it.has_written, it.has_judged || it.has_replayed)
        };
        if has_written {
            return Ok(None);
        }
        let caller = self.user_id().await?;
        let receipts = receipts_of(attempt, self.reader(), &caller, self.now()).await?;
        Ok((!receipts.is_empty()).then(|| Repeat {
            receipts: receipts.into_values().collect(),
            is_answered,
        }))
    }
}

impl<'a> Step<'a> {
    pub fn of(attempt: &'a Attempt, command: &Command) -> Self {
        let (done, id) = match &command.verb {
            Verb::Create { .. } => (Done::Created, ""),
            Verb::Update { id, .. } | Verb::RevokeKey { id } => (Done::Updated, id.as_str()),
            Verb::Move { id, .. } => (Done::Moved, id.as_str()),
            Verb::Delete { id } | Verb::Cascade { id } => (Done::Deleted, id.as_str()),
        };
        let kind = command.kind;
        let write = digest_of([format!("{done:?}").as_str(), kind.noun(), id]);
        Self {
            attempt,
            name: attempt.next_step(write),
            done,
            kind,
        }
    }

    /// What the write returned, if it has been made before.
    pub async fn replay(&self, planner: &Planner<'_>) -> Result<Option<Visible<Object>>> {
        let caller = planner.authority.user();
        let mut receipts = receipts_of(self.attempt, planner.reader, caller, planner.now).await?;
        let Some(receipt) = receipts.remove(&self.name) else {
            self.attempt.progress.lock().has_judged = true;
            return Ok(None);
        };
        if (self.done, self.kind) == (Done::Created, Kind::ApiKey) {
            let message = "this key has been issued already, and its secret is shown only once";
            return Err(Error::Conflict(message.to_owned()));
        }
        self.attempt.progress.lock().has_replayed = true;
        Ok(Some(receipt.object))
    }

    pub fn receipt(&self, planner: &Planner, object: &Visible<Object>) -> Result<StoredReceipt> {
        let outcome = Outcome {
            done: self.done,
            about: self.kind.noun().to_owned(),
            kind: object.kind().noun().to_owned(),
            id: object.id_text().to_owned(),
            owner: object.owner().to_string(),
            version: object.version(),
            fields: object.fields()?,
        };
        Ok(StoredReceipt {
            caller: planner.authority.user().clone(),
            request_key: self.attempt.key.clone(),
            step: self.name.clone(),
            fingerprint: self.attempt.fingerprint.clone(),
            outcome: serde_json::to_string(&outcome)?,
            expires_at: planner.now.plus(LIFETIME),
        })
    }

    pub fn mark_written(&self) {
        self.attempt.progress.lock().has_written = true;
    }
}

/// By step.
async fn receipts_of(
    attempt: &Attempt,
    reader: &Reader,
    caller: &Id<User>,
    now: Timestamp,
) -> Result<Map<String, Receipt>> {
    let mut receipts = Map::default();
    for (step, fingerprint, outcome) in reader.receipts().of(caller, &attempt.key, now).await? {
        if fingerprint != attempt.fingerprint {
            let message = "this request's key has been used for another request";
            return Err(Error::Conflict(message.to_owned()));
        }
        receipts.insert(step, read(&outcome)?);
    }
    Ok(receipts)
}

fn read(outcome: &str) -> Result<Receipt> {
    let outcome: Outcome = serde_json::from_str(outcome)?;
    let kind_called = |noun: &str| {
        let kind = Kind::ALL.into_iter().find(|it| it.noun() == noun);
        kind.ok_or_else(|| Error::internal("a receipt of an unknown kind"))
    };
    let mut object = Object::deserialize_fields(kind_called(&outcome.kind)?, outcome.fields)?;
    object.place(&outcome.id.into(), &outcome.owner.into());
    Ok(Receipt {
        done: outcome.done,
        kind: kind_called(&outcome.about)?,
        object: Visible::to_its_writer(object, outcome.version),
    })
}
