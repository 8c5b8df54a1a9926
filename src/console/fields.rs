//! The fields of each kind but roles, for its page and for its form.

use serde_json::Value;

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

/// Turns the texts that differ from those of `start` into an edit. So a field that a browser cannot
/// show exactly stays as it is, unless it is changed.
pub fn edit(
    start: &Object,
    texts: &[String],
) -> Result<impl FnOnce(&mut Object, &mut Edits) + use<>> {
    let (mut stored, mut actions, mut violations) = (start.fields()?, None, Violations::default());
    for ((field, text), old) in fields_of(start.kind())
        .iter()
        .zip(texts)
        .zip(texts_of(start)?)
    {
        let is_line = matches!(field.control, Control::Required | Control::Line);
        if *text == old || is_line && *text == old.replace(['\r', '\n'], "") {
            continue;
        }
        let value = match (field.control, text.trim()) {
            (Control::Actions, _) => {
                actions = Some(Vec::from_iter(
                    text.split([',', ' ', '\n'])
                        .filter(|it| !it.is_empty())
                        .map(str::to_owned),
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
