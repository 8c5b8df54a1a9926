//! The JSON in the audit log's columns. These forms never change.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::model::{
    Action, AnyId, Change, Entity, Kind, Links, Object, PermissionSet, Relation, Result, TenantId,
    Timestamp, entry_to_json, id_in_entry,
};

/// The last field of `after`, in the one event by which a newcomer takes over a leaver's record.
pub const NEWCOMER: &str = "isAnotherPerson";

/// The entries that differ between the two sides of a change, by the names of their lists.
#[derive(Default, Serialize, Deserialize)]
pub struct ChangedEntries {
    pub before: Map<String, Value>,
    pub after: Map<String, Value>,
}

impl ChangedEntries {
    /// None for a kind without lists.
    pub fn of(change: &Change) -> Option<Self> {
        let mut changed = None::<Self>;
        for relation in change.object().kind().relations() {
            let changed = changed.get_or_insert_default();
            put(&mut changed.before, relation, change.ended(relation));
            put(&mut changed.after, relation, change.added(relation));
        }
        changed
    }
}

fn put<'a>(
    lists: &mut Map<String, Value>,
    relation: Relation,
    entries: impl Iterator<Item = (&'a AnyId, Option<Timestamp>)>,
) {
    let entries = Vec::from_iter(entries.map(|(id, end)| entry_to_json(relation, id, end)));
    if !entries.is_empty() {
        lists.insert(relation.field().to_owned(), entries.into());
    }
}

/// The object in a snapshot. Its lists, if it has any, are skipped unparsed.
pub fn read_object(kind: Kind, id: &AnyId, tenant: &TenantId, json: &str) -> Result<Object> {
    #[derive(Deserialize)]
    struct Actions {
        actions: Vec<String>,
    }
    let mut fields = serde_json::Deserializer::from_str(json);
    let mut object = Object::deserialize_fields(kind, &mut fields)?;
    object.place(id, tenant);
    if let Some(set) = PermissionSet::of_mut(&mut object) {
        let Actions { actions } = serde_json::from_str(json)?;
        set.actions = Vec::from_iter(actions.iter().filter_map(|it| Action::parse(it).ok()));
    }
    Ok(object)
}

/// The lists in a snapshot that has them whole.
pub fn read_lists(kind: Kind, json: &str) -> Result<Links> {
    let (snapshot, mut links) = (serde_json::from_str::<Value>(json)?, Links::default());
    for relation in kind.relations() {
        for entry in snapshot[relation.field()].as_array().into_iter().flatten() {
            let expiry = Option::deserialize(&entry["expiresAt"])?;
            links.insert(relation, id_in_entry(relation.target(), entry), expiry);
        }
    }
    Ok(links)
}
