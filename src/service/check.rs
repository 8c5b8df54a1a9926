//! The question of an access check.

use super::Session;
use crate::access::ResourceKind;
use crate::model::{Action, AnyId, Error, Fault, Id, Kind, Result, User};
use crate::store::Reader;

/// May this user do this action on this resource?
pub struct Check {
    /// None for the caller.
    pub user: Option<Id<User>>,
    pub action: String,
    pub kind: ResourceKind,
    pub id: AnyId,
}

impl Session {
    pub(crate) fn kind_of(&self, kind: ResourceKind, id: &AnyId) -> Kind {
        kind_of(self.reader(), kind, id)
    }
}

pub(super) fn kind_of(reader: &Reader, kind: ResourceKind, id: &AnyId) -> Kind {
    match kind {
        ResourceKind::Tenant if id.as_str() == reader.partner().as_str() => Kind::Partner,
        ResourceKind::Tenant => Kind::Client,
        ResourceKind::Device => Kind::Device,
        ResourceKind::CredentialSet => Kind::CredentialSet,
    }
}

pub(super) fn parse_action(text: &str) -> Result<Action> {
    Action::parse(text).map_err(|why| Error::violation("action", Fault::Invalid, why))
}
