//! Spells out a dry run's changes, field by field.

use indexmap::IndexMap;
use serde_json::Value;

use crate::model::{AnyId, Change, Kind, Record, Relation, Result, Set, Timestamp, User};

#[derive(Default)]
pub struct Listing {
    changes: Vec<Change>,
    /// Not shown, since the real import would make up others.
    generated: Set<AnyId>,
}

impl Listing {
    pub(super) fn new(changes: Vec<Change>, generated: Set<AnyId>) -> Self {
        Self { changes, generated }
    }

    /// A paragraph for each record that changes.
    pub fn entries(&self) -> impl Iterator<Item = Result<String>> {
        let changes = self.changes.iter().filter(|it| it.has_effect());
        changes.map(|change| {
            let mut lines = vec![self.heading(change)];
            if let Some(after) = change.after() {
                lines.extend(changed_fields(change)?);
                let relations = after.object.kind().relations();
                lines.extend(relations.flat_map(|it| changed_entries(change, it)));
            }
            Ok(lines.join("\n  "))
        })
    }

    fn heading(&self, change: &Change) -> String {
        let verb = match change {
            Change::Create(_) => "create",
            Change::Delete(_) => "delete",
            Change::Update { before, after } => match (before.get::<User>(), after.get::<User>()) {
                (Some(before), Some(after)) if before.active && !after.active => "deactivate",
                _ => "change",
            },
        };
        let object = change.object();
        let (kind, id) = (object.kind(), object.id());
        let id = match self.generated.contains(&id) {
            true => "new id".to_owned(),
            false => format!("id {}", kind.id_to_json(&id)),
        };
        format!(
            "{verb} {} {} ({id})",
            kind.noun(),
            Value::from(object.name())
        )
    }
}

fn changed_fields(change: &Change) -> Result<Vec<String>> {
    let after = change.after().map(fields).transpose()?.unwrap_or_default();
    let Some(before) = change.before() else {
        let lines = after.iter().map(|(name, value)| format!("{name}: {value}"));
        return Ok(lines.collect());
    };
    let before = fields(before)?;
    let cleared = before.keys().filter(|it| !after.contains_key(*it));
    let names = after.keys().chain(cleared);
    let show = |value: Option<&Value>| value.map_or("(none)".to_owned(), Value::to_string);
    let changed = names.filter(|it| before.get(*it) != after.get(*it));
    Ok(changed
        .map(|it| format!("{it}: {} -> {}", show(before.get(it)), show(after.get(it))))
        .collect())
}

/// Those that have a value, by their names in a JSON file.
fn fields(Record { object, links }: &Record) -> Result<IndexMap<String, Value>> {
    let (kind, mut fields) = (object.kind(), IndexMap::new());
    if !matches!(kind, Kind::Partner | Kind::Client) {
        fields.insert(
            kind.owner_field().to_owned(),
            object.owner().as_str().into(),
        );
    }
    flatten(String::new(), object.fields()?, &mut fields);
    let provisioned = links.provisioned().fields();
    fields.extend(provisioned.map(|(name, value)| (name.to_owned(), value)));
    Ok(fields)
}

fn flatten(path: String, value: Value, into: &mut IndexMap<String, Value>) {
    match value {
        Value::Null => {}
        Value::Object(fields) => {
            let dot = if path.is_empty() { "" } else { "." };
            for (name, value) in fields {
                flatten(format!("{path}{dot}{name}"), value, into);
            }
        }
        value => into.extend([(path, value)]),
    }
}

fn changed_entries(change: &Change, relation: Relation) -> impl Iterator<Item = String> {
    let (list, target) = (relation.field(), relation.target());
    let end = |end: Option<Timestamp>| end.map_or("(none)".to_owned(), |it| it.to_string());
    let added = change.added(relation).map(move |(id, expiry)| {
        let earlier = change
            .before()
            .and_then(|it| it.links.get(relation).get(id));
        let id = target.id_to_json(id);
        match (earlier, expiry) {
            (Some(earlier), _) => {
                format!(
                    "{list}: {id} expiresAt: {} -> {}",
                    end(*earlier),
                    end(expiry)
                )
            }
            (None, Some(expiry)) => format!("{list}: + {id} until {expiry}"),
            (None, None) => format!("{list}: + {id}"),
        }
    });
    let removed = change.removed(relation);
    added.chain(removed.map(move |id| format!("{list}: - {}", target.id_to_json(id))))
}
