//! What a write did to everyone's access, judged by its effect alone.

use std::collections::BTreeMap;

use super::generate::ACTIONS;
use super::model::{Model, includes};
use super::state::{FOREVER, Object};

const FUTURE_CLIENT: &str = "future client";

/// Until when each user may do each action on one resource.
type Access<'a> = BTreeMap<(&'a str, &'static str), &'a str>;

/// Stands for any object of this kind that may later be put in a client or device group.
pub fn future(kind: &'static str, place: &Object) -> Object {
    Object::new(
        kind,
        &format!("future {kind} in {}", place.id),
        &place.tenant,
    )
}

pub fn future_client() -> Object {
    Object::new("clients", FUTURE_CLIENT, FUTURE_CLIENT)
}

/// With stand-ins for what does not exist yet, open-ended access is compared like any other.
fn with_futures(model: &Model) -> Model {
    let mut model = model.clone();
    model.objects.push(future_client());
    let mut futures = Vec::new();
    for object in &mut model.objects {
        if object.kind == "clients" {
            futures.extend([future("devices", object), future("credentialSets", object)]);
        } else if object.kind == "deviceGroups" {
            let member = future("devices", object);
            let members = object.lists.entry("devices".into()).or_default();
            members.push((member.id.clone(), FOREVER.into()));
            futures.push(member);
        }
    }
    model.objects.extend(futures);
    model.objects.sort_by(|a, b| a.id.cmp(&b.id));
    model
}

fn access<'a>(model: &'a Model, resource: &Object) -> Access<'a> {
    let mut access = Access::new();
    for user in model.all("users") {
        for holding in model.holdings(user) {
            if model.coverings(holding.role, user, resource).is_empty() {
                continue;
            }
            for held in model.actions(holding.role) {
                for action in ACTIONS.into_iter().filter(|action| includes(held, action)) {
                    let until = access.entry((&user.id, action)).or_default();
                    *until = holding.until.max(until);
                }
            }
        }
    }
    access
}

/// Panics if access began, ended, or got another expiry beyond what the caller held for good.
/// Returns whether any access changed.
///
/// Access to a deleted resource ends with it. A new resource must get just the access that was
/// already promised to future ones.
pub fn assert_none(before: &Model, after: &Model, caller: &str) -> bool {
    let (before, after) = (with_futures(before), with_futures(after));
    let mut changed = false;
    for resource in after.resources() {
        let new = access(&after, resource);
        let Some(earlier) = before.find(&resource.id) else {
            if !resource.id.starts_with("future") {
                let promised = match resource.kind {
                    "clients" => future_client(),
                    kind => future(kind, before.get(&resource.tenant)),
                };
                assert_eq!(
                    new,
                    access(&before, &promised),
                    "access to the new {}",
                    resource.id
                );
            }
            continue;
        };
        let old = access(&before, earlier);
        for key @ (user, action) in old.keys().chain(new.keys()) {
            let (from, to) = (old.get(key), new.get(key));
            changed |= from != to;
            assert!(
                from == to || old.get(&(caller, action)) == Some(&FOREVER),
                "{caller} lacks {action} on {}, yet changed it for {user} from {from:?} to {to:?}",
                resource.id
            );
        }
    }
    changed
}
