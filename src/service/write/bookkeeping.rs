//! The fields that the service sets itself: default scopes, versions, dates and issuers.

use std::sync::Arc;

use crate::model::{AnyId, Id, Kind, Object, Record, Scope, TenantId, Timestamp, User};
use crate::store::Reader;

/// A new object, with the scope that is the default in its tenant.
pub fn blank(kind: Kind, id: &AnyId, tenant: &TenantId, reader: &Reader) -> Object {
    let mut object = Object::blank(kind, id, tenant);
    object.set_scope(Scope::default_for(tenant, reader.partner()));
    object
}

pub(super) fn mark_created(object: &mut Object, by: &Id<User>, now: Timestamp) {
    match object {
        Object::Role(role) => Arc::make_mut(role).version = 1,
        Object::DeviceGroup(group) => {
            let group = Arc::make_mut(group);
            (group.created_date, group.updated_date) = (now, now);
        }
        Object::ApiKey(key) => {
            let key = Arc::make_mut(key);
            (key.created_at, key.issued_by) = (now, Some(by.clone()));
        }
        Object::Partner(_)
        | Object::Client(_)
        | Object::User(_)
        | Object::UserGroup(_)
        | Object::Device(_)
        | Object::CredentialSet(_)
        | Object::PermissionSet(_) => {}
    }
}

/// Raises a role's version or a device group's date, if anything else has changed.
pub fn mark_updated(before: &Record, after: &mut Record, now: Timestamp) {
    if before == after {
        return;
    }
    match &mut after.object {
        Object::Role(role) => Arc::make_mut(role).version = role.version.saturating_add(1),
        Object::DeviceGroup(group) => Arc::make_mut(group).updated_date = now,
        Object::Partner(_)
        | Object::Client(_)
        | Object::User(_)
        | Object::UserGroup(_)
        | Object::Device(_)
        | Object::CredentialSet(_)
        | Object::PermissionSet(_)
        | Object::ApiKey(_) => {}
    }
}
