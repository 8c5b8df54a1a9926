//! A role as scripts send it: often one that they have read, with fields that mean nothing here.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::model::{Error, Fault, Id, Kind, Path, Relation, Result, Role, TenantId, Violations};
use crate::service::RolePatch;

type Fields = Map<String, Value>;

/// The fields beside the lists that bear on access or on which write wins.
const SETTINGS: [&str; 6] = [
    "scope",
    "version",
    "allClients",
    "clientsOnly",
    "allDevices",
    "allCredentials",
];
/// Lists and objects that only say where a role came from.
const ABOUT_A_ROLE: [&str; 3] = ["createdBy", "updatedBy", "lastUpdatedBy"];
/// Those that only describe what a reference names, here or at OpsRamp.
const ABOUT_A_REFERENCE: [&str; 9] = [
    "generalInfo",
    "client",
    "clientDetails",
    "parent",
    "roles",
    "assignedUsers",
    "assignedDevices",
    "assignedDeviceGroups",
    "assignedAcls",
];
/// Parts of names that limit access in time, spelled as [`squash`] leaves them.
const TIME_LIMITS: [&str; 6] = [
    "expir",
    "until",
    "validfrom",
    "validto",
    "notbefore",
    "notafter",
];

pub struct RoleInput {
    pub id: Option<Id<Role>>,
    pub version: Option<i32>,
    pub patch: RolePatch,
}

impl RoleInput {
    pub fn read(body: Value, tenant: &TenantId) -> Result<Self> {
        let Value::Object(mut fields) = body else {
            let message = "the request must be a JSON object";
            return Err(Error::violation(Path::default(), Fault::Invalid, message));
        };
        let mut violations = Violations::default();
        refuse_what_narrows(&fields, &mut violations);
        empty_null_grants(&mut fields);
        let id = take(&fields, "uniqueId", "text", &mut violations);
        let version = take(&fields, "version", "a whole number", &mut violations);
        if take::<TenantId>(&fields, "tenantId", "text", &mut violations)
            .is_some_and(|sent| sent != *tenant)
        {
            let message = "is not the tenant in the address";
            violations.add("tenantId", Fault::Contradictory, message);
        }
        match RolePatch::from_json(fields) {
            Ok(patch) => violations
                .into_result()
                .map(|()| Self { id, version, patch }),
            Err(more) => {
                violations.0.extend(more.0);
                Err(Error::Violations(violations))
            }
        }
    }
}

fn take<T: DeserializeOwned>(
    fields: &Fields,
    name: &str,
    expected: &str,
    violations: &mut Violations,
) -> Option<T> {
    let value = fields.get(name).filter(|value| !value.is_null())?;
    T::deserialize(value)
        .map_err(|_| violations.add(name, Fault::Invalid, format!("must be {expected}")))
        .ok()
}

/// Go writes an empty list as null. HPE's provider does so when a role's last device or permission
/// set is taken away, and also for the holders, which it does not manage and means to keep.
fn empty_null_grants(fields: &mut Fields) {
    let grants = |it: &Relation| !it.is_assignment() && *it != Relation::ExcludedClients;
    for relation in Kind::Role.relations().filter(grants) {
        if let Some(list @ Value::Null) = fields.get_mut(relation.field()) {
            *list = Value::Array(Vec::new());
        }
    }
}

fn refuse_what_narrows(fields: &Fields, violations: &mut Violations) {
    let mut refuse = |path: Path| {
        let message = "is not supported, and ignoring it could grant more than was asked";
        violations.add(path, Fault::Invalid, message);
    };
    for (name, value) in fields {
        let Some(relation) = Kind::Role.relations().find(|it| it.field() == name) else {
            if narrows_role(name, value, fields) {
                refuse(name.as_str().into());
            }
            continue;
        };
        for (index, entry) in value.as_array().into_iter().flatten().enumerate() {
            for (inner, value) in entry.as_object().into_iter().flatten() {
                let known = ABOUT_A_REFERENCE.contains(&inner.as_str())
                    || inner == "expiresAt" && relation.is_assignment();
                if !known && narrows(inner, value) {
                    refuse(Path::from(relation.field()).index(index).field(inner));
                }
            }
        }
    }
}

fn narrows_role(name: &str, value: &Value, fields: &Fields) -> bool {
    if SETTINGS.contains(&name) || value.is_null() {
        return false;
    }
    let word = squash(name);
    let lists = Kind::Role.relations().map(Relation::field);
    let misspelled = lists.chain(SETTINGS).any(|known| squash(known) == word);
    // Any other `all…: false`, such as `allAuthzTags`, withholds what Rolegraph never grants.
    let withholds_devices = matches!(&*word, "allresources" | "alldevicegroups")
        && fields.get("allDevices") != Some(&Value::Bool(false));
    let switches_off = matches!(&*word, "enabled" | "active" | "activated");
    misspelled || (withholds_devices || switches_off) && *value == false || narrows(name, value)
}

fn narrows(name: &str, value: &Value) -> bool {
    let limits_time = || {
        let word = squash(name);
        TIME_LIMITS.iter().any(|part| word.contains(part))
    };
    match value {
        _ if ABOUT_A_ROLE.contains(&name) => false,
        Value::Null | Value::Bool(false) => false,
        Value::Array(items) => !items.is_empty(),
        Value::Object(fields) => !fields.is_empty(),
        Value::Bool(true) => matches!(&*squash(name), "readonly" | "disabled") || limits_time(),
        Value::String(text) => !text.is_empty() && limits_time(),
        Value::Number(_) => limits_time(),
    }
}

/// `clients_only`, `ClientsOnly` and `clientsOnly` come out the same.
fn squash(name: &str) -> String {
    name.replace(['_', '-'], "").to_ascii_lowercase()
}
