//! Reads records from JSON that people wrote, reporting each fault with its path.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Reference, RolePatch};
use crate::model::{AnyId, Fault, Id, Kind, Object, Path, Relation, Timestamp, Violations};

pub(super) type Fields = serde_json::Map<String, Value>;

#[derive(Default)]
pub(super) struct JsonReader {
    pub violations: Violations,
    /// The paths of fields that nothing read, without list positions.
    pub unknown: Vec<String>,
}

impl RolePatch {
    /// Unknown fields are ignored, so the caller must first refuse those that matter.
    pub fn from_json(fields: Fields) -> Result<Self, Violations> {
        let mut json = JsonReader::default();
        let patch = json.role_patch(fields);
        patch
            .filter(|_| json.violations.0.is_empty())
            .ok_or(json.violations)
    }
}

impl JsonReader {
    /// Removes a field and reads it. None if it is absent, null or reported as malformed.
    pub fn take<T: DeserializeOwned>(
        &mut self,
        fields: &mut Fields,
        at: &Path,
        name: &str,
    ) -> Option<T> {
        let value = fields.shift_remove(name).filter(|value| !value.is_null())?;
        T::deserialize(value)
            .map_err(|why| {
                self.violations
                    .add(at.clone().field(name), Fault::Invalid, in_plain_words(&why))
            })
            .ok()
    }

    /// Either of `id` and `uniqueId` will do, and OpsRamp's name for it comes first.
    pub fn take_id(&mut self, kind: Kind, fields: &mut Fields, at: &Path) -> Option<AnyId> {
        let present = |name: &&str| fields.get(*name).is_some_and(|value| !value.is_null());
        let Some(name) = [kind.id_field(), "id", "uniqueId"]
            .into_iter()
            .find(present)
        else {
            self.violations.add(
                at.clone().field(kind.id_field()),
                Fault::Required,
                "is required",
            );
            return None;
        };
        let id: AnyId = self.take(fields, at, name)?;
        match (kind, id.as_str().parse()) {
            (Kind::PermissionSet, Ok(number)) => Some(Id::from_number(number).cast()),
            (Kind::PermissionSet, Err(_)) => {
                let message = format!("must be a whole number up to {}", i32::MAX);
                self.violations
                    .add(at.clone().field(name), Fault::Invalid, message);
                None
            }
            _ => Some(id),
        }
    }

    /// Removes and reads those lists of `kind` that are present.
    pub fn take_lists(
        &mut self,
        kind: Kind,
        fields: &mut Fields,
    ) -> BTreeMap<Relation, Vec<Reference>> {
        let mut lists = BTreeMap::new();
        for relation in kind.relations() {
            if let Some(entries) =
                self.take::<Vec<Value>>(fields, &Path::default(), relation.field())
            {
                let entries = entries.into_iter().enumerate();
                let references =
                    entries.filter_map(|(index, it)| self.reference(relation, index, it));
                lists.insert(relation, references.collect());
            }
        }
        lists
    }

    pub fn role_patch(&mut self, mut fields: Fields) -> Option<RolePatch> {
        let lists = self.take_lists(Kind::Role, &mut fields);
        let patch = self.rest(fields, |it| RolePatch::deserialize(it))?;
        Some(RolePatch { lists, ..patch })
    }

    pub fn object(&mut self, kind: Kind, fields: Fields) -> Option<Object> {
        self.rest(fields, |it| Object::deserialize_fields(kind, it))
    }

    fn reference(&mut self, relation: Relation, index: usize, entry: Value) -> Option<Reference> {
        let (at, target) = (Path::from(relation.field()).index(index), relation.target());
        let Value::Object(mut fields) = entry else {
            let message = format!("must be an object such as {{\"{}\": …}}", target.id_field());
            self.violations.add(at, Fault::Invalid, message);
            return None;
        };
        let id = self.take_id(target, &mut fields, &at);
        let expires_at = (relation.is_assignment() && fields.contains_key("expiresAt"))
            .then(|| self.take::<Timestamp>(&mut fields, &at, "expiresAt"));
        self.unknown.extend(
            fields
                .keys()
                .map(|name| format!("{}.{name}", relation.field())),
        );
        Some(Reference {
            id: id?,
            expires_at,
        })
    }

    fn rest<T>(
        &mut self,
        fields: Fields,
        read: impl FnOnce(Watched) -> serde_json::Result<T>,
    ) -> Option<T> {
        let mut track = serde_path_to_error::Track::new();
        let unknown = &mut self.unknown;
        let mut note = |path: serde_ignored::Path| unknown.push(dotted(&path));
        let mut note: &mut dyn FnMut(serde_ignored::Path) = &mut note;
        let source = serde_ignored::Deserializer::new(Value::Object(fields), &mut note);
        let result = read(serde_path_to_error::Deserializer::new(source, &mut track));
        let report = |why: serde_json::Error| {
            let path = track
                .path()
                .iter()
                .fold(Path::default(), |path, it| path.field(&it.to_string()));
            self.violations
                .add(path, Fault::Invalid, in_plain_words(&why));
        };
        result.map_err(report).ok()
    }
}

/// Without the marks that the library writes for options.
fn dotted(path: &serde_ignored::Path) -> String {
    use serde_ignored::Path;
    let (parent, last) = match path {
        Path::Root => return String::new(),
        Path::Map { parent, key } => (parent, key.clone()),
        Path::Seq { parent, index } => (parent, index.to_string()),
        Path::Some { parent }
        | Path::NewtypeStruct { parent }
        | Path::NewtypeVariant { parent } => {
            return dotted(parent);
        }
    };
    match dotted(parent) {
        start if start.is_empty() => last,
        start => format!("{start}.{last}"),
    }
}

/// A boolean, however a spreadsheet or script has written it.
pub(super) fn truth_of(value: &Value) -> Option<bool> {
    match value {
        Value::Bool(truth) => Some(*truth),
        Value::Number(number) => {
            let number = number.as_f64()?;
            (number == 0.0 || number == 1.0).then_some(number == 1.0)
        }
        Value::String(text) => match text.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "1" => Some(true),
            "false" | "no" | "0" => Some(false),
            _ => None,
        },
        _ => None,
    }
}

/// Serde's messages name Rust's types, which mean nothing to whoever wrote the JSON.
fn in_plain_words(why: &serde_json::Error) -> String {
    why.to_string()
        .replace("expected i32", "expected a whole number")
        .replace("expected a sequence", "expected a list")
}

/// A deserializer that notes the fields that are skipped, and where an error is.
type Watched<'a, 'b, 'c, 'd, 'e> = serde_path_to_error::Deserializer<
    'a,
    'b,
    serde_ignored::Deserializer<'c, 'd, Value, &'e mut dyn FnMut(serde_ignored::Path)>,
>;
