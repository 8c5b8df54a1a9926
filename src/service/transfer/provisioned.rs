//! A JSON record's external ids and suspension: reading them, and what they do to the stored ones.

use std::borrow::Cow;

use serde_json::Value;

use crate::model::{Entity, Kind, Object, Path, Provisioned, Record, Suspension, User, limits};
use crate::service::json::{Fields, JsonReader};

/// What a file says of them.
#[derive(Default)]
pub struct Given {
    external_id: Option<String>,
    former_external_id: Option<String>,
    is_suspended: bool,
    reason: Option<String>,
    active_when_resumed: Option<bool>,
}

impl Given {
    /// Takes its fields out of the record.
    pub fn read(json: &mut JsonReader, kind: Kind, fields: &mut Fields) -> Self {
        let (mut given, root) = (Self::default(), Path::default());
        if Provisioned::KINDS.contains(&kind) {
            given.external_id = take_id(fields, "externalId");
            given.former_external_id = take_id(fields, "formerExternalId");
        }
        // Any other value is left to be judged as an unknown switch.
        if kind == Kind::User && fields.get(Suspension::FLAG).is_some_and(Value::is_boolean) {
            given.is_suspended = fields.shift_remove(Suspension::FLAG) == Some(true.into());
        }
        if given.is_suspended {
            given.reason = json.take(fields, &root, Suspension::REASON);
            given.active_when_resumed = json.take(fields, &root, Suspension::ACTIVE);
        }
        given
    }

    /// `object` is the file's. A file can suspend a user, but never lifts a suspension.
    pub fn merged_with(self, object: &Object, stored: Option<&Record>) -> Provisioned {
        let mut kept = stored
            .filter(|it| Provisioned::KINDS.contains(&it.object.kind()))
            .map(Cow::Borrowed);
        if let Some(moved) = kept
            .as_mut()
            .filter(|it| it.object.owner() != object.owner())
        {
            moved.to_mut().forget_external_id();
        }
        let mut merged =
            kept.map_or_else(Provisioned::default, |it| it.links.provisioned().clone());
        if self.external_id.is_some() {
            (merged.external_id, merged.former_external_id) = (self.external_id, None);
        } else if merged.last_external_id().is_none() {
            merged.former_external_id = self.former_external_id;
        }
        if self.is_suspended {
            merged.suspension.get_or_insert_default();
        }
        if let (Some(suspension), Some(user)) = (&mut merged.suspension, User::of(object)) {
            suspension.reason = self.reason.or(suspension.reason.take());
            suspension.active_when_resumed = self.active_when_resumed.unwrap_or(user.active);
        }
        merged
    }
}

/// As for a version, what cannot be ours is left to be ignored.
fn take_id(fields: &mut Fields, name: &str) -> Option<String> {
    let text = fields.get(name)?.as_str()?.to_owned();
    let fits = text.chars().count() <= limits::NAME && !text.contains('\0');
    fits.then(|| fields.shift_remove(name))?;
    Some(text)
}
