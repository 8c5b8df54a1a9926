//! The names that a role's references give beside their ids.

use serde_json::{Map, Value};

use crate::model::{Fault, Kind, Path, Relation, Violations};
use crate::service::{RolePatch, StatedName};

/// The lists whose targets have ids that count up, and the fields in which an entry can name one.
pub const NAME_FIELDS: [(Relation, &str); 3] = [
    (Relation::Permissions, "name"),
    (Relation::Users, "loginName"),
    (Relation::Users, "name"),
];

/// A name whose entry is yet to be read.
pub struct SentName {
    list: Relation,
    index: usize,
    field: &'static str,
    name: String,
}

/// Null and the empty text state no name.
pub fn read(role: &Map<String, Value>, violations: &mut Violations) -> Vec<SentName> {
    let mut names = Vec::new();
    for (list, field) in NAME_FIELDS {
        let entries = role.get(list.field()).and_then(Value::as_array);
        for (index, entry) in entries.into_iter().flatten().enumerate() {
            match &entry[field] {
                Value::Null => {}
                Value::String(name) if name.is_empty() => {}
                Value::String(name) => names.push(SentName {
                    list,
                    index,
                    field,
                    name: name.clone(),
                }),
                _ => violations.add(path(list, index, field), Fault::Invalid, "must be text"),
            }
        }
    }
    names
}

impl SentName {
    /// `patch` was read from the same role, so its lists have the same entries in the same order.
    pub fn with_id_from(self, patch: &RolePatch) -> Option<StatedName> {
        let kind = self.list.target();
        Some(StatedName {
            kind,
            id: patch.lists.get(&self.list)?.get(self.index)?.id.clone(),
            name: self.name,
            may_be_full_name: kind == Kind::User && self.field == "name",
            path: path(self.list, self.index, self.field),
        })
    }
}

fn path(list: Relation, index: usize, field: &str) -> Path {
    Path::from(list.field()).index(index).field(field)
}
