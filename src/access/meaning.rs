//! Which object an id in the audit log meant, where the caller may know it by name.

use super::{Hindsight, Mentioned, Right, Visible};
use crate::model::past::{Side, Stay};
use crate::model::{AnyId, AuditEvent, Kind, Object, TenantId, Timestamp};

pub(crate) enum Meaning {
    /// It is still there, and the caller may view it.
    Present(Visible<Object>),
    Former(Former),
}

/// Proof that the caller may know an object as it was when it was deleted or left its tenant.
pub(crate) struct Former {
    tenant: TenantId,
    left_with: i64,
}

impl Former {
    /// Of the event whose `before` holds the object.
    pub fn revision(&self) -> i64 {
        self.left_with
    }

    pub fn reveal(&self, mut object: Object, left_at: Timestamp) -> Visible<Object> {
        object.place(&object.id(), &self.tenant);
        Visible::as_it_was(object, left_at)
    }
}

impl Hindsight<'_> {
    pub fn author_of(
        &self,
        event: &Visible<AuditEvent>,
        revision: i64,
        mentioned: &Mentioned,
    ) -> Option<Meaning> {
        let actor = event.actor.as_ref()?;
        let key = (Kind::User, actor.user.cast());
        let stays = mentioned.stays.get(&key)?;
        let stay = stays.before(revision, event.at, Some(&actor.tenant)).last();
        self.meaning_during(stay?, &key, mentioned)
    }

    /// What an id on one side of an event meant. Unlike an author, what has gone since is named only
    /// to those who may read its own events.
    pub fn meaning_in(
        &self,
        event: &Visible<AuditEvent>,
        revision: i64,
        side: Side,
        key: &(Kind, AnyId),
        mentioned: &Mentioned,
    ) -> Option<Meaning> {
        let stays = mentioned.stays.get(key)?;
        // Only a role names objects of other tenants than its own.
        let within = |tenant| Some(tenant).filter(|_| event.kind != Kind::Role);
        let old_tenant = event.tenant_before();
        let stay = match side {
            Side::Before => stays.before(revision, event.at, within(&old_tenant)).last(),
            Side::After => stays.after(revision, within(&event.tenant)),
        }?;
        self.meaning_during(stay, key, mentioned).filter(|it| {
            matches!(it, Meaning::Present(_)) || self.covers(Right::Audit, &stay.tenant, stay.from)
        })
    }

    /// What an id meant during one of its stays.
    pub fn meaning_during(
        &self,
        stay: &Stay,
        key: &(Kind, AnyId),
        mentioned: &Mentioned,
    ) -> Option<Meaning> {
        if stay.until.is_some() && !self.views_all(key.0, &stay.tenant, stay.from) {
            return None;
        }
        let former = |left_with| Former {
            tenant: stay.tenant.clone(),
            left_with,
        };
        let present = mentioned.same_as_at(key, stay.from).map(Meaning::Present);
        present.or_else(|| stay.until.map(former).map(Meaning::Former))
    }
}
