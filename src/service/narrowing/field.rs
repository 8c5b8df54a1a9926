//! A field of the input, and the tests on its name and value that every kind shares.

use serde_json::Value;

use crate::model::{Path, Relation};

/// Parts of names that limit access in time, spelled as [`normalize_name`] leaves them.
pub const ENDS: [&str; 4] = ["expir", "until", "validto", "notafter"];
pub const STARTS: [&str; 2] = ["validfrom", "notbefore"];

/// A field of a record, or of an entry in one of its lists.
pub struct Field<'a> {
    pub entry: Option<(Relation, usize)>,
    pub name: &'a str,
    pub value: &'a Value,
}

impl Field<'_> {
    pub fn path(&self) -> Path {
        match self.entry {
            Some((relation, index)) => Path::from(relation.field()).index(index).field(self.name),
            None => self.name.into(),
        }
    }
}

pub fn has_content(value: &Value) -> bool {
    match value {
        Value::Null | Value::Bool(false) => false,
        Value::Bool(true) | Value::Number(_) => true,
        Value::String(text) => !text.is_empty(),
        Value::Array(items) => !items.is_empty(),
        Value::Object(fields) => !fields.is_empty(),
    }
}

/// `clients_only`, `ClientsOnly` and `clientsOnly` come out the same.
pub fn normalize_name(name: &str) -> String {
    name.replace(['_', '-'], "").to_ascii_lowercase()
}

pub fn has_any(word: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| word.contains(part))
}
