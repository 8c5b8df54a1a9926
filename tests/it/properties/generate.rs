//! Random objects and directories.

use fastrand::Rng;
use serde_json::{Value, json};

use super::model::{Model, includes};
use super::state::{Object, PARTNER, ROLE_LISTS, instant, reference};

pub const ACTIONS: [&str; 16] = [
    "*",
    "access:check",
    "clients:manage",
    "clients:view",
    "credentials:manage",
    "credentials:view",
    "devices:manage",
    "devices:view",
    "roles:manage",
    "roles:view",
    "users:manage",
    "users:view",
    "scripts:manage",
    "scripts:run",
    "scripts-old:run",
    "devices:reboot",
];

/// Enough to attempt every write, and too little to hand on every role.
pub const MANAGER: [&str; 6] = [
    "access:check",
    "clients:manage",
    "credentials:manage",
    "devices:manage",
    "roles:manage",
    "users:manage",
];

pub struct Generator<'a> {
    pub rng: &'a mut Rng,
    /// What may be named.
    pub known: Vec<&'a Object>,
    /// Expiries lie from this minute on.
    pub earliest: u32,
    /// When the caller's own assignments end: the boundaries worth hitting.
    pub own_ends: Vec<&'a str>,
}

impl<'a> Generator<'a> {
    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn matching(&self, kind: &str, fits: impl Fn(&Object) -> bool) -> Vec<&'a Object> {
        let known = self.known.iter().copied();
        known
            .filter(|object| object.kind == kind && fits(object))
            .collect()
    }

    pub fn one(&mut self, kind: &str, fits: impl Fn(&Object) -> bool) -> Option<&'a Object> {
        let matching = self.matching(kind, fits);
        self.rng.choice(matching)
    }

    /// References to about this percentage of the objects that fit.
    pub fn some(&mut self, kind: &str, percent: u32, fits: impl Fn(&Object) -> bool) -> Vec<Value> {
        let mut chosen = self.matching(kind, fits);
        chosen.retain(|_| self.chance(percent));
        self.rng.shuffle(&mut chosen);
        chosen
            .iter()
            .map(|object| reference(kind, &object.id))
            .collect()
    }

    pub fn actions(&mut self) -> Vec<&'static str> {
        match self.rng.u32(..10) {
            0 => vec!["*"],
            1..3 => MANAGER.into_iter().filter(|_| self.chance(85)).collect(),
            _ => {
                let held_by_managers = |action| MANAGER.iter().any(|held| includes(held, action));
                let percent = |action| if held_by_managers(action) { 22 } else { 8 };
                ACTIONS[1..]
                    .iter()
                    .copied()
                    .filter(|action| self.chance(percent(*action)))
                    .collect()
            }
        }
    }

    /// The fields of an object that is not a role.
    pub fn plain(&mut self, kind: &str, id: &str, tenant: &str) -> Value {
        let beside = |object: &Object| object.tenant == tenant;
        let mut fields = match kind {
            "clients" => json!({"name": id, "activated": self.chance(85)}),
            "users" => json!({"loginName": id, "active": self.chance(88)}),
            "userGroups" => json!({"name": id, "users": self.some("users", 50, beside)}),
            "devices" => json!({}),
            "deviceGroups" => json!({"name": id, "devices": self.some("devices", 35, beside)}),
            "permissionSets" => {
                json!({"name": id, "scope": self.scope(tenant), "actions": self.actions()})
            }
            _ => json!({"name": id}),
        };
        if kind == "deviceGroups"
            && self.chance(75)
            && let Some(parent) = self.one(kind, beside)
        {
            fields["parent"] = reference(kind, &parent.id);
        }
        merged(fields, reference(kind, id))
    }

    pub fn scope(&mut self, tenant: &str) -> &'static str {
        if tenant == PARTNER && self.chance(60) {
            "MSP"
        } else {
            "CLIENT"
        }
    }

    pub fn expiry(&mut self) -> Value {
        if self.chance(30)
            && let Some(end) = self.rng.choice(&self.own_ends)
        {
            return format!("{end}Z").into();
        }
        instant(self.earliest + self.rng.u32(..8)).into()
    }

    /// One list's entries that fit a role with these clients.
    pub fn entries(&mut self, role: &Object, list: &str, kind: &str) -> Vec<Value> {
        let percent = match list {
            "excludedClients" => 20,
            "clients" => 65,
            "users" | "userGroups" => 22,
            _ => 45,
        };
        let mut entries = self.some(kind, percent, |object| match kind {
            "clients" => role.tenant == PARTNER,
            "permissionSets" => {
                object.scope == role.scope && [PARTNER, &role.tenant].contains(&&*object.tenant)
            }
            "users" | "userGroups" if role.scope == "MSP" => object.tenant == PARTNER,
            _ => object.tenant != PARTNER && Model::has_client(role, &object.tenant),
        });
        for entry in &mut entries {
            if kind.starts_with("user") && self.earliest == 0 && self.chance(20) {
                // Only an import can store an assignment that has already ended.
                entry["expiresAt"] = instant(0).into();
            } else if kind.starts_with("user") && self.chance(25) {
                entry["expiresAt"] = self.expiry();
            } else if kind.starts_with("user") && self.chance(30) {
                entry["expiresAt"] = Value::Null;
            }
        }
        entries
    }

    /// Every flag and list of a valid role.
    pub fn role(&mut self, tenant: &str, scope: &str) -> Value {
        let mut fields = json!({
            "allClients": tenant == PARTNER && self.chance(45),
            "clientsOnly": scope == "MSP" && self.chance(25),
            "allDevices": self.chance(45),
            "allCredentials": self.chance(50),
        });
        let mut lists = ROLE_LISTS;
        lists.sort_by_key(|(_, kind)| *kind != "clients");
        for (list, kind) in lists {
            let role = merged(
                fields.clone(),
                json!({"id": "", "tenantId": tenant, "scope": scope}),
            );
            let role = Object::parse("roles", &role);
            if takes(&role, list) {
                fields[list] = self.entries(&role, list, kind).into();
            }
        }
        fields
    }
}

/// Whether the role's flags leave room for entries in this list.
pub fn takes(role: &Object, list: &str) -> bool {
    match list {
        "clients" => role.tenant == PARTNER && !role.is("allClients"),
        "excludedClients" => role.is("allClients"),
        "devices" | "deviceGroups" => !role.is("allDevices"),
        "credentialSets" => !role.is("allCredentials"),
        _ => true,
    }
}

pub fn merged(mut fields: Value, more: Value) -> Value {
    fields
        .as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    fields
}

/// Takes the first id that is free, so the ids of deleted objects come back.
pub fn free_id(model: &Model, kind: &str) -> String {
    let prefix = if kind == "permissionSets" {
        ""
    } else {
        kind.trim_end_matches('s')
    };
    let mut ids = (10..100).map(|number| format!("{prefix}{number}"));
    ids.find(|id| model.find(id).is_none()).unwrap()
}
