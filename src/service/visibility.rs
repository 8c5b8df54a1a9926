//! Keeps from the store's answers only what a caller may view.

use std::slice;

use crate::access::{Authority, Visible};
use crate::model::{AnyId, Error, Kind, Map, Object, Result, TenantId};
use crate::store::Reader;

/// `objects`, which are of one kind, in the same order, with None for each that is hidden.
pub(super) async fn retain_visible(
    reader: &Reader,
    authority: &Authority,
    objects: &[&Object],
) -> Result<Vec<Option<Visible<Object>>>> {
    let undecided = objects
        .iter()
        .filter(|it| authority.view_depends_on_groups(it));
    let undecided: Vec<_> = undecided.map(|it| it.id()).collect();
    let placed = match objects.first() {
        Some(first) if !undecided.is_empty() => reader.resources(first.kind(), &undecided).await?,
        _ => {
            return Ok(objects
                .iter()
                .map(|it| authority.reveal(it, None))
                .collect());
        }
    };
    let reveal = |it: &&Object| authority.reveal(it, placed.get(&it.id()).map(AsRef::as_ref));
    Ok(objects.iter().map(reveal).collect())
}

pub(super) async fn visible_objects(
    reader: &Reader,
    authority: &Authority,
    kind: Kind,
    ids: &[AnyId],
) -> Result<Map<AnyId, Visible<Object>>> {
    let objects = reader.objects(kind, ids).await?;
    let visible = retain_visible(reader, authority, &Vec::from_iter(objects.values()))
        .await?
        .into_iter()
        .flatten();
    Ok(visible.map(|object| (object.id(), object)).collect())
}

pub(super) async fn visible_object(
    reader: &Reader,
    authority: &Authority,
    kind: Kind,
    id: &AnyId,
) -> Result<Visible<Object>> {
    let mut found = visible_objects(reader, authority, kind, slice::from_ref(id)).await?;
    found.remove(id).ok_or_else(|| Error::not_found(kind, id))
}

/// Whether the tenant exists, as far as a caller who asks for its objects of `kind` may know.
pub(super) async fn knows_tenant(
    reader: &Reader,
    authority: &Authority,
    tenant: &TenantId,
    kind: Kind,
) -> Result<bool> {
    Ok(authority.knows_tenant(tenant, kind)
        && (tenant.as_str() == reader.partner().as_str() || reader.get(tenant).await?.is_some()))
}

pub(super) fn tenant_not_found(tenant: &TenantId) -> Error {
    Error::NotFound(format!("tenant {:?} was not found", tenant.as_str()))
}
