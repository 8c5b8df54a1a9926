//! The users and devices that `--spare` keeps from being pruned.

use std::collections::BTreeSet;

use super::error::ImportError;
use super::notes::Notes;
use super::precedence::id_wins;
use super::stored::load;
use crate::model::{
    AnyId, DeviceGroup, Entity, Kind, Map, Object, Relation, Result, Set, TenantId, visible_form,
};
use crate::store::{Reader, Window};

#[derive(Default)]
pub struct Spared(Set<(Kind, AnyId)>);

impl Spared {
    /// The stored members of `groups`. `scopes` are the kinds and tenants that are pruned.
    pub async fn load(
        reader: &Reader,
        groups: &[String],
        scopes: &BTreeSet<(Kind, TenantId)>,
        notes: &mut Notes,
    ) -> Result<Self, ImportError> {
        let (mut spared, mut unknown) = (Self::default(), BTreeSet::from_iter(groups));
        for relation in [Relation::UserGroupMembers, Relation::DeviceGroupMembers] {
            let (kind, member) = (relation.owner(), relation.target());
            if groups.is_empty() || !scopes.iter().any(|it| it.0 == member) {
                continue;
            }
            let all = reader.list(kind, &[], &Window::default()).await?;
            let is_pruned = |it: &Object| scopes.contains(&(member, it.owner().clone()));
            let mut chosen = Vec::new();
            for text in groups {
                let meant = meant_by(reader, text, &all, is_pruned).await?;
                if !meant.is_empty() {
                    unknown.remove(text);
                }
                // To refuse would let whoever creates a namesake hold back every removal.
                if meant.len() > 1 {
                    notes.add_line(kind, "unclear groups to spare", || {
                        let (count, noun) = (meant.len(), kind.noun());
                        format!("--spare {text:?} fits {count} {noun}s, and all are spared")
                    });
                }
                chosen.extend(meant);
            }
            let keys = with_those_below(chosen, &all).into_iter();
            for group in load(reader, keys.map(|id| (kind, id)), true)
                .await?
                .values()
            {
                let members = group.links.ids(relation).into_iter();
                spared.0.extend(members.map(|id| (member, id)));
            }
        }
        match unknown.first() {
            Some(text) => Err(ImportError::Unreadable(format!(
                "--spare: no stored group of what is pruned has the id or name {text:?}"
            ))),
            None => Ok(spared),
        }
    }

    /// For one that would be pruned. It is noted, since whoever manages the group can add a leaver to it.
    pub fn keeps(&self, kind: Kind, id: &AnyId, notes: &mut Notes) -> bool {
        let is_spared = self.0.contains(&(kind, id.clone()));
        if is_spared {
            notes.add_line(kind, "that are spared", || {
                format!("{} is spared", kind.describe(id))
            });
        }
        is_spared
    }
}

async fn meant_by(
    reader: &Reader,
    text: &str,
    groups: &[Object],
    is_pruned: impl Fn(&Object) -> bool,
) -> Result<Set<AnyId>> {
    let name = visible_form(text);
    let has_name = |it: &&Object| is_pruned(it) && visible_form(it.name()) == name;
    let mut meant = eldest(reader, Vec::from_iter(groups.iter().filter(has_name))).await?;
    if let Some(group) = groups.iter().find(|it| it.id().as_str() == text) {
        if !meant.is_empty() && id_wins(reader, group.kind(), &group.id()).await? {
            meant.clear();
        }
        meant.insert(group.id());
    }
    Ok(meant)
}

/// In each tenant, those that have had the name longest. Or a new namesake could shelter a leaver.
async fn eldest(reader: &Reader, namesakes: Vec<&Object>) -> Result<Set<AnyId>> {
    let ids = Vec::from_iter(namesakes.iter().map(|it| it.id()));
    let [first, _, ..] = namesakes[..] else {
        return Ok(Set::from_iter(ids));
    };
    let is_same = |a: &str, b: &str| visible_form(a) == visible_form(b);
    let namings = reader
        .audit_log()
        .namings(first.kind(), &ids, is_same)
        .await?;
    let since = |group: &Object| namings.get(&group.id()).and_then(|it| Some(it.last()?.at));
    let has_elder = |group: &Object| {
        (namesakes.iter()).any(|it| it.owner() == group.owner() && since(it) < since(group))
    };
    Ok(namesakes
        .iter()
        .filter(|it| !has_elder(it))
        .map(|it| it.id())
        .collect())
}

/// As for a role, a device group stands for the groups below it too.
fn with_those_below(mut waiting: Vec<AnyId>, groups: &[Object]) -> Set<AnyId> {
    let mut children: Map<AnyId, Vec<AnyId>> = Map::default();
    for group in groups {
        if let Some(parent) = DeviceGroup::of(group).and_then(|it| it.parent_id()) {
            children.entry(parent.cast()).or_default().push(group.id());
        }
    }
    let mut found = Set::default();
    while let Some(id) = waiting.pop() {
        waiting.extend(children.remove(&id).unwrap_or_default());
        found.insert(id);
    }
    found
}
