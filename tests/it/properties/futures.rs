//! Stand-ins for what does not exist yet.

use super::model::Model;
use super::state::{FOREVER, Object};

const FUTURE_CLIENT: &str = "future client";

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
pub fn with_futures(model: &Model) -> Model {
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

pub fn is_future(object: &Object) -> bool {
    object.id.starts_with("future")
}

/// The client or device group that a stand-in would be put in, or else the object's own id.
pub fn anchor(place: &Object) -> Option<&str> {
    let id = place.id.rsplit(" in ").next();
    id.filter(|id| *id != FUTURE_CLIENT)
}
