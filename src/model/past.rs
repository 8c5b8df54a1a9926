//! Where objects used to be. An id outlives its object, and an object can change tenants, so a
//! mention of an id in the audit log must be traced to what it meant then.

use std::ops::{Range, RangeInclusive};

pub(crate) use super::audit::Side;
use super::{AnyId, AuditEvent, Id, Operation, Relation, Role, Set, TenantId, Timestamp};

/// A past instant, and the last audit event that had happened by then.
#[derive(Clone, Copy)]
pub(crate) struct Then {
    pub instant: Timestamp,
    pub revision: i64,
}

/// The time that one entry spent in one list, with one expiry.
pub(crate) struct Span {
    pub relation: Relation,
    pub owner: AnyId,
    pub target: AnyId,
    pub expires_at: Option<Timestamp>,
    /// It ends at `i64::MAX` while the entry is still there.
    pub revisions: Range<i64>,
}

/// An audit event with its place in the log, which callers are never shown.
#[derive(Clone)]
pub(crate) struct Logged {
    pub event: AuditEvent,
    pub revision: i64,
    /// It was made with a provisioning key, for which the released `Source` has no variant.
    pub by_provider: bool,
}

/// The deletion of a client.
pub(crate) struct Departure {
    pub client: TenantId,
    pub revision: i64,
    /// Of the roles that were asked about, those that excluded the client until then.
    pub excluded_by: Set<Id<Role>>,
}

/// The time that one object spent in one tenant, in revisions.
pub(crate) struct Stay {
    pub tenant: TenantId,
    pub from: i64,
    /// None while it lasts.
    pub until: Option<i64>,
    /// None if it began with the object's creation.
    moved_in_at: Option<Timestamp>,
}

/// The stays of every object that has had one id, oldest first.
#[derive(Default)]
pub(crate) struct Stays(Vec<Stay>);

impl Stays {
    /// Takes the id's next creation, deletion or move, which is an update into another tenant.
    pub fn record(&mut self, operation: Operation, tenant: TenantId, revision: i64, at: Timestamp) {
        if let Some(last) = self.0.last_mut() {
            last.until.get_or_insert(revision);
        }
        if operation != Operation::Delete {
            self.0.push(Stay {
                tenant,
                from: revision,
                until: None,
                moved_in_at: (operation == Operation::Update).then_some(at),
            });
        }
    }

    /// The stay that the id meant once the write with this event was done. One write's events are
    /// in no useful order: a group may be logged before its parent is created or moved. So it helps
    /// to know the `tenant`.
    pub fn after(&self, revision: i64, tenant: Option<&TenantId>) -> Option<&Stay> {
        let mut stays = self.0.iter().filter(|it| it.is_in(tenant));
        stays.find(|it| it.until.is_none_or(|until| until > revision))
    }

    /// The stays that the id may have meant before the write with this event. There are two if the
    /// object moved at the same instant, which may have been earlier in that same write.
    pub fn before(&self, revision: i64, at: Timestamp, tenant: Option<&TenantId>) -> &[Stay] {
        let begun = |it: &Stay| it.from < revision && it.is_in(tenant);
        let Some(last) = self.0.iter().rposition(begun) else {
            return &[];
        };
        let in_doubt = tenant.is_none() && self.0[last].moved_in_at == Some(at);
        &self.0[last.saturating_sub(in_doubt.into())..=last]
    }

    /// Each stay, with the events in which an author with this id and tenant is that user.
    pub fn with_authorship(&self) -> impl Iterator<Item = (&Stay, RangeInclusive<i64>)> {
        self.0.iter().map(|stay| {
            let mut later = self.0.iter().filter(|it| it.from > stay.from);
            let next = later.find(|it| it.tenant == stay.tenant);
            (stay, stay.from + 1..=next.map_or(i64::MAX, |it| it.from))
        })
    }

    /// The stay of the object that has the id now.
    pub fn current(&self) -> Option<&Stay> {
        self.0.last().filter(|it| it.until.is_none())
    }

    /// Whether an object with this id has been created since.
    pub fn is_reused_after(&self, revision: i64) -> bool {
        let mut later = self.0.iter().filter(|it| it.from > revision);
        later.any(|it| it.moved_in_at.is_none())
    }
}

impl Stay {
    fn is_in(&self, tenant: Option<&TenantId>) -> bool {
        tenant.is_none_or(|it| *it == self.tenant)
    }
}
