//! How a record of the file takes the place of the stored one.

use std::sync::Arc;

use super::context::Context;
use super::error::Origin;
use super::parse::{Details, Parsed};
use super::stored::key_of;
use crate::model::{Change, DeviceGroup, Entity, Kind, Links, Object, Record, Role, Timestamp};
use crate::service::draft::Draft;
use crate::service::write::{blank, mark_updated};
use crate::store::Reader;

/// The record that the file describes. From the stored one it keeps only what the file may leave
/// to it: the scope, dates, the partner's name, and the expiry of holders named again.
pub fn draft(
    reader: &Reader,
    parsed: Parsed,
    stored: Option<Record>,
    now: Timestamp,
) -> (Draft, Context) {
    let Parsed {
        index,
        object,
        version,
        provisioned,
        details,
    } = parsed;
    let (kind, id) = key_of(&object);
    let default = blank(kind, &id, object.owner(), reader);
    let old = stored.as_ref().map_or(&default, |it| &it.object);
    let mut links = stored
        .as_ref()
        .map_or_else(Links::default, |it| it.links.clone());
    links.set_provisioned(provisioned.merged_with(&object, stored.as_ref()));
    let mut draft = Draft::new(Record { object, links }, None);
    if let Some(scope) = old.scope() {
        draft.object.set_scope(scope);
    }
    let mut file_updated = None;
    match (details, &mut draft.object) {
        (Details::Role(mut patch), Object::Role(role)) => {
            for relation in kind.relations() {
                patch.lists.entry(relation).or_default();
            }
            let role = Arc::make_mut(role);
            patch.apply(role, &mut draft.edits);
            role.version = Role::of(old).map_or(1, |it| it.version.max(1));
        }
        (Details::PermissionSet { scope, actions }, Object::PermissionSet(set)) => {
            let set = Arc::make_mut(set);
            set.scope = scope.unwrap_or(set.scope);
            set.actions = draft.edits.actions(&actions);
        }
        (
            Details::Group {
                lists,
                created,
                updated,
            },
            object,
        ) => {
            for relation in kind.relations() {
                draft
                    .edits
                    .replace(relation, lists.get(&relation).map_or(&[], |it| it));
            }
            if let Some(group) = DeviceGroup::of_mut(object) {
                let old = stored.as_ref().and_then(Record::get::<DeviceGroup>);
                group.created_date = created.or(old.map(|it| it.created_date)).unwrap_or(now);
                group.updated_date = old.map_or(group.created_date, |it| it.updated_date);
                file_updated = updated;
            }
        }
        (_, Object::Partner(partner)) if partner.name.is_empty() => {
            let name = Some(old.name())
                .filter(|it| !it.is_empty())
                .unwrap_or(id.as_str());
            Arc::make_mut(partner).name = name.to_owned();
        }
        _ => {}
    }
    if let (Kind::Role, Some(stored)) = (kind, &stored) {
        draft.keep_scope_of(stored);
    }
    let context = Context {
        origin: Origin::File { index },
        stored,
        version,
        updated: file_updated,
    };
    (draft, context)
}

/// A version never falls, so that a stale `expectedVersion` cannot match again.
pub fn change(mut after: Record, context: Context, now: Timestamp) -> Change {
    if let Some(before) = &context.stored {
        mark_updated(before, &mut after, now);
    }
    if let (Some(version), Some(role)) = (context.version, Role::of_mut(&mut after.object)) {
        role.version = role.version.max(version);
    }
    if let (Some(updated), Some(group)) = (context.updated, DeviceGroup::of_mut(&mut after.object))
    {
        group.updated_date = updated;
    }
    match context.stored {
        Some(before) => Change::Update { before, after },
        None => Change::Create(after),
    }
}
