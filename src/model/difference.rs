//! What differs between an audit event's two snapshots.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde_json::Value;

use super::{AnyId, AuditEvent, Kind, Operation, Relation, Set, id_in_entry};

/// These change with everything else, and tell a reader nothing.
const BOOKKEEPING: [&str; 3] = ["version", "createdDate", "updatedDate"];

/// One field, or one entry of a list. A side is None where it was not there.
#[derive(Clone, Debug)]
pub(crate) struct FieldChange {
    /// As in the import format, with a dot before the field of a nested object.
    pub field: String,
    /// What an entry of a role's or group's list names.
    pub target: Option<(Kind, AnyId)>,
    pub before: Option<Value>,
    pub after: Option<Value>,
}

impl AuditEvent {
    /// Takes the entries that both snapshots have out of their lists.
    pub(crate) fn drop_unchanged_entries(&mut self) {
        let (Some(before), Some(after)) = (&mut self.before, &mut self.after) else {
            return;
        };
        for field in self.kind.relations().map(Relation::field) {
            if let (Some(Value::Array(old)), Some(Value::Array(new))) =
                (before.get_mut(field), after.get_mut(field))
            {
                let in_old = Set::from_iter(old.iter().cloned());
                let in_new = Set::from_iter(new.iter().cloned());
                old.retain(|it| !in_new.contains(it));
                new.retain(|it| !in_old.contains(it));
            }
        }
    }

    /// Fields come first. There are none for an update whose `before` is hidden.
    pub(crate) fn changes(&self) -> Vec<FieldChange> {
        if self.operation == Operation::Update && self.before.is_none() {
            return Vec::new();
        }
        let mut fields: IndexMap<String, Sides> = IndexMap::new();
        let mut entries: BTreeMap<(Relation, AnyId), Sides> = BTreeMap::new();
        for (side, snapshot) in [&self.before, &self.after].into_iter().enumerate() {
            for (name, value) in snapshot.iter().filter_map(Value::as_object).flatten() {
                if let Some(list) = self.kind.relations().find(|it| it.field() == name) {
                    for entry in value.as_array().into_iter().flatten() {
                        let id = id_in_entry(list.target(), entry);
                        entries.entry((list, id)).or_default()[side] = Some(entry);
                    }
                } else if name != self.kind.id_field() && !BOOKKEEPING.contains(&name.as_str()) {
                    for (path, value) in flattened(name, value) {
                        fields.entry(path).or_default()[side] = Some(value);
                    }
                }
            }
        }
        let fields = fields.into_iter().map(|(name, sides)| (name, None, sides));
        let entries = entries
            .into_iter()
            .map(|((list, id), sides)| (list.field().to_owned(), Some((list.target(), id)), sides));
        let differing = fields.chain(entries).filter(|(.., [a, b])| a != b);
        let change = |(field, target, [before, after]): (_, _, Sides)| FieldChange {
            field,
            target,
            before: before.cloned(),
            after: after.cloned(),
        };
        differing.map(change).collect()
    }
}

type Sides<'a> = [Option<&'a Value>; 2];

fn flattened<'a>(path: &str, value: &'a Value) -> Vec<(String, &'a Value)> {
    match value {
        Value::Null => Vec::new(),
        Value::Object(fields) => {
            let nested = |(name, value)| flattened(&format!("{path}.{name}"), value);
            fields.iter().flat_map(nested).collect()
        }
        other => vec![(path.to_owned(), other)],
    }
}
