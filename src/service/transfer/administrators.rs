//! Who the partner's full administrators are, so that pruning does not deactivate the last.

use crate::model::{
    Action, AnyId, Kind, Map, PermissionSet, Record, Relation, Result, Role, Set, User,
};
use crate::store::Reader;

/// The active users who hold everything without an expiry. All is as stored, but for the groups that
/// get `new_members`.
pub async fn full_administrators(
    reader: &Reader,
    new_members: &Map<AnyId, Vec<AnyId>>,
) -> Result<Set<AnyId>> {
    let roles = reader.backlinks().roles_over_all_clients().await?;
    let roles = Vec::from_iter(roles.iter().map(|id| id.cast()));
    let mut holders = Vec::new();
    for role in reader.records(Kind::Role, &roles).await?.values() {
        if gives_everything(reader, role).await? {
            let groups = lasting(role, Relation::UserGroups);
            for (id, group) in reader.records(Kind::UserGroup, &groups).await? {
                let stored = || group.links.ids(Relation::UserGroupMembers);
                holders.extend(new_members.get(&id).cloned().unwrap_or_else(stored));
            }
            holders.extend(lasting(role, Relation::Users));
        }
    }
    let users = reader.records(Kind::User, &holders).await?.into_iter();
    let active = users.filter(|(_, it)| it.get::<User>().is_some_and(|it| it.active));
    Ok(active.map(|(id, _)| id).collect())
}

async fn gives_everything(reader: &Reader, role: &Record) -> Result<bool> {
    if !role.get().is_some_and(Role::has_widest_flags)
        || !role.links.get(Relation::ExcludedClients).is_empty()
    {
        return Ok(false);
    }
    let sets = role.links.ids(Relation::Permissions);
    let sets = reader.records(Kind::PermissionSet, &sets).await?;
    let mut sets = sets.values().filter_map(Record::get::<PermissionSet>);
    Ok(sets.any(|it| it.actions.contains(&Action::EVERYTHING)))
}

fn lasting(role: &Record, holders: Relation) -> Vec<AnyId> {
    let lasting = role.links.get(holders).iter().filter(|it| it.1.is_none());
    lasting.map(|(id, _)| id.clone()).collect()
}
