//! No lock-out: an API write may not remove a partner's last full administrator.

use super::Planner;
use super::memo::Administrator;
use crate::model::{
    Action, AnyId, Change, Error, Kind, Object, PermissionSet, Record, Relation, Result, Role, User,
};

impl Planner<'_> {
    pub(super) async fn forbid_lockout(&self, changes: &[Change]) -> Result<()> {
        if changes.iter().any(|change| self.may_demote(change))
            && !self.spares_a_known_administrator(changes).await?
            && self.administrator(changes).await?.is_none()
            && self.administrator(&[]).await?.is_some()
        {
            let message = "this would remove the last full administrator: appoint another first";
            return Err(Error::Conflict(message.to_owned()));
        }
        Ok(())
    }

    /// In a rehearsal, one administrator is found for the whole batch. Few changes touch them.
    async fn spares_a_known_administrator(&self, changes: &[Change]) -> Result<bool> {
        let Some(memo) = self.memo else {
            return Ok(false);
        };
        let known = memo
            .administrator
            .get_or_try_init(|| self.administrator(&[]));
        let mut changed = changes
            .iter()
            .map(|it| (it.object().kind(), it.object().id()));
        Ok(known
            .await?
            .as_ref()
            .is_none_or(|records| !changed.any(|it| records.contains(&it))))
    }

    fn may_demote(&self, change: &Change) -> bool {
        let Some(before) = change
            .before()
            .filter(|_| change.has_effect() && !only_adds(change))
        else {
            return false;
        };
        *before.object.owner() == self.reader.partner_tenant()
            && match &before.object {
                Object::Role(role) => role.has_widest_flags(),
                Object::PermissionSet(set) => set.actions.contains(&Action::EVERYTHING),
                Object::User(_) | Object::UserGroup(_) => true,
                Object::Partner(_)
                | Object::Client(_)
                | Object::Device(_)
                | Object::DeviceGroup(_)
                | Object::CredentialSet(_)
                | Object::ApiKey(_) => false,
            }
    }

    /// One that there would be after `changes`.
    async fn administrator(&self, changes: &[Change]) -> Result<Option<Administrator>> {
        let candidates = self.reader.backlinks().roles_over_all_clients().await?;
        let candidates: Vec<_> = candidates.iter().map(|id| id.cast()).collect();
        for role in self.after(changes, Kind::Role, candidates).await? {
            let widest = role.get().is_some_and(Role::has_widest_flags)
                && role.links.get(Relation::ExcludedClients).is_empty();
            if widest
                && let Some(set) = self.set_with_everything(changes, &role).await?
                && let Some(mut records) = self.lasting_holder(changes, &role).await?
            {
                records.extend([(Kind::Role, role.object.id()), (Kind::PermissionSet, set)]);
                return Ok(Some(records));
            }
        }
        Ok(None)
    }

    async fn set_with_everything(
        &self,
        changes: &[Change],
        role: &Record,
    ) -> Result<Option<AnyId>> {
        let sets = role.links.ids(Relation::Permissions);
        let sets = self.after(changes, Kind::PermissionSet, sets).await?;
        let mut sets = sets.iter().filter_map(Record::get::<PermissionSet>);
        let set = sets.find(|set| set.actions.contains(&Action::EVERYTHING));
        Ok(set.map(|it| it.id.cast()))
    }

    /// An active user who holds the role without expiry, and their groups that have it.
    async fn lasting_holder(
        &self,
        changes: &[Change],
        role: &Record,
    ) -> Result<Option<Administrator>> {
        let lasting = |relation| -> Vec<AnyId> {
            let holders = role.links.get(relation).iter();
            holders
                .filter(|(_, expiry)| expiry.is_none())
                .map(|(id, _)| id.clone())
                .collect()
        };
        let groups = self
            .after(changes, Kind::UserGroup, lasting(Relation::UserGroups))
            .await?;
        let mut users = lasting(Relation::Users);
        users.extend(
            groups
                .iter()
                .flat_map(|it| it.links.ids(Relation::UserGroupMembers)),
        );
        let users = self.after(changes, Kind::User, users).await?;
        let mut users = users.iter().filter_map(Record::get::<User>);
        Ok(users.find(|user| user.active).map(|user| {
            let user: AnyId = user.id.cast();
            let has_user =
                |it: &&Record| it.links.get(Relation::UserGroupMembers).contains_key(&user);
            let groups = groups.iter().filter(has_user);
            let groups = groups.map(|it| (Kind::UserGroup, it.object.id()));
            groups.chain([(Kind::User, user.clone())]).collect()
        }))
    }

    /// The records with these ids, as `changes` would leave them.
    async fn after(&self, changes: &[Change], kind: Kind, ids: Vec<AnyId>) -> Result<Vec<Record>> {
        let mut records = self.reader.records(kind, &ids).await?;
        for change in changes
            .iter()
            .filter(|change| change.object().kind() == kind)
        {
            let id = change.object().id();
            if let Some(after) = records.remove(&id).and_then(|it| change.applied_to(it)) {
                records.insert(id, after);
            }
        }
        Ok(records.into_values().collect())
    }
}

/// A partial change alters no flag and no exclusion, so only an entry that ends can take access away.
fn only_adds(change: &Change) -> bool {
    change.before().is_some_and(|it| it.links.is_partial())
        && Relation::ALL
            .into_iter()
            .all(|it| change.ended(it).next().is_none())
}
