//! Takes out of each group of a file the members that the file no longer lists.

use super::administrators::full_administrators;
use super::error::ImportError;
use super::notes::Notes;
use super::prune::{Prune, Pruned, is_too_many, more_than_a_fifth, needs_force};
use super::spare::Spared;
use super::stored::load;
use crate::model::{AnyId, Change, Kind, Map, Record, Relation, Result, Set, Timestamp, User};
use crate::service::write::mark_updated;
use crate::store::Reader;

/// What a file says of one group.
#[derive(Default)]
pub struct Roster {
    /// Those who may stay.
    pub members: Set<AnyId>,
    /// False if each of its rows could mean another group as well.
    pub is_surely_meant: bool,
    pub is_of_empty_file: bool,
}

/// `changes` are those that add the file's members to its groups.
pub async fn prune_members(
    prune: &Prune,
    reader: &Reader,
    relation: Relation,
    changes: &mut [Change],
    rosters: &Map<AnyId, Roster>,
    notes: &mut Notes,
    now: Timestamp,
) -> Result<Pruned, ImportError> {
    let member = relation.target();
    let scopes = changes
        .iter()
        .map(|it| (member, it.object().owner().clone()));
    let spared = Spared::load(reader, &prune.spare, &scopes.collect(), notes).await?;
    let (mut removed, mut too_many) = (0, Vec::new());
    for change in changes.iter_mut() {
        let Change::Update { before, after } = change else {
            continue;
        };
        let Some(roster) = rosters.get(&before.object.id()) else {
            continue;
        };
        let unlisted = before.links.ids(relation).into_iter();
        let leavers: Set<_> = unlisted
            .filter(|id| !roster.members.contains(id) && !spared.keeps(member, id, notes))
            .collect();
        if !prune.force && !leavers.is_empty() {
            if roster.is_of_empty_file {
                return Err(needs_force("the file is empty of what --prune would keep"));
            }
            match excess(reader, relation, before, &leavers).await? {
                Some(deed) if roster.is_surely_meant => too_many.push(deed),
                // Or whoever creates a namesake could hold back every removal.
                Some(deed) => {
                    notes.add_line(member, "groups that are not pruned", || {
                        format!("it takes --force to {deed}, which the file may not mean")
                    });
                    notes.may_leave_access = true;
                    continue;
                }
                None => {}
            }
        }
        removed += leavers.len();
        after.links.retain(|_, id| !leavers.contains(id));
        mark_updated(before, after, now);
    }
    if !prune.force && removed > 0 && member == Kind::User {
        forbid_lockout(reader, changes).await?;
    }
    if !too_many.is_empty() {
        return Err(more_than_a_fifth(&too_many));
    }
    Ok(Pruned {
        memberships: Some(removed),
        ..Pruned::default()
    })
}

/// The removal in words, if it is more than a fifth. Inactive users hold nothing, so they do not count.
async fn excess(
    reader: &Reader,
    relation: Relation,
    group: &Record,
    leavers: &Set<AnyId>,
) -> Result<Option<String>> {
    let (mut members, mut noun) = (group.links.ids(relation), "devices");
    if relation.target() == Kind::User {
        let keys = members.into_iter().map(|id| (Kind::User, id));
        let users = load(reader, keys, false).await?.into_values();
        let active = users.filter(|it| it.get::<User>().is_some_and(|it| it.active));
        (members, noun) = (active.map(|it| it.object.id()).collect(), "active members");
    }
    let gone = members.iter().filter(|it| leavers.contains(*it)).count();
    let (all, name, id) = (members.len(), group.object.name(), group.object.id());
    let deed = || format!("remove {gone} of the {all} {noun} of {name:?} (id {id:?})");
    Ok(is_too_many(gone, all).then(deed))
}

async fn forbid_lockout(reader: &Reader, changes: &[Change]) -> Result<(), ImportError> {
    let groups = changes.iter().filter_map(Change::after);
    let members = groups.map(|it| (it.object.id(), it.links.ids(Relation::UserGroupMembers)));
    let left = full_administrators(reader, &members.collect()).await?;
    if !left.is_empty() {
        return Ok(());
    }
    let earlier = full_administrators(reader, &Map::default()).await?;
    match earlier.iter().min() {
        Some(id) => Err(needs_force(&format!(
            "--prune would take {}, the last full administrator, out of their group",
            Kind::User.describe(id)
        ))),
        None => Ok(()),
    }
}
