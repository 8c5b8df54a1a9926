//! What follows when an object is deleted or moved, or a newcomer takes over a leaver's record.
//! Each role, group and key gets a change of its own, and so a new version and an audit event.

use std::sync::Arc;

use super::{Planner, mark_updated};
use crate::model::{ApiKey, Change, Id, Kind, Object, Record, Result, TenantId, User};
use crate::store::{Criterion, Reader, Window};

impl Planner<'_> {
    /// An update, and then what follows from it.
    pub(super) async fn with_sequel(&self, update: Change) -> Result<Vec<Change>> {
        let sequel = match update.replaces_person() {
            true => Box::pin(self.departure_of(update.object())).await?,
            false => Vec::new(),
        };
        Ok([update].into_iter().chain(sequel).collect())
    }

    /// The move, and then what follows from it. A user's keys move with them.
    pub(super) async fn move_to(&self, before: Record, tenant: &TenantId) -> Result<Vec<Change>> {
        let object = before.object.clone();
        if object.owner() == tenant {
            let after = before.clone();
            return Ok(vec![Change::Update { before, after }]);
        }
        let mut changes = vec![moved(before, tenant)];
        changes.extend(self.leaving_every_list(&object).await?);
        let keys = keys_of(self.reader, &object).await?;
        changes.extend(keys.into_iter().map(|key| moved(key, tenant)));
        Ok(changes)
    }

    pub(super) async fn departure_of(&self, object: &Object) -> Result<Vec<Change>> {
        let mut changes = self.leaving_every_list(object).await?;
        let keys = keys_of(self.reader, object).await?;
        changes.extend(keys.into_iter().map(Change::Delete));
        if let Object::User(user) = object {
            changes.extend(issuers_leaving(self.reader, std::slice::from_ref(&user.id)).await?);
        }
        Ok(changes)
    }

    async fn leaving_every_list(&self, object: &Object) -> Result<Vec<Change>> {
        let mut changes = Vec::new();
        for owner in Kind::ALL {
            for before in self.naming(owner, object).await? {
                let mut after = before.clone();
                after.links.retain(|_, _| false);
                mark_updated(&before, &mut after, self.now);
                changes.push(Change::Update { before, after });
            }
        }
        Ok(changes)
    }
}

/// A user's keys, or those of a client, which by its deletion has only provisioning keys left.
pub async fn keys_of(reader: &Reader, object: &Object) -> Result<Vec<Record>> {
    let own = match object {
        Object::User(user) => Criterion::KeyOf(user.id.clone()),
        Object::Client(client) => Criterion::OwnedBy(client.id.clone()),
        Object::Partner(_)
        | Object::UserGroup(_)
        | Object::Device(_)
        | Object::DeviceGroup(_)
        | Object::CredentialSet(_)
        | Object::PermissionSet(_)
        | Object::Role(_)
        | Object::ApiKey(_) => return Ok(Vec::new()),
    };
    let keys = reader
        .list(Kind::ApiKey, &[own], &Window::default())
        .await?;
    Ok(keys.into_iter().map(Record::from).collect())
}

/// Marks the keys that these users issued for others. They keep working, as revoking a provisioning
/// key would hold the directory's next removals back.
pub async fn issuers_leaving(reader: &Reader, users: &[Id<User>]) -> Result<Vec<Change>> {
    let mut keys = reader.keys_issued_by(users).await?;
    keys.retain(|it| it.was_issued_by_another());
    let mark = |key: Arc<ApiKey>| {
        let marked = ApiKey {
            issuer_has_left: true,
            ..ApiKey::clone(&key)
        };
        Change::Update {
            before: Object::ApiKey(key).into(),
            after: Object::from(marked).into(),
        }
    };
    Ok(keys.into_iter().map(mark).collect())
}

fn moved(before: Record, tenant: &TenantId) -> Change {
    let mut after = before.clone();
    after.object.place(&before.object.id(), tenant);
    after.forget_external_id();
    Change::Update { before, after }
}
