//! Unknown fields are ignored, unless they would narrow access: ignoring those would grant more than
//! was asked. REST and import both find them here.

mod record;
mod role;

use serde_json::Value;

use super::json::Fields;
use crate::model::{Fault, Kind, Path, Relation, Violations};

pub(super) use record::narrows_directory;

pub(super) const REFUSAL: &str =
    "is not supported, and ignoring it could grant more than was asked";

/// Parts of names that limit access in time, spelled as [`squash`] leaves them.
const ENDS: [&str; 4] = ["expir", "until", "validto", "notafter"];
const STARTS: [&str; 2] = ["validfrom", "notbefore"];

/// A field of a record, or of an entry in one of its lists.
struct Field<'a> {
    entry: Option<(Relation, usize)>,
    name: &'a str,
    value: &'a Value,
}

impl Field<'_> {
    fn path(&self) -> Path {
        match self.entry {
            Some((relation, index)) => Path::from(relation.field()).index(index).field(self.name),
            None => self.name.into(),
        }
    }
}

/// For a role that is sent over REST.
pub(crate) fn refuse_in_request(fields: &Fields, violations: &mut Violations) {
    for field in candidates(Kind::Role, fields).filter(|it| role::narrows(it, fields)) {
        violations.add(field.path(), Fault::Invalid, REFUSAL);
    }
}

/// For a record of an import file. Returns whether it refused any.
pub(super) fn refuse_in_file(kind: Kind, fields: &Fields, violations: &mut Violations) -> bool {
    let narrows = |field: &Field| {
        kind == Kind::Role && role::narrows(field, fields) || record::narrows(kind, field, fields)
    };
    let earlier = violations.0.len();
    for field in candidates(kind, fields).filter(narrows) {
        let message = match role::spelling(kind, &field).or_else(|| record::spelling(kind, &field))
        {
            Some(spelling) => format!("{REFUSAL}: write {spelling:?}"),
            None => REFUSAL.to_owned(),
        };
        violations.add(field.path(), Fault::Invalid, message);
    }
    violations.0.len() > earlier
}

/// Every field but those that Rolegraph itself reads as bearing on access.
fn candidates(kind: Kind, fields: &Fields) -> impl Iterator<Item = Field<'_>> {
    let all = fields.iter().flat_map(move |(name, value)| {
        let relation = kind.relations().find(|it| it.field() == name);
        let own = relation.is_none().then_some(Field {
            entry: None,
            name,
            value,
        });
        own.into_iter().chain(
            relation
                .into_iter()
                .flat_map(move |it| in_entries(it, value)),
        )
    });
    all.filter(move |Field { entry, name, .. }| match entry {
        Some((relation, _)) => !(relation.is_assignment() && *name == "expiresAt"),
        None if kind == Kind::Role => !role::SETTINGS.contains(name),
        None => kind.switch_field() != Some(*name),
    })
}

fn in_entries(relation: Relation, list: &Value) -> impl Iterator<Item = Field<'_>> {
    let entries = list.as_array().into_iter().flatten().enumerate();
    entries.flat_map(move |(index, entry)| {
        let fields = entry.as_object().into_iter().flatten();
        fields.map(move |(name, value)| Field {
            entry: Some((relation, index)),
            name,
            value,
        })
    })
}

fn has_content(value: &Value) -> bool {
    match value {
        Value::Null | Value::Bool(false) => false,
        Value::Bool(true) | Value::Number(_) => true,
        Value::String(text) => !text.is_empty(),
        Value::Array(items) => !items.is_empty(),
        Value::Object(fields) => !fields.is_empty(),
    }
}

/// `clients_only`, `ClientsOnly` and `clientsOnly` come out the same.
fn squash(name: &str) -> String {
    name.replace(['_', '-'], "").to_ascii_lowercase()
}

fn has_any(word: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| word.contains(part))
}
