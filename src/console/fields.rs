//! The fields of each kind but roles, for its page and for its form.

use std::collections::BTreeSet;

use serde_json::Value;

use super::input::Input;
use crate::model::{Entity, Error, Fault, Kind, Object, Path, PermissionSet, Result, Violations};
use crate::service::Edits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    /// A line of text that cannot be left out.
    Required,
    Line,
    Lines,
    Number,
    Flag,
    Actions,
    Parent,
}

pub struct Field {
    /// Its path in the import format.
    pub name: &'static str,
    pub label: &'static str,
    pub control: Control,
    pub hint: &'static str,
}

const fn field(
    name: &'static str,
    label: &'static str,
    control: Control,
    hint: &'static str,
) -> Field {
    Field {
        name,
        label,
        control,
        hint,
    }
}

const NAME: Field = field("name", "Name", Control::Required, "");
const DESCRIPTION: Field = field("description", "Description", Control::Lines, "");

const USER: &[Field] = &[
    field(
        "loginName",
        "Login name",
        Control::Required,
        "What they sign in with, often their e-mail address.",
    ),
    field("firstName", "First name", Control::Line, ""),
    field("lastName", "Last name", Control::Line, ""),
    field("email", "E-mail", Control::Line, ""),
    field("phoneNumber", "Phone", Control::Line, ""),
];
const CLIENT: &[Field] = &[NAME];
const USER_GROUP: &[Field] = &[NAME, DESCRIPTION];
const DEVICE: &[Field] = &[
    field("generalInfo.hostName", "Host name", Control::Line, ""),
    field("generalInfo.ipAddresses", "IP addresses", Control::Line, ""),
    field("type", "Type", Control::Required, ""),
];
const DEVICE_GROUP: &[Field] = &[
    NAME,
    DESCRIPTION,
    field("parent.id", "Inside the group", Control::Parent, ""),
];
const CREDENTIAL_SET: &[Field] = &[
    NAME,
    DESCRIPTION,
    field("port", "Port", Control::Number, ""),
    field("spPort", "Service processor's port", Control::Number, ""),
    field("timeoutMs", "Timeout in milliseconds", Control::Number, ""),
    field("snmpVersion", "SNMP version", Control::Line, ""),
    field("secure", "Secure connection", Control::Flag, ""),
    field(
        "spSecure",
        "Secure connection to the service processor",
        Control::Flag,
        "",
    ),
    field(
        "autoEnableMode",
        "Enters enable mode by itself",
        Control::Flag,
        "",
    ),
    field("universal", "Universal", Control::Flag, ""),
];
const PERMISSION_SET: &[Field] = &[
    NAME,
    DESCRIPTION,
    field(
        "actions",
        "Actions",
        Control::Actions,
        "One on each line, such as devices:view. devices:manage covers every action on devices, and * covers everything.",
    ),
];

pub fn fields_of(kind: Kind) -> &'static [Field] {
    match kind {
        Kind::User => USER,
        Kind::Client => CLIENT,
        Kind::UserGroup => USER_GROUP,
        Kind::Device => DEVICE,
        Kind::DeviceGroup => DEVICE_GROUP,
        Kind::CredentialSet => CREDENTIAL_SET,
        Kind::PermissionSet => PERMISSION_SET,
        Kind::Partner | Kind::Role | Kind::ApiKey => &[],
    }
}

/// Each field as a form holds it. A flag is `on` or empty.
pub fn texts_of(object: &Object) -> Result<Vec<String>> {
    let stored = object.fields()?;
    let text = |field: &Field| match field.name.split('.').fold(&stored, |it, name| &it[name]) {
        Value::String(text) => text.replace("\r\n", "\n"),
        Value::Bool(true) => "on".to_owned(),
        Value::Number(number) => number.to_string(),
        Value::Array(items) => Vec::from_iter(items.iter().filter_map(Value::as_str)).join("\n"),
        _ => String::new(),
    };
    Ok(fields_of(object.kind()).iter().map(text).collect())
}

/// One field of a form.
pub struct Entry {
    pub field: &'static Field,
    /// What the person typed, or else what is stored now.
    pub text: String,
    pub stored: String,
    /// What is stored is not known to be what the form was filled from.
    pub has_moved_on: bool,
}

impl Field {
    /// The hidden field with the text that the form was filled from.
    pub fn original(&self) -> String {
        format!("was:{}", self.name)
    }

    /// A browser cannot show every text exactly: a single line loses its breaks.
    fn means_the_same(&self, one: &str, other: &str) -> bool {
        match self.control {
            Control::Actions => actions_in(one) == actions_in(other),
            Control::Required | Control::Line => {
                one.replace(['\r', '\n'], "") == other.replace(['\r', '\n'], "")
            }
            Control::Parent => one == other,
            _ => one.replace('\r', "\n").trim() == other.replace('\r', "\n").trim(),
        }
    }
}

impl Entry {
    pub fn is_change(&self) -> bool {
        self.text != self.stored
    }
}

pub fn actions_in(text: &str) -> BTreeSet<&str> {
    let actions = text.split([',', ' ', '\n']);
    actions.filter(|it| !it.is_empty()).collect()
}

/// A field that the person did not touch follows what is stored, whatever their form still holds.
pub fn entries_of(object: &Object, sent: Option<&Input>) -> Result<Vec<Entry>> {
    let entry = |(field, stored): (&'static Field, String)| {
        let original = sent.and_then(|it| it.all(&field.original()).first());
        let typed = sent.map(|it| it.text(field.name)).filter(|typed| {
            let is_untouched = original.is_some_and(|it| field.means_the_same(typed, it));
            !is_untouched && !field.means_the_same(typed, &stored)
        });
        Entry {
            field,
            text: typed.unwrap_or(&stored).to_owned(),
            has_moved_on: original.is_none_or(|it| !field.means_the_same(it, &stored)),
            stored,
        }
    };
    let fields = fields_of(object.kind()).iter();
    Ok(fields.zip(texts_of(object)?).map(entry).collect())
}

/// Turns the entries that differ from what is stored into an edit.
pub fn edit(
    start: &Object,
    entries: &[Entry],
) -> Result<impl FnOnce(&mut Object, &mut Edits) + use<>> {
    let (mut stored, mut actions, mut violations) = (start.fields()?, None, Violations::default());
    for Entry { field, text, .. } in entries.iter().filter(|it| it.is_change()) {
        let value = match (field.control, text.trim()) {
            (Control::Actions, _) => {
                actions = Some(Vec::from_iter(
                    actions_in(text).into_iter().map(str::to_owned),
                ));
                continue;
            }
            (Control::Parent, _) => {
                stored["parent"] = Some(text)
                    .filter(|it| !it.is_empty())
                    .map(|id| serde_json::json!({"id": id}))
                    .into();
                continue;
            }
            (Control::Flag, text) => Value::Bool(!text.is_empty()),
            (Control::Required, text) => text.into(),
            (_, "") => Value::Null,
            (Control::Number, digits) => {
                digits.parse::<i32>().map(Value::from).unwrap_or_else(|_| {
                    violations.add(
                        Path::from(field.name),
                        Fault::Invalid,
                        "must be a whole number",
                    );
                    Value::Null
                })
            }
            (Control::Line | Control::Lines, text) => text.into(),
        };
        *field
            .name
            .split('.')
            .fold(&mut stored, |it, name| &mut it[name]) = value;
    }
    violations.into_result()?;
    let mut changed = Object::deserialize_fields(start.kind(), stored).map_err(Error::from)?;
    Ok(move |object: &mut Object, edits: &mut Edits| {
        if let (Some(set), Some(old)) = (
            PermissionSet::of_mut(&mut changed),
            PermissionSet::of(object),
        ) {
            set.actions = actions.map_or_else(|| old.actions.clone(), |it| edits.actions(&it));
        }
        changed.place(&object.id(), object.owner());
        *object = changed;
    })
}
