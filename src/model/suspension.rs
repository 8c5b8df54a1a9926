//! A suspended user is stored as inactive, so no decision needs to know of suspensions. What their
//! directory says waits in the [`Suspension`], and an edit works on that.

use serde_json::Value;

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
