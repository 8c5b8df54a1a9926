//! A suspended user is stored as inactive, so no decision needs to know of suspensions. What their
//! directory says waits in the [`Suspension`], and an edit works on that.

use serde_json::Value;

use super::{Entity, Record, User};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Suspension {
    pub reason: Option<String>,
    /// The user's own `active`.
    pub active_when_resumed: bool,
}

impl Suspension {
    pub const FLAG: &str = "suspended";
    pub const REASON: &str = "suspensionReason";
    pub const ACTIVE: &str = "activeWhenResumed";

    /// In the import format.
    pub fn fields(&self) -> [(&'static str, Value); 3] {
        [
            (Self::FLAG, true.into()),
            (Self::REASON, self.reason.clone().into()),
            (Self::ACTIVE, self.active_when_resumed.into()),
        ]
    }

    /// From a user as an audit event holds them.
    pub fn in_snapshot(user: &Value) -> Option<Self> {
        (user[Self::FLAG] == true).then(|| Self {
            reason: user[Self::REASON].as_str().map(str::to_owned),
            active_when_resumed: user[Self::ACTIVE] == true,
        })
    }
}

impl Record {
    pub(crate) fn suspension(&self) -> Option<&Suspension> {
        self.links.provisioned().suspension.as_ref()
    }

    /// Whether it is a user who is active, or would be if they were not suspended.
    pub(crate) fn is_active_but_for_suspension(&self) -> bool {
        match self.suspension() {
            Some(suspension) => suspension.active_when_resumed,
            None => self.get::<User>().is_some_and(|it| it.active),
        }
    }

    /// With the user's own `active`, to be edited. [`Record::enforcing_suspension`] must follow.
    pub(crate) fn ignoring_suspension(mut self) -> Self {
        if let Some(active) = self.suspension().map(|it| it.active_when_resumed)
            && let Some(user) = User::of_mut(&mut self.object)
        {
            user.active = active;
        }
        self
    }

    pub(crate) fn enforcing_suspension(mut self) -> Self {
        if self.suspension().is_some()
            && let Some(user) = User::of_mut(&mut self.object)
        {
            let active = std::mem::take(&mut user.active);
            self.links.change_provisioned(|provisioned| {
                if let Some(suspension) = &mut provisioned.suspension {
                    suspension.active_when_resumed = active;
                }
            });
        }
        self
    }
}
