//! The arguments of random mutations.

use serde_json::{Value, json};

use super::generate::{Generator, merged, takes};
use super::state::{
    FOREVER, HOLDER_LISTS, Object, PARTNER, ROLE_FLAGS, ROLE_LISTS, id_of, reference,
};

pub fn creation(generator: &mut Generator, new: &Object) -> Value {
    let input = if new.kind == "roles" {
        new_role(generator, new)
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

pub fn change(generator: &mut Generator, name: &str, target: &Object, caller: &Object) -> Value {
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
        "issueApiKey" => return json!({"userId": id}),
        // The run makes a key once the write is chosen.
        "revokeApiKey" => return json!({"id": null}),
        "suspendUser" => return json!({"id": id, "reason": text(generator)}),
        "resumeUser" => return json!({"id": id}),
        "removeUsersFromGroup" if target.names("users", &caller.id) => {
            let mut leaving = members("users");
            leaving.truncate(generator.rng.usize(..2));
            leaving.push(caller.id.clone());
            return json!({"groupId": id, "userIds": leaving});
        }
        _ if name.starts_with("delete") => return json!({"id": id}),
        "addUsersToGroup" | "removeUsersFromGroup" => {
            return json!({"groupId": id, "userIds": members("users")});
        }
        "addDevicesToGroup" | "removeDevicesFromGroup" => {
            return json!({"groupId": id, "deviceIds": members("devices")});
        }
        "moveDeviceGroup" => {
            let deep = generator.chance(30);
            let parent = generator
                .one(target.kind, |group| {
                    beside(group) && (!deep || group.parent.is_some())
                })
                .filter(|parent| parent.id != target.id);
            return json!({"id": id, "parent": parent.map(|parent| json!({"id": parent.id}))});
        }
        "updateClient" if generator.chance(if caller.tenant == PARTNER { 75 } else { 25 }) => {
            json!({"activated": !target.active})
        }
        "updateClient" if generator.chance(75) => json!({"name": tenant_name(generator)}),
        "updateUserGroup" | "updateDeviceGroup" if generator.chance(25) => {
            json!({"description": text(generator)})
        }
        "updateUser" => user_change(generator, target),
        "updateDevice" => json!({"type": format!("TYPE{}", generator.rng.u8(..))}),
        "updatePermissionSet" => json!({"actions": other_actions(generator, target)}),
        _ if target.kind == "roles" => role_change(generator, name, target),
        _ => json!({"name": text(generator)}),
    };
    json!({"id": id, "input": input})
}

fn text(generator: &mut Generator) -> String {
    format!("text{}", generator.rng.u32(..))
}

/// One that a tenant starts with, whether or not the caller may view that tenant.
fn tenant_name(generator: &mut Generator) -> &'static str {
    let names = ["Partner", "PARTNER", "client10", "client11", "Client12"];
    generator.rng.choice(names).unwrap()
}

fn user_change(generator: &mut Generator, user: &Object) -> Value {
    // A sync goes on saying that a suspended user is active.
    let active = !user.active || (user.is_suspended() && generator.chance(30));
    match generator.rng.u32(..10) {
        0..3 => json!({"active": active}),
        // As a form sends it, with a field that stays the same.
        3 => json!({"active": active, "loginName": user.texts["loginName"]}),
        4 => json!({"active": active, "firstName": text(generator)}),
        5 => json!({"active": active, "loginName": text(generator)}),
        6 => json!({"firstName": text(generator)}),
        _ => json!({"loginName": text(generator)}),
    }
}

/// Often only more or only fewer, so that gains and losses are each judged alone.
fn other_actions(generator: &mut Generator, set: &Object) -> Vec<String> {
    let mut actions: Vec<_> = set.ids("actions").map(str::to_owned).collect();
    let drawn = generator.actions().into_iter().map(str::to_owned);
    match generator.rng.u32(..4) {
        0 => actions = drawn.collect(),
        2 => actions.push("users:view".to_owned()),
        1 => actions.extend(drawn),
        _ => actions.retain(|_| generator.chance(60)),
    }
    actions
}

fn new_role(generator: &mut Generator, new: &Object) -> Value {
    let scope = generator.scope(&new.tenant);
    let mut role = generator.role(&new.tenant, scope);
    let (all_expire, unheld) = (generator.chance(60), generator.chance(10));
    for list in HOLDER_LISTS {
        let holders = role[list].as_array_mut().unwrap();
        holders.truncate(if unheld { 0 } else { 2 });
        for holder in holders.iter_mut().filter(|_| all_expire) {
            holder["expiresAt"] = generator.expiry();
        }
    }
    let default = generator.chance(25);
    merged(
        role,
        json!({"uniqueId": new.id, "name": new.id, "scope": scope, "defaultRole": default}),
    )
}

fn role_change(generator: &mut Generator, name: &str, role: &Object) -> Value {
    match (name, generator.rng.u32(..10)) {
        ("updateRole", 0..2) => generator.role(&role.tenant, &role.scope),
        ("updateRole", 2) if role.is("clientsOnly") => json!({"clientsOnly": false}),
        ("updateRole", 3) if !role.is("allDevices") => json!({"allDevices": true}),
        ("updateRole", 2..5) => {
            let flag = generator.rng.choice(ROLE_FLAGS).unwrap();
            json!({flag: !role.is(flag)})
        }
        ("updateRole", 5) => json!({"name": text(generator)}),
        ("updateRole", 6) => json!({"description": text(generator)}),
        ("addToRole", 0..8) | ("removeFromRole", 0..5) => one_assignment(generator, role),
        _ => {
            let mut lists = json!({});
            for (list, kind) in ROLE_LISTS {
                if takes(role, list) && generator.chance(22) {
                    lists[list] = generator.entries(role, list, kind).into();
                }
            }
            lists
        }
    }
}

/// Of a holder that the role has or could have.
fn one_assignment(generator: &mut Generator, role: &Object) -> Value {
    let list = if generator.chance(65) {
        "users"
    } else {
        "userGroups"
    };
    let expiring_only = generator.chance(50);
    let held = role
        .entries(list)
        .iter()
        .filter(|(_, end)| !expiring_only || end != FOREVER);
    let mut holders: Vec<_> = held.map(|(id, _)| reference(list, id)).collect();
    if holders.is_empty() || generator.chance(25) {
        holders = generator.entries(role, list, list);
    }
    let mut holder = generator.rng.choice(holders);
    if let Some(holder) = &mut holder {
        holder["expiresAt"] = if generator.chance(85) {
            generator.expiry()
        } else {
            Value::Null
        };
    }
    json!({list: holder.as_slice()})
}
