//! What stops a deletion, and what goes with it.

use std::slice;

use super::{Planner, mark_updated};
use crate::model::{AnyId, Change, Error, Kind, Object, Record, Relation, Result, Role};
use crate::store::{Criterion, Window};

impl Planner<'_> {
    /// The deletion, then a change for each role and group that named the object, so that those
    /// get a new version and an audit event of their own.
    pub(super) async fn delete(&self, record: Record) -> Result<Vec<Change>> {
        let (kind, id) = (record.object.kind(), record.object.id());
        if let Some(obstacle) = self.obstacle(&record.object).await? {
            return Err(Error::Conflict(format!(
                "{} cannot be deleted: {obstacle}",
                kind.describe(&id)
            )));
        }
        let mut changes = vec![Change::Delete(record)];
        for owner in Kind::ALL
            .into_iter()
            .filter(|it| it.relations().next().is_some())
        {
            let mut referrers: Vec<AnyId> = Vec::new();
            for relation in owner.relations().filter(|it| it.target() == kind) {
                referrers.extend(
                    self.reader
                        .backlinks()
                        .referrers(relation, slice::from_ref(&id))
                        .await?,
                );
            }
            for before in self.reader.records(owner, &referrers).await?.into_values() {
                let mut after = before.clone();
                after
                    .links
                    .retain(|relation, target| relation.target() != kind || *target != id);
                mark_updated(&before, &mut after, self.now);
                changes.push(Change::Update { before, after });
            }
        }
        if kind == Kind::User {
            let own = [Criterion::KeyOf(id.cast())];
            let keys = self
                .reader
                .list(Kind::ApiKey, &own, &Window::default())
                .await?;
            changes.extend(keys.into_iter().map(|key| Change::Delete(key.into())));
        }
        Ok(changes)
    }

    async fn obstacle(&self, object: &Object) -> Result<Option<&'static str>> {
        let (blocked, why) = match object {
            Object::Role(role) => (
                role.default_role,
                "it is a default role; clear defaultRole first",
            ),
            Object::PermissionSet(set) => {
                let backlinks = self.reader.backlinks();
                let users =
                    backlinks.referrers::<_, Role>(Relation::Permissions, slice::from_ref(&set.id));
                (!users.await?.is_empty(), "a role still uses it")
            }
            Object::DeviceGroup(group) => {
                let children = [Criterion::ChildOf(group.id.clone())];
                (
                    self.reader.any(Kind::DeviceGroup, &children).await?,
                    "it still has child groups",
                )
            }
            Object::Client(client) => {
                let (owned, mut owns) = ([Criterion::OwnedBy(client.id.clone())], false);
                for kind in Kind::ALL.into_iter().filter(|kind| *kind > Kind::Client) {
                    owns = owns || self.reader.any(kind, &owned).await?;
                }
                (
                    owns,
                    "it still owns users, groups, devices, credential sets, permission sets or roles",
                )
            }
            Object::Partner(_)
            | Object::User(_)
            | Object::UserGroup(_)
            | Object::Device(_)
            | Object::CredentialSet(_)
            | Object::ApiKey(_) => return Ok(None),
        };
        Ok(blocked.then_some(why))
    }
}
