//! A partner's export, as plain objects that the model can walk.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

pub const PARTNER: &str = "msp";
/// Later than every instant. Instants are compared as text, to the second.
pub const FOREVER: &str = "forever";

/// Each kind goes by its name in an export.
pub const KINDS: [&str; 8] = [
    "clients",
    "users",
    "userGroups",
    "devices",
    "deviceGroups",
    "credentialSets",
    "permissionSets",
    "roles",
];

/// A role's lists, with the kind that each one names.
pub const ROLE_LISTS: [(&str, &str); 8] = [
    ("users", "users"),
    ("userGroups", "userGroups"),
    ("clients", "clients"),
    ("excludedClients", "clients"),
    ("devices", "devices"),
    ("deviceGroups", "deviceGroups"),
    ("credentialSets", "credentialSets"),
    ("permissions", "permissionSets"),
];

pub const HOLDER_LISTS: [&str; 2] = ["users", "userGroups"];

pub const ROLE_FLAGS: [&str; 5] = [
    "allClients",
    "clientsOnly",
    "allDevices",
    "allCredentials",
    "defaultRole",
];

/// The texts that the generator changes.
const TEXTS: [&str; 4] = ["name", "description", "loginName", "firstName"];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Object {
    pub kind: &'static str,
    pub id: String,
    /// A tenant is its own.
    pub tenant: String,
    pub scope: String,
    pub parent: Option<String>,
    /// What the directory says, which a suspension overrides and leaves as it is.
    pub active: bool,
    /// The reason. The generator always gives one.
    pub suspension: Option<String>,
    pub flags: BTreeSet<&'static str>,
    pub texts: BTreeMap<&'static str, String>,
    /// Each entry with the instant at which it ends. Sorted, and never empty.
    pub lists: BTreeMap<String, Vec<(String, String)>>,
}

impl Object {
    pub fn new(kind: &'static str, id: &str, tenant: &str) -> Self {
        Self {
            kind,
            id: id.to_owned(),
            tenant: tenant.to_owned(),
            ..Self::default()
        }
    }

    pub fn parse(kind: &'static str, json: &Value) -> Self {
        let id = id_of(json);
        let tenant = json["tenantId"]
            .as_str()
            .or(json["clientUniqueId"].as_str());
        let mut object = Self::new(kind, &id, tenant.unwrap_or(&id));
        object.scope = json["scope"].as_str().unwrap_or_default().to_owned();
        object.active = true;
        object.set_fields(json);
        if json["suspended"] == true {
            assert_eq!(json["active"], false, "{id} is suspended");
            object.active = json["activeWhenResumed"] == true;
            object.suspension = Some(id_of(&json["suspensionReason"]));
        }
        for (list, value) in json.as_object().unwrap() {
            if let Some(entries) = value.as_array() {
                let entries = entries.iter().map(|entry| (id_of(entry), end_of(entry)));
                object.set_list(list, entries.collect());
            }
        }
        // A client's role names that client, whether or not its input did.
        if object.tenant != PARTNER {
            object.lists.remove("clients");
        }
        object
    }

    /// Takes over all that is given, but for lists.
    pub fn set_fields(&mut self, json: &Value) {
        if let Some(parent) = json.get("parent") {
            self.parent = parent["id"].as_str().map(str::to_owned);
        }
        let active = json["active"].as_bool().or(json["activated"].as_bool());
        self.active = active.unwrap_or(self.active);
        for flag in ROLE_FLAGS {
            if json[flag] == true {
                self.flags.insert(flag);
            } else if json[flag] == false {
                self.flags.remove(flag);
            }
        }
        for field in TEXTS {
            if let Some(text) = json[field].as_str() {
                self.texts.insert(field, text.to_owned());
            }
        }
    }

    pub fn set_list(&mut self, list: &str, entries: BTreeMap<String, String>) {
        if entries.is_empty() {
            self.lists.remove(list);
        } else {
            self.lists
                .insert(list.to_owned(), entries.into_iter().collect());
        }
    }

    pub fn is_suspended(&self) -> bool {
        self.suspension.is_some()
    }

    pub fn is(&self, flag: &str) -> bool {
        self.flags.contains(flag)
    }

    /// A role's users and groups, each with the instant at which its assignment ends.
    pub fn assignments(&self) -> impl Iterator<Item = &(String, String)> {
        HOLDER_LISTS.iter().flat_map(|list| self.entries(list))
    }

    pub fn end_for(&self, holder: &str) -> Option<&str> {
        let assignment = self.assignments().find(|(id, _)| id == holder);
        assignment.map(|(_, end)| end.as_str())
    }

    pub fn entries(&self, list: &str) -> &[(String, String)] {
        self.lists.get(list).map_or(&[], Vec::as_slice)
    }

    pub fn ids(&self, list: &str) -> impl Iterator<Item = &str> + use<'_> {
        self.entries(list).iter().map(|(id, _)| id.as_str())
    }

    pub fn names(&self, list: &str, id: &str) -> bool {
        self.ids(list).any(|named| named == id)
    }

    pub fn resource_kind(&self) -> Option<&'static str> {
        match self.kind {
            "partner" | "clients" => Some("TENANT"),
            "devices" => Some("DEVICE"),
            "credentialSets" => Some("CREDENTIAL_SET"),
            _ => None,
        }
    }

    pub fn as_resource(&self) -> Value {
        json!({"kind": self.resource_kind(), "id": self.id})
    }
}

/// In the order of lists. The generator keeps permission sets' ids to two digits.
pub fn objects(export: &Value) -> Vec<Object> {
    let mut objects = vec![Object::parse("partner", &export["partner"])];
    for kind in KINDS {
        let listed = export[kind].as_array().into_iter().flatten();
        objects.extend(listed.map(|json| Object::parse(kind, json)));
    }
    objects.sort_by(|a, b| a.id.cmp(&b.id));
    objects
}

/// Of an object, of a reference, or of a bare id or action.
pub fn id_of(json: &Value) -> String {
    let id = json.get("uniqueId").or(json.get("id")).unwrap_or(json);
    id.as_str().map_or_else(|| id.to_string(), str::to_owned)
}

pub fn end_of(json: &Value) -> String {
    json["expiresAt"]
        .as_str()
        .map_or(FOREVER, |instant| &instant[..19])
        .to_owned()
}

pub fn reference(kind: &str, id: &str) -> Value {
    match kind {
        "permissionSets" => json!({"id": id.parse::<u32>().unwrap()}),
        "users" | "devices" | "deviceGroups" => json!({"id": id}),
        _ => json!({"uniqueId": id}),
    }
}

/// So many minutes after the clock's start.
pub fn instant(minutes: u32) -> String {
    format!("2030-01-01T{:02}:{:02}:00Z", minutes / 60, minutes % 60)
}
