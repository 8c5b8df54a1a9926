//! No lock-out: an API write may not remove a partner's last full administrator.

use super::Planner;
use crate::model::{
    Action, AnyId, Change, Error, Kind, Object, PermissionSet, Record, Relation, Result, Role, User,
};

impl Planner<'_> {
    pub(super) async fn forbid_lockout(&self, changes: &[Change]) -> Result<()> {
        if changes.iter().any(|change| self.may_demote(change))
            && !self.has_administrator(changes).await?
            && self.has_administrator(&[]).await?
        {
            let message = "this would remove the last full administrator: appoint another first";
            return Err(Error::Conflict(message.to_owned()));
        }
        Ok(())
    }

    fn may_demote(&self, change: &Change) -> bool {
        let Some(before) = change.before().filter(|_| change.has_effect()) else {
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

    /// Whether there would be one after `changes`.
    async fn has_administrator(&self, changes: &[Change]) -> Result<bool> {
        let candidates = self.reader.backlinks().roles_over_all_clients().await?;
        let candidates: Vec<_> = candidates.iter().map(|id| id.cast()).collect();
        for role in self.after(changes, Kind::Role, candidates).await? {
            let widest = role.get().is_some_and(Role::has_widest_flags)
                && role.links.get(Relation::ExcludedClients).is_empty();
            if widest
                && self.allows_everything(changes, &role).await?
                && self.is_held(changes, &role).await?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    async fn allows_everything(&self, changes: &[Change], role: &Record) -> Result<bool> {
        let sets = self
            .after(
                changes,
                Kind::PermissionSet,
                role.links.ids(Relation::Permissions),
            )
            .await?;
        let mut sets = sets.iter().filter_map(Record::get::<PermissionSet>);
        Ok(sets.any(|set| set.actions.contains(&Action::EVERYTHING)))
    }

    async fn is_held(&self, changes: &[Change], role: &Record) -> Result<bool> {
        let lasting = |relation| -> Vec<AnyId> {
            let holders = role.links.get(relation).iter();
            holders
                .filter(|(_, expiry)| expiry.is_none())
                .map(|(id, _)| id.clone())
                .collect()
        };
        let mut users = lasting(Relation::Users);
        for group in self
            .after(changes, Kind::UserGroup, lasting(Relation::UserGroups))
            .await?
        {
            users.extend(group.links.ids(Relation::UserGroupMembers));
        }
        let users = self.after(changes, Kind::User, users).await?;
        Ok(users
            .iter()
            .filter_map(Record::get::<User>)
            .any(|user| user.active))
    }

    /// The records with these ids, as `changes` would leave them.
    async fn after(&self, changes: &[Change], kind: Kind, ids: Vec<AnyId>) -> Result<Vec<Record>> {
        let mut records = self.reader.records(kind, &ids).await?;
        for change in changes
            .iter()
            .filter(|change| change.object().kind() == kind)
        {
            let id = change.object().id();
            if let (Some(_), Some(after)) = (records.remove(&id), change.after()) {
                records.insert(id, after.clone());
            }
        }
        Ok(records.into_values().collect())
    }
}
