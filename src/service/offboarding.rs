//! What deleting a client with all that it owns would do. It passes every check of the real write,
//! on a snapshot.

use super::write::{Planner, owned_kinds};
use super::{Command, Session};
use crate::access::{Authority, TenantSet, Visible};
use crate::model::{Change, Client, Id, Kind, Object, Result};

pub(crate) struct Offboarding {
    /// One entry for each kind that a client can own.
    pub deleted: Vec<Affected>,
    /// The partner's roles that would lose a reference.
    pub changed_roles: Affected,
    /// The caller may not view all of the partner's roles, whether or not a hidden one would change.
    pub restricted: bool,
}

/// Objects of one kind that the caller may view.
pub(crate) struct Affected {
    pub kind: Kind,
    pub total: usize,
    /// In id order.
    pub first: Vec<Visible<Object>>,
}

impl Session {
    pub(crate) async fn preview_offboarding(
        &self,
        client: Id<Client>,
        expected_version: Option<i32>,
        listed: usize,
    ) -> Result<Offboarding> {
        let (reader, authority) = self.snapshot().await?;
        let planner = Planner::on_snapshot(&reader, &authority, self.now());
        let command = Command::delete_with_all_it_owns(client).expecting(expected_version);
        let approved = planner.plan(command).await?;
        let (deletions, updates): (Vec<_>, Vec<_>) =
            (approved.changes().iter()).partition(|it| it.after().is_none());
        let deleted = owned_kinds().map(|kind| Affected::of(kind, &deletions, &authority, listed));
        let partner = TenantSet::one(&reader.partner_tenant());
        Ok(Offboarding {
            deleted: deleted.collect(),
            changed_roles: Affected::of(Kind::Role, &updates, &authority, listed),
            restricted: !authority.views_whole(Kind::Role, &partner),
        })
    }
}

impl Affected {
    fn of(kind: Kind, changes: &[&Change], caller: &Authority, listed: usize) -> Self {
        let stored = changes.iter().filter_map(|it| it.before());
        let stored = stored.filter(|it| it.object.kind() == kind);
        let mut first = Vec::from_iter(stored.filter_map(|it| caller.reveal(&it.object, None)));
        let total = first.len();
        first.sort_by(|a, b| a.id_text().cmp(b.id_text()));
        first.truncate(listed);
        Self { kind, total, first }
    }
}
