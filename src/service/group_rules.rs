//! What holds for a user group that a directory writes, beside the rules for every group.

use std::sync::{Arc, OnceLock};

use crate::model::AnyId;

/// They are applied under the write's lock, so no other write can change the outcome.
pub(crate) struct GroupRules {
    /// Otherwise an unknown member refuses the write. A member that is a group never does.
    pub skips_unknown_members: bool,
    /// Whether another group of the tenant with this name and external id refuses the write.
    pub refuses_repeat: bool,
    /// Ids that were to be taken out, and are not in the group.
    pub absent: Vec<AnyId>,
    pub skipped: SkippedMembers,
}

/// Filled in by the write, for its caller to read.
pub(crate) type SkippedMembers = Arc<OnceLock<Vec<(AnyId, SkipReason)>>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SkipReason {
    IsGroup,
    /// In this tenant. Nothing is told of the others.
    Unknown,
}
