//! What narrows a role. Nearly all of a role bears on access, so any unknown list or object counts.

use serde_json::Value;

use super::field::{ENDS, Field, STARTS, has_any, has_content, normalize_name};
use crate::model::{Kind, Relation};
use crate::service::json::Fields;

/// The fields beside the lists that bear on access or on which write wins.
pub const SETTINGS: [&str; 6] = [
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

pub(super) fn narrows(field: &Field, role: &Fields) -> bool {
    let Field { entry, name, value } = *field;
    if entry.is_some() {
        return !ABOUT_A_REFERENCE.contains(&name) && limits(name, value);
    }
    let word = normalize_name(name);
    let misspelled = !value.is_null() && spelling(Kind::Role, field).is_some();
    // Any other `all…: false`, such as `allAuthzTags`, withholds what Rolegraph never grants.
    let withholds_devices = matches!(&*word, "allresources" | "alldevicegroups")
        && role.get("allDevices") != Some(&Value::Bool(false));
    let switches_off = matches!(&*word, "enabled" | "active" | "activated");
    misspelled || (withholds_devices || switches_off) && *value == false || limits(name, value)
}

/// The flag or list of a role that this field spells in another way.
pub(super) fn spelling(kind: Kind, field: &Field) -> Option<&'static str> {
    if kind != Kind::Role || field.entry.is_some() {
        return None;
    }
    let word = normalize_name(field.name);
    let lists = kind.relations().map(Relation::field);
    lists
        .chain(SETTINGS)
        .find(|known| normalize_name(known) == word)
}

fn limits(name: &str, value: &Value) -> bool {
    if ABOUT_A_ROLE.contains(&name) || !has_content(value) {
        return false;
    }
    let word = normalize_name(name);
    value.is_array()
        || value.is_object()
        || *value == true && matches!(&*word, "readonly" | "disabled")
        || has_any(&word, &ENDS)
        || has_any(&word, &STARTS)
}
