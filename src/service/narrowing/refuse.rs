//! Walks a record and refuses each field that would narrow access.

use serde_json::Value;

use super::field::Field;
use super::{record, role};
use crate::model::{Fault, Kind, Relation, Violations};
use crate::service::json::Fields;

pub const REFUSAL: &str = "is not supported, and ignoring it could grant more than was asked";

/// For a role that is sent over REST.
pub(crate) fn refuse_in_request(fields: &Fields, violations: &mut Violations) {
    for field in candidates(Kind::Role, fields).filter(|it| role::narrows(it, fields)) {
        violations.add(field.path(), Fault::Invalid, REFUSAL);
    }
}

/// For a record of an import file. Returns whether it refused any.
pub fn refuse_in_file(kind: Kind, fields: &Fields, violations: &mut Violations) -> bool {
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
