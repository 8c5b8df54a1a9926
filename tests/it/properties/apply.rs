//! What a write would do if it were valid and allowed.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::generate::{merged, takes};
use super::model::Model;
use super::state::{FOREVER, Object, ROLE_LISTS, end_of, id_of};
use super::writes::Write;

/// The write's target afterwards, or `None` if it is deleted.
pub fn written(write: &Write) -> Option<Object> {
    let Write {
        name,
        target,
        arguments,
        ..
    } = write;
    if name.starts_with("delete") {
        return None;
    }
    if name.starts_with("create") {
        let tenant = if target.kind == "clients" {
            &target.id
        } else {
            &target.tenant
        };
        let fields = merged(arguments["input"].clone(), json!({"tenantId": tenant}));
        return Some(Object::parse(target.kind, &fields));
    }
    let mut object = target.clone();
    match *name {
        "suspendUser" => object.suspension = Some(id_of(&arguments["reason"])),
        "resumeUser" => object.suspension = None,
        "moveUser" => object.tenant = id_of(&arguments["tenantId"]),
        "moveDevice" => object.tenant = id_of(&arguments["clientId"]),
        _ => {}
    }
    let input = match *name {
        "addUsersToGroup" | "removeUsersFromGroup" => &json!({"users": arguments["userIds"]}),
        "addDevicesToGroup" | "removeDevicesFromGroup" => {
            &json!({"devices": arguments["deviceIds"]})
        }
        _ => arguments.get("input").unwrap_or(arguments),
    };
    object.set_fields(input);
    for (list, sent) in input.as_object().unwrap() {
        if let Some(sent) = sent.as_array() {
            let mut sent = sent.clone();
            sent.retain(|entry| !write.out_of_reach.contains(&id_of(entry)));
            object.set_list(list, entries_after(name, target.entries(list), &sent));
        }
    }
    if object.kind == "roles" {
        for (list, _) in ROLE_LISTS {
            if !takes(&object, list) {
                object.lists.remove(list);
            }
        }
    }
    Some(object)
}

fn entries_after(
    mutation: &str,
    stored: &[(String, String)],
    sent: &[Value],
) -> BTreeMap<String, String> {
    let stored: BTreeMap<_, _> = stored.iter().cloned().collect();
    let mut entries = stored.clone();
    if mutation.starts_with("update") {
        entries.clear();
    }
    for entry in sent {
        let id = id_of(entry);
        if mutation.starts_with("remove") {
            entries.remove(&id);
        } else if entry.get("expiresAt").is_some() {
            entries.insert(id, end_of(entry));
        } else {
            let end = stored.get(&id).map_or(FOREVER, String::as_str);
            entries.insert(id, end.to_owned());
        }
    }
    entries
}

/// The whole directory afterwards.
pub fn applied(before: &Model, write: &Write) -> Model {
    let (mut model, id) = (before.clone(), &write.target.id);
    model.objects.retain(|object| object.id != *id);
    let written = written(write);
    let leaves_its_tenant =
        |old: &Object| written.as_ref().is_none_or(|it| it.tenant != old.tenant);
    if before.find(id).is_some_and(leaves_its_tenant) {
        for object in &mut model.objects {
            object.lists.retain(|_, entries| {
                entries.retain(|(named, _)| named != id);
                !entries.is_empty()
            });
        }
    }
    model.objects.extend(written);
    model.objects.sort_by(|a, b| a.id.cmp(&b.id));
    model
}

/// Whether the write deletes something that must stay, whoever asks.
pub fn deletes_what_is_in_use(model: &Model, write: &Write) -> bool {
    let target = &write.target;
    let depends = |object: &Object| {
        (object.tenant == target.id && object.id != target.id)
            || object.parent.as_ref() == Some(&target.id)
            || object.names("permissions", &target.id)
    };
    write.name.starts_with("delete")
        && (target.is("defaultRole") || model.objects.iter().any(depends))
}
