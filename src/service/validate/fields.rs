//! The rules for single fields.

use std::sync::Arc;

use crate::model::{AnyId, Fault, Id, Kind, Object, Path, Violations, limits};
use crate::service::draft::Draft;

pub fn check(draft: &mut Draft) {
    let now = draft.edits.now;
    let mut fields = Fields(&mut draft.edits.violations);
    let provisioned = draft.edits.links.provisioned();
    fields.short("externalId", &provisioned.external_id);
    if let Some(suspension) = &provisioned.suspension {
        fields.long("reason", &suspension.reason);
    }
    match &mut draft.object {
        Object::Partner(it) => fields.name("name", &mut Arc::make_mut(it).name),
        Object::Client(it) => fields.name("name", &mut Arc::make_mut(it).name),
        Object::User(it) => {
            fields.name("loginName", &mut Arc::make_mut(it).login_name);
            fields.short("firstName", &it.first_name);
            fields.short("lastName", &it.last_name);
            fields.short("email", &it.email);
            fields.short("phoneNumber", &it.phone_number);
        }
        Object::UserGroup(it) => {
            fields.name("name", &mut Arc::make_mut(it).name);
            fields.long("description", &it.description);
        }
        Object::Device(it) => {
            fields.name("type", &mut Arc::make_mut(it).device_type);
            let info = |name| Path::from("generalInfo").field(name);
            fields.short(info("hostName"), &it.general_info.host_name);
            fields.long(info("ipAddresses"), &it.general_info.ip_addresses);
        }
        Object::DeviceGroup(it) => {
            fields.name("name", &mut Arc::make_mut(it).name);
            fields.long("description", &it.description);
        }
        Object::CredentialSet(it) => {
            fields.name("name", &mut Arc::make_mut(it).name);
            fields.long("description", &it.description);
            fields.short("snmpVersion", &it.snmp_version);
            fields.number("port", it.port, u16::MAX.into());
            fields.number("spPort", it.sp_port, u16::MAX.into());
            fields.number("timeoutMs", it.timeout_ms, i32::MAX);
        }
        Object::PermissionSet(it) => {
            fields.name("name", &mut Arc::make_mut(it).name);
            fields.long("description", &it.description);
        }
        Object::Role(it) => {
            fields.name("name", &mut Arc::make_mut(it).name);
            fields.long("description", &it.description);
        }
        Object::ApiKey(it) => {
            fields.short("name", &it.name);
            if it.revoked_at.is_none() && now.is_some_and(|now| !it.is_valid_at(now)) {
                fields
                    .0
                    .add("expiresAt", Fault::InThePast, "must lie in the future");
            }
        }
    }
}

/// For an id that was supplied, not generated.
pub fn check_id(kind: Kind, id: &AnyId, violations: &mut Violations) {
    let text = id.as_str();
    let (fault, message) = if text.chars().count() > limits::ID {
        (
            Fault::TooLarge,
            format!("must be at most {} characters long", limits::ID),
        )
    } else if text.is_empty() || text.trim() != text || text.contains(char::is_control) {
        let message = "must not be empty, start or end with a space, or hold a control character";
        (Fault::Invalid, message.to_owned())
    } else if kind == Kind::PermissionSet && Id::number(&id.cast()) < 0 {
        (Fault::Invalid, "must not be negative".to_owned())
    } else {
        return;
    };
    violations.add(kind.id_field(), fault, message);
}

struct Fields<'a>(&'a mut Violations);

impl Fields<'_> {
    fn name(&mut self, field: &str, name: &mut String) {
        if name.trim().len() != name.len() {
            *name = name.trim().to_owned();
        }
        if name.is_empty() {
            self.0
                .add(field, Fault::Required, "is required and must not be blank");
        }
        self.text(field, name, limits::NAME);
    }

    fn short(&mut self, path: impl Into<Path>, text: &Option<String>) {
        self.text(path, text.as_deref().unwrap_or_default(), limits::NAME);
    }

    fn long(&mut self, path: impl Into<Path>, text: &Option<String>) {
        self.text(
            path,
            text.as_deref().unwrap_or_default(),
            limits::DESCRIPTION,
        );
    }

    fn text(&mut self, path: impl Into<Path>, text: &str, limit: usize) {
        if text.contains('\0') {
            self.0
                .add(path, Fault::Invalid, "must not contain a NUL character");
        } else if text.chars().count() > limit {
            self.0.add(
                path,
                Fault::TooLarge,
                format!("must be at most {limit} characters long"),
            );
        }
    }

    fn number(&mut self, field: &str, number: Option<i32>, most: i32) {
        if number.is_some_and(|number| !(0..=most).contains(&number)) {
            self.0.add(
                field,
                Fault::Invalid,
                format!("must be between 0 and {most}"),
            );
        }
    }
}
