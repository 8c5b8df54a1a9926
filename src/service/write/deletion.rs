//! What stops a deletion, and what goes with it.

use super::{Planner, mark_updated};
use crate::model::{Change, Error, Kind, Object, Record, Result};
use crate::store::{Criterion, Window};

impl Planner<'_> {
    /// The deletion, then a change for each role and group that named the object, so that those
    /// get a new version and an audit event of their own.
    pub(super) async fn delete(&self, record: Record) -> Result<Vec<Change>> {
        let (kind, id) = (record.object.kind(), record.object.id());
        self.forbid_obstacle(&record.object).await?;
        let object = record.object.clone();
        let mut changes = vec![Change::Delete(record)];
        for owner in Kind::ALL {
            for before in self.naming(owner, &object).await? {
                let mut after = before.clone();
                after.links.retain(|_, _| false);
                mark_updated(&before, &mut after, self.now);
                changes.push(Change::Update { before, after });
            }
        }
        if matches!(kind, Kind::User | Kind::Client) {
            // All that a client can still own is provisioning keys.
            let own = match kind == Kind::User {
                true => [Criterion::KeyOf(id.cast())],
                false => [Criterion::OwnedBy(id.cast())],
            };
            let keys = self
                .reader
                .list(Kind::ApiKey, &own, &Window::default())
                .await?;
            changes.extend(keys.into_iter().map(|key| Change::Delete(key.into())));
        }
        Ok(changes)
    }

    pub(super) async fn forbid_obstacle(&self, object: &Object) -> Result<()> {
        let backlinks = self.reader.backlinks();
        let (blocked, why) = match object {
            Object::Role(role) => (
                role.default_role,
                "it is a default role; clear defaultRole first",
            ),
            Object::PermissionSet(_) => (
                backlinks.has_dependents(object).await?,
                "a role still uses it",
            ),
            Object::DeviceGroup(_) => (
                backlinks.has_dependents(object).await?,
                "it still has child groups",
            ),
            Object::Client(_) => (
                backlinks.has_dependents(object).await?,
                "it still owns users, groups, devices, credential sets, permission sets or roles",
            ),
            Object::Partner(_)
            | Object::User(_)
            | Object::UserGroup(_)
            | Object::Device(_)
            | Object::CredentialSet(_)
            | Object::ApiKey(_) => return Ok(()),
        };
        if blocked {
            let object = object.kind().describe(&object.id());
            return Err(Error::Conflict(format!(
                "{object} cannot be deleted: {why}"
            )));
        }
        Ok(())
    }
}
