//! Which audit events are wanted, beyond what the released [`AuditFilter`] can say.

use std::ops::RangeInclusive;

use super::{AnyId, AuditFilter, TenantId};

#[derive(Default)]
pub(crate) struct EventSelection {
    pub filter: AuditFilter,
    pub authors: Option<Authors>,
    /// Besides the events of the filter's client, those of the partner's roles that reached it before
    /// or after the event. This is the revision that created the client.
    pub with_roles_since: Option<i64>,
}

/// An event by any of them passes.
pub(crate) struct Authors {
    pub users: Vec<Authorship>,
    pub process: Option<Process>,
}

/// The stretch of the log in which an id in a tenant meant one user.
pub(crate) struct Authorship {
    pub user: AnyId,
    pub tenant: TenantId,
    pub revisions: RangeInclusive<i64>,
}

/// What writes without a user.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Process {
    Directory,
    Import,
    CommandLine,
}

impl EventSelection {
    /// Whether only events with certain users' ids pass.
    pub fn is_by_users(&self) -> bool {
        self.filter.actor.is_some() || self.authors.as_ref().is_some_and(|it| it.process.is_none())
    }
}
