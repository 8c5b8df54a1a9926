//! What a POST, PUT or PATCH is aimed at, and the commands that it becomes.

use crate::model::{AnyId, Entity, Kind, TenantId};
use crate::service::{Command, Edits, SkippedMembers};

pub struct Target {
    pub tenant: TenantId,
    pub kind: Kind,
    /// None for a new resource.
    pub id: Option<AnyId>,
    /// Whether the body is the whole resource, and not a list of operations.
    pub is_whole: bool,
}

pub struct Commands {
    pub whole: Command,
    /// Only the part that takes access away, for when the whole is refused.
    pub removal: Option<Command>,
    /// The members that are skipped because the request calls them groups.
    pub declared_groups: Vec<AnyId>,
    /// Those that `whole` finds it must skip.
    pub skipped: SkippedMembers,
}

impl Target {
    pub fn command<T: Entity>(
        &self,
        edit: impl FnOnce(&mut T, &mut Edits) + Send + 'static,
    ) -> Command {
        match &self.id {
            Some(id) => Command::update(id.cast(), edit).under(self.tenant.clone()),
            None => Command::create(self.tenant.clone(), None, edit),
        }
    }
}
