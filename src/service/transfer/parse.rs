//! Reads a file into records, one at a time, so that no tree of the whole file is ever built.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use serde_json::Value;
use serde_json::value::RawValue;

use super::error::{ImportError, Origin, Problem};
use super::sections::{SECTIONS, section_of};
use super::unique::Unique;
use super::{encoding, scalars};
use crate::model::{
    AnyId, Fault, Kind, Object, PartnerId, Path, Provisioned, Relation, Scope, TenantId, Timestamp,
    limits,
};
use crate::service::json::{Fields, JsonReader};
use crate::service::validate::check_id;
use crate::service::{Reference, RolePatch, narrowing};

const SECRET_WORDS: [&str; 7] = ["pass", "pwd", "key", "secret", "token", "community", "cert"];

/// A parsed import file.
pub struct Directory {
    pub(super) partner: PartnerId,
    pub(super) records: Vec<Parsed>,
    /// Malformed records, kept to be reported together with the invalid ones.
    pub(super) problems: Vec<Problem>,
    /// Their ids, so that references to them are not reported as well.
    pub(super) malformed: Vec<Object>,
    /// It has an export's sections in their order, and spells out what people leave out.
    pub(super) is_export: bool,
    /// The sections that it has, even if they are empty.
    pub(super) sections: Vec<Kind>,
    ignored: BTreeSet<(Option<Kind>, String)>,
}

pub(super) struct Parsed {
    pub index: usize,
    pub object: Object,
    pub version: Option<i32>,
    pub external_id: Option<String>,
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

impl Directory {
    pub fn parse(bytes: &[u8]) -> Result<Self, ImportError> {
        let text = encoding::decode(bytes).map_err(ImportError::Unreadable)?;
        if text.trim().is_empty() {
            return Err(ImportError::Unreadable("the file is empty".to_owned()));
        }
        let Unique::<&RawValue>(mut sections) = serde_json::from_str(&text).map_err(|why| {
            ImportError::Unreadable(format!("the file is not a directory in JSON: {why}"))
        })?;
        let exported = std::iter::once("partner").chain(SECTIONS.map(|(_, name)| name));
        let mut directory = Self {
            partner: PartnerId::default(),
            records: Vec::new(),
            problems: Vec::new(),
            malformed: Vec::new(),
            is_export: sections.keys().map(String::as_str).eq(exported),
            sections: Vec::new(),
            ignored: BTreeSet::new(),
        };

        let partner = sections
            .shift_remove("partner")
            .filter(|it| it.get() != "null")
            .ok_or_else(|| {
                let message =
                    r#"the section "partner" is required, such as {"id": "msp_6", "name": "…"}"#;
                ImportError::Unreadable(message.to_owned())
            })?;
        directory.read(Kind::Partner, 0, partner);
        match directory.records.first() {
            Some(partner) => directory.partner = partner.object.typed_id(),
            None => return Err(ImportError::Refused(directory.problems)),
        }
        for (kind, name) in SECTIONS {
            let records = sections.shift_remove(name).map_or("null", RawValue::get);
            let records: Option<Vec<&RawValue>> = serde_json::from_str(records).map_err(|_| {
                ImportError::Unreadable(format!("the section {name:?} must be a list"))
            })?;
            directory.sections.extend(records.as_ref().map(|_| kind));
            for (index, record) in records.into_iter().flatten().enumerate() {
                directory.read(kind, index, record);
            }
        }
        for (name, section) in sections {
            if narrowing::narrows_directory(&name, || serde_json::from_str(section.get()).ok()) {
                let message = format!("the section {name:?} {}", narrowing::REFUSAL);
                return Err(ImportError::Unreadable(message));
            }
            directory.ignored.insert((None, name));
        }
        Ok(directory)
    }

    pub fn partner(&self) -> &PartnerId {
        &self.partner
    }

    /// One for each name that is not imported. They never show a value.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.ignored.iter().map(|(kind, name)| {
            let Some(kind) = *kind else {
                return format!("the unknown section {name:?} is ignored");
            };
            let section = section_of(kind).unwrap_or("partner");
            let lower = name.to_lowercase();
            if kind == Kind::CredentialSet && SECRET_WORDS.iter().any(|word| lower.contains(word)) {
                format!("{section}: {name:?} is dropped, as passwords and keys are never stored")
            } else {
                format!("{section}: the unknown field {name:?} is ignored")
            }
        })
    }

    fn read(&mut self, kind: Kind, index: usize, record: &RawValue) {
        let (mut json, root) = (JsonReader::default(), Path::default());
        let mut fields = fields_of(record).unwrap_or_else(|why| {
            json.violations.add(root.clone(), Fault::Invalid, why);
            Fields::new()
        });
        drop_nulls(&mut fields);
        self.is_export &= always_exported(kind).is_none_or(|name| fields.contains_key(name));
        let unclear = scalars::respell(kind, &mut fields);
        let id = json
            .violations
            .0
            .is_empty()
            .then(|| json.take_id(kind, &mut fields, &root))
            .flatten();
        let narrows = narrowing::refuse_in_file(kind, &fields, &mut json.violations);
        if let Some(id) = &id {
            check_id(kind, id, &mut json.violations);
            let owner = read_owner(&mut json, kind, id, &mut fields);
            let version = read_version(&mut json, kind, &mut fields);
            let external_id = read_external_id(kind, &mut fields);
            match read_rest(&mut json, kind, fields).filter(|_| json.violations.0.is_empty()) {
                Some((mut object, details)) => {
                    object.place(id, &owner);
                    self.records.push(Parsed {
                        index,
                        object,
                        version,
                        external_id,
                        details,
                    });
                }
                None => self.malformed.push(Object::blank(kind, id, &owner)),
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
            self.ignored
                .extend(json.unknown.into_iter().map(|name| (Some(kind), name)));
        }
        self.problems.extend(Problem::all(
            kind,
            Origin::File { index },
            id.as_ref(),
            json.violations.0,
        ));
    }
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

/// As for a version, what cannot be ours is left to be ignored.
fn read_external_id(kind: Kind, fields: &mut Fields) -> Option<String> {
    let text = fields.get("externalId")?.as_str()?.to_owned();
    let fits = text.chars().count() <= limits::NAME && !text.contains('\0');
    (fits && Provisioned::KINDS.contains(&kind)).then(|| fields.shift_remove("externalId"))?;
    Some(text)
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
