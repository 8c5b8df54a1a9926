//! Reads one record of a JSON file.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde_json::Value;
use serde_json::value::RawValue;

use super::error::{Origin, Problem};
use super::provisioned::Given;
use super::scalars;
use super::unique::Unique;
use crate::model::{AnyId, Fault, Kind, Object, Path, Relation, Scope, TenantId, Timestamp};
use crate::service::json::{Fields, JsonReader};
use crate::service::validate::check_id;
use crate::service::{Reference, RolePatch, narrowing};

#[derive(Default)]
pub(super) struct Reading {
    pub parsed: Option<Parsed>,
    /// The id and owner of a malformed record, so that references to it are not reported as well.
    pub malformed: Option<Object>,
    /// Whether it spells out what an export does, and people leave out.
    pub looks_exported: bool,
    pub ignored: Vec<String>,
    pub problems: Vec<Problem>,
}

pub(super) struct Parsed {
    pub index: usize,
    pub object: Object,
    pub version: Option<i32>,
    pub provisioned: Given,
    pub details: Details,
}

/// What cannot be settled without knowing the stored record.
pub(super) enum Details {
    None,
    /// A user's `active` or a client's `activated`.
    Switch {
        given: bool,
    },
    Role(Box<RolePatch>),
    PermissionSet {
        scope: Option<Scope>,
        actions: Vec<String>,
    },
    Group {
        lists: BTreeMap<Relation, Vec<Reference>>,
        created: Option<Timestamp>,
        updated: Option<Timestamp>,
    },
}

pub(super) fn read_record(kind: Kind, index: usize, record: &RawValue) -> Reading {
    let mut reading = Reading::default();
    let (mut json, root) = (JsonReader::default(), Path::default());
    let mut fields = fields_of(record).unwrap_or_else(|why| {
        json.violations.add(root.clone(), Fault::Invalid, why);
        Fields::new()
    });
    drop_nulls(&mut fields);
    reading.looks_exported = always_exported(kind).is_none_or(|name| fields.contains_key(name));
    let unclear = scalars::respell(kind, &mut fields);
    let id = json
        .violations
        .0
        .is_empty()
        .then(|| json.take_id(kind, &mut fields, &root))
        .flatten();
    let provisioned = Given::read(&mut json, kind, &mut fields);
    let narrows = narrowing::refuse_in_file(kind, &fields, &mut json.violations);
    if let Some(id) = &id {
        check_id(kind, id, &mut json.violations);
        let owner = read_owner(&mut json, kind, id, &mut fields);
        let version = read_version(&mut json, kind, &mut fields);
        match read_rest(&mut json, kind, fields).filter(|_| json.violations.0.is_empty()) {
            Some((mut object, details)) => {
                object.place(id, &owner);
                reading.parsed = Some(Parsed {
                    index,
                    object,
                    version,
                    provisioned,
                    details,
                });
            }
            None => reading.malformed = Some(Object::blank(kind, id, &owner)),
        }
    }
    // The reader has refused these values too, but knows only that their type is wrong.
    for violation in &mut json.violations.0 {
        if let Some(cause) = unclear.0.iter().find(|it| it.path == violation.path) {
            violation.clone_from(cause);
        }
    }
    // A field that is refused must not also be called ignored.
    if !narrows {
        reading.ignored = json.unknown;
    }
    reading.problems.extend(Problem::all(
        kind,
        Origin::File { index },
        id.as_ref(),
        json.violations.0,
    ));
    reading
}

fn fields_of(record: &RawValue) -> Result<Fields, String> {
    if !record.get().starts_with('{') {
        return Err("must be a JSON object".to_owned());
    }
    match serde_json::from_str(record.get()) {
        Ok(Unique(fields)) => Ok(fields.into_iter().collect()),
        Err(why) => Err(format!("{why} of this record")),
    }
}

/// An optional field that every exported record of this kind has.
fn always_exported(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::Role => Some("version"),
        _ => kind.switch_field(),
    }
}

fn read_owner(json: &mut JsonReader, kind: Kind, id: &AnyId, fields: &mut Fields) -> TenantId {
    if matches!(kind, Kind::Partner | Kind::Client) {
        return id.cast();
    }
    if !fields.contains_key(kind.owner_field()) {
        json.violations
            .add(kind.owner_field(), Fault::Required, "is required");
    }
    json.take(fields, &Path::default(), kind.owner_field())
        .unwrap_or_default()
}

/// Another system's file may use the name for something else, such as a device's firmware. Except in a
/// role, anything but a plausible count is therefore left to be ignored as an unknown field.
fn read_version(json: &mut JsonReader, kind: Kind, fields: &mut Fields) -> Option<i32> {
    const PLAUSIBLE: RangeInclusive<i64> = 1..=1_000_000_000;
    let number = fields.get("version")?.as_i64();
    let is_ours = kind == Kind::Role || number.is_some_and(|it| PLAUSIBLE.contains(&it));
    is_ours.then(|| json.take(fields, &Path::default(), "version"))?
}

fn read_rest(json: &mut JsonReader, kind: Kind, mut fields: Fields) -> Option<(Object, Details)> {
    let root = Path::default();
    let details = match kind {
        Kind::Role => Details::Role(Box::new(json.role_patch(std::mem::take(&mut fields))?)),
        Kind::PermissionSet => Details::PermissionSet {
            scope: json.take(&mut fields, &root, "scope"),
            actions: json.take(&mut fields, &root, "actions").unwrap_or_default(),
        },
        Kind::UserGroup | Kind::DeviceGroup => {
            let mut date =
                |name| (kind == Kind::DeviceGroup).then(|| json.take(&mut fields, &root, name))?;
            let (created, updated) = (date("createdDate"), date("updatedDate"));
            Details::Group {
                lists: json.take_lists(kind, &mut fields),
                created,
                updated,
            }
        }
        _ => kind
            .switch_field()
            .map_or(Details::None, |name| Details::Switch {
                given: fields.contains_key(name),
            }),
    };
    Some((json.object(kind, fields)?, details))
}

/// `null` stands for an absent value. Lists are left alone, where `"expiresAt": null` clears one.
fn drop_nulls(fields: &mut Fields) {
    fields.retain(|_, value| !value.is_null());
    fields
        .values_mut()
        .filter_map(Value::as_object_mut)
        .for_each(drop_nulls);
}
