//! Random mutations, each with whether the rules let its caller attempt it.

use fastrand::Rng;
use serde_json::{Value, json};

use super::escalation::{future, future_client};
use super::generate::{Generator, free_id, merged, takes};
use super::model::Model;
use super::state::{Object, PARTNER, ROLE_LISTS, id_of, reference};

/// Each mutation, with the kind that it writes and how often it is drawn.
pub const MUTATIONS: [(&str, &str, usize); 33] = [
    ("createRole", "roles", 5),
    ("updateRole", "roles", 8),
    ("deleteRole", "roles", 2),
    ("addToRole", "roles", 5),
    ("removeFromRole", "roles", 3),
    ("createClient", "clients", 1),
    ("updateClient", "clients", 2),
    ("deleteClient", "clients", 1),
    ("createUser", "users", 1),
    ("updateUser", "users", 2),
    ("deleteUser", "users", 1),
    ("createUserGroup", "userGroups", 1),
    ("updateUserGroup", "userGroups", 1),
    ("deleteUserGroup", "userGroups", 1),
    ("addUsersToGroup", "userGroups", 2),
    ("removeUsersFromGroup", "userGroups", 2),
    ("createDevice", "devices", 1),
    ("updateDevice", "devices", 1),
    ("deleteDevice", "devices", 1),
    ("createDeviceGroup", "deviceGroups", 2),
    ("updateDeviceGroup", "deviceGroups", 1),
    ("moveDeviceGroup", "deviceGroups", 3),
    ("deleteDeviceGroup", "deviceGroups", 1),
    ("addDevicesToGroup", "deviceGroups", 2),
    ("removeDevicesFromGroup", "deviceGroups", 2),
    ("createCredentialSet", "credentialSets", 1),
    ("updateCredentialSet", "credentialSets", 1),
    ("deleteCredentialSet", "credentialSets", 1),
    ("createPermissionSet", "permissionSets", 1),
    ("updatePermissionSet", "permissionSets", 3),
    ("deletePermissionSet", "permissionSets", 1),
    ("issueApiKey", "users", 1),
    ("revokeApiKey", "users", 1),
];

pub struct Write {
    pub name: &'static str,
    pub target: String,
    pub arguments: Value,
    /// If so, only escalation is left as a reason for `FORBIDDEN`.
    pub permitted: bool,
}

impl Write {
    /// `keys` are the ids of spare keys, each with its user. `None` if there is nothing to aim at.
    pub fn random(
        rng: &mut Rng,
        model: &Model,
        caller: &Object,
        keys: &[(String, String)],
    ) -> Option<Self> {
        let weighted = MUTATIONS.iter().flat_map(|entry| [entry].repeat(entry.2));
        let &(name, kind, _) = rng.choice(weighted.collect::<Vec<_>>())?;
        // Most callers keep to what they can see and manage; otherwise little would succeed.
        let careful = rng.u32(..100) < 90;
        let known = model
            .objects
            .iter()
            .filter(|object| !careful || model.may_view(caller, object));
        let mut generator = Generator {
            rng,
            known: known.collect(),
            earliest: model.minutes + 1,
        };
        let creates = name.starts_with("create");
        let mut targets = if creates {
            places(model, kind)
        } else {
            model.all(kind).cloned().collect()
        };
        let permits = |target: &Object| match name {
            "issueApiKey" if target.id != caller.id => model.is_full_administrator(caller),
            _ => may_manage(model, caller, target, creates),
        };
        targets.retain(|target| !careful || permits(target));
        let target = generator.rng.choice(&targets)?;
        let arguments = match name {
            "issueApiKey" => json!({"userId": target.id}),
            "revokeApiKey" => json!({"id": keys.iter().rfind(|(_, user)| *user == target.id)?.0}),
            _ if creates => creation(&mut generator, target),
            _ => change(&mut generator, name, target),
        };
        Some(Self {
            name,
            target: target.id.clone(),
            arguments,
            permitted: permits(target),
        })
    }

    pub fn document(&self) -> String {
        let selection = match self.name {
            "issueApiKey" => "{ key { id } }",
            name if name.starts_with("delete") => "",
            _ => "{ id }",
        };
        format!(
            "mutation {{ {}({}) {selection} }}",
            self.name,
            arguments(&self.arguments)
        )
    }
}

/// A JSON object's fields in GraphQL's syntax.
pub fn arguments(fields: &Value) -> String {
    fn literal(value: &Value) -> String {
        match value {
            Value::Object(_) => format!("{{{}}}", arguments(value)),
            Value::Array(items) => format!(
                "[{}]",
                items.iter().map(literal).collect::<Vec<_>>().join(", ")
            ),
            _ => value.to_string(),
        }
    }
    let field = |(name, value): (&String, &Value)| match name.as_str() {
        "scope" | "kind" => format!("{name}: {}", id_of(value)),
        _ => format!("{name}: {}", literal(value)),
    };
    fields
        .as_object()
        .unwrap()
        .iter()
        .map(field)
        .collect::<Vec<_>>()
        .join(", ")
}

/// A new object of this kind in each tenant that can own one.
fn places(model: &Model, kind: &'static str) -> Vec<Object> {
    let mut tenants: Vec<_> = model
        .all("clients")
        .map(|client| client.id.as_str())
        .collect();
    match kind {
        "clients" => tenants = vec![PARTNER],
        "devices" | "deviceGroups" | "credentialSets" => {}
        _ => tenants.extend([PARTNER; 2]),
    }
    let id = free_id(model, kind);
    tenants
        .into_iter()
        .map(|tenant| Object::new(kind, &id, tenant))
        .collect()
}

fn may_manage(model: &Model, caller: &Object, target: &Object, creates: bool) -> bool {
    let owner = model.get(&target.tenant);
    match target.kind {
        "clients" if creates => model.allows(caller, "clients:manage", &future_client()),
        "clients" => model.allows(caller, "clients:manage", target),
        "users" | "userGroups" => model.allows(caller, "users:manage", owner),
        "devices" => model.allows(caller, "devices:manage", target),
        "deviceGroups" => model.allows(caller, "devices:manage", &future("devices", owner)),
        "credentialSets" => model.allows(caller, "credentials:manage", target),
        "permissionSets" => model.allows(caller, "roles:manage", owner),
        _ => {
            let mut named = ROLE_LISTS.iter().flat_map(|(list, _)| target.ids(list));
            model.allows(caller, "roles:manage", owner)
                && named.all(|id| model.may_view(caller, model.get(id)))
        }
    }
}

fn creation(generator: &mut Generator, new: &Object) -> Value {
    let input = if new.kind == "roles" {
        let scope = generator.scope(&new.tenant);
        merged(
            generator.role(&new.tenant, scope),
            json!({"uniqueId": new.id, "name": new.id, "scope": scope}),
        )
    } else {
        generator.plain(new.kind, &new.id, &new.tenant)
    };
    match new.kind {
        "clients" => json!({"input": input}),
        "devices" | "deviceGroups" | "credentialSets" => {
            json!({"clientId": new.tenant, "input": input})
        }
        _ => json!({"tenantId": new.tenant, "input": input}),
    }
}

fn change(generator: &mut Generator, name: &str, target: &Object) -> Value {
    let id = match target.kind {
        "permissionSets" => reference(target.kind, &target.id)["id"].clone(),
        _ => json!(target.id),
    };
    let beside = |object: &Object| object.tenant == target.tenant;
    let mut members = |kind| {
        generator
            .some(kind, 45, beside)
            .iter()
            .map(id_of)
            .collect::<Vec<_>>()
    };
    let input = match name {
        _ if name.starts_with("delete") => return json!({"id": id}),
        "addUsersToGroup" | "removeUsersFromGroup" => {
            return json!({"groupId": id, "userIds": members("users")});
        }
        "addDevicesToGroup" | "removeDevicesFromGroup" => {
            return json!({"groupId": id, "deviceIds": members("devices")});
        }
        "moveDeviceGroup" => {
            let parent = generator
                .one(target.kind, beside)
                .filter(|parent| parent.id != target.id);
            return json!({"id": id, "parent": parent.map(|parent| json!({"id": parent.id}))});
        }
        "updateClient" => json!({"activated": !target.active}),
        "updateUser" => json!({"active": !target.active}),
        "updateDevice" => json!({"type": format!("TYPE{}", generator.rng.u8(..))}),
        "updatePermissionSet" => json!({"actions": generator.actions()}),
        "updateRole" if generator.chance(30) => generator.role(&target.tenant, &target.scope),
        "updateRole" if generator.chance(35) => {
            let flag = ["allClients", "clientsOnly", "allDevices", "allCredentials"]
                [generator.rng.usize(..4)];
            json!({flag: !target.is(flag)})
        }
        _ if target.kind == "roles" => {
            let mut lists = json!({});
            for (list, kind) in ROLE_LISTS {
                if takes(target, list) && generator.chance(30) {
                    lists[list] = generator.entries(target, list, kind).into();
                }
            }
            lists
        }
        _ => json!({"name": format!("Name {}", generator.rng.u8(..))}),
    };
    json!({"id": id, "input": input})
}
