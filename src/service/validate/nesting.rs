//! Device groups nest without cycles, and only so deep.

use super::Known;
use super::references::parent_path;
use crate::model::{DeviceGroup, Entity, Fault, Id, Kind, Map, Result, Set, limits};
use crate::service::draft::Draft;
use crate::store::Reader;

type GroupId = Id<DeviceGroup>;

pub async fn check(reader: &Reader, drafts: &mut [Draft], known: &Known) -> Result<()> {
    let groups = drafts
        .iter()
        .filter_map(|draft| DeviceGroup::of(&draft.object));
    let groups: Vec<_> = groups.cloned().collect();
    // A parent that is hidden or in another client has been reported, and must tell no more.
    let parent_of = |group: &DeviceGroup| {
        let parent = known.get(&(Kind::DeviceGroup, group.parent_id()?.cast()))?;
        (*parent.owner() == group.tenant).then(|| parent.typed_id())
    };
    let nested = groups.iter().filter(|group| parent_of(group).is_some());
    let clients: Vec<_> = Set::from_iter(nested.map(|group| group.tenant.clone()))
        .into_iter()
        .collect();
    if clients.is_empty() {
        return Ok(());
    }
    let mut parents = reader.backlinks().group_parents(&clients).await?;
    for group in &groups {
        match parent_of(group) {
            Some(parent) => parents.insert(group.id.clone(), parent),
            None => parents.remove(&group.id),
        };
    }
    let faults = faults(&parents, &groups.iter().map(|group| &group.id).collect());
    for draft in drafts
        .iter_mut()
        .filter(|draft| draft.object.kind() == Kind::DeviceGroup)
    {
        if let Some(fault) = faults.get(&draft.object.typed_id()) {
            let message = match fault {
                Fault::TooLarge => format!(
                    "device groups nest at most {} deep",
                    limits::DEVICE_GROUP_DEPTH
                ),
                _ => "would make the group its own ancestor".to_owned(),
            };
            draft.edits.violations.add(parent_path(), *fault, message);
        }
    }
    Ok(())
}

/// Walks up from every group. A chain that loops or is too long is blamed on the first group of it
/// that is being written.
fn faults(parents: &Map<GroupId, GroupId>, written: &Set<&GroupId>) -> Map<GroupId, Fault> {
    let mut faults = Map::default();
    for start in parents.keys() {
        let chain = std::iter::successors(Some(start), |id| parents.get(*id));
        // A move joins at most two legal chains, so any loop closes within twice the limit.
        let chain: Vec<_> = chain.take(2 * limits::DEVICE_GROUP_DEPTH + 1).collect();
        let loops = Set::from_iter(&chain).len() < chain.len();
        let blamed = chain.iter().find(|id| written.contains(**id));
        match blamed {
            Some(id) if loops => drop(faults.insert((*id).clone(), Fault::Invalid)),
            Some(id) if chain.len() > limits::DEVICE_GROUP_DEPTH => {
                faults.entry((*id).clone()).or_insert(Fault::TooLarge);
            }
            _ => {}
        }
    }
    faults
}
