use serde_json::Value;

use super::{Kind, Suspension};

/// What is kept of a user or a user group for the directory that provisions it, and what overrules
/// that directory. It travels with a record's lists, as the released objects cannot gain a field.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Provisioned {
    /// The directory's own id. It need not be unique.
    pub external_id: Option<String>,
    /// What a leaver had, while there is none. Or clearing it first would let a newcomer pass for them.
    pub former_external_id: Option<String>,
    /// The directory has removed the user's `active`. That switches them off, but reads back as absent.
    pub active_is_unassigned: bool,
    /// So that the directory can later change or remove the number under that type.
    pub phone_is_mobile: bool,
    pub suspension: Option<Suspension>,
}

impl Provisioned {
    pub const KINDS: [Kind; 2] = [Kind::User, Kind::UserGroup];

    pub fn last_external_id(&self) -> Option<&String> {
        self.external_id
            .as_ref()
            .or(self.former_external_id.as_ref())
    }

    /// Those that have a value, in the import format.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, Value)> {
        let ids = [
            ("externalId", self.external_id.clone().into()),
            ("formerExternalId", self.former_external_id.clone().into()),
        ];
        let suspension = self.suspension.iter().flat_map(Suspension::fields);
        let all = ids.into_iter().chain(suspension);
        all.filter(|(_, value): &(_, Value)| !value.is_null())
    }
}
