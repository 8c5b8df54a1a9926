use super::Kind;

/// What is kept of a user or a user group only for the directory that provisions it. It travels with
/// a record's lists, as the released objects cannot gain a field.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Provisioned {
    /// The directory's own id. It need not be unique.
    pub external_id: Option<String>,
    /// The directory has removed the user's `active`. That switches them off, but reads back as absent.
    pub active_is_unassigned: bool,
}

impl Provisioned {
    pub const KINDS: [Kind; 2] = [Kind::User, Kind::UserGroup];
}
