//! Keeps from the store's answers only what a caller may view.

use std::slice;

use futures_util::future::BoxFuture;

use super::past::retrospect;
use crate::access::{Authority, Resource, Visible};
use crate::model::paging::Slice;
use crate::model::{AnyId, Error, Kind, Map, Object, Result, TenantId, Versioned};
use crate::store::Reader;

/// `objects`, which are of one kind, in the same order, with None for each that is hidden.
pub(super) async fn retain_visible(
    reader: &Reader,
    authority: &Authority,
    objects: &[&Versioned],
) -> Result<Vec<Option<Visible<Object>>>> {
    if reader.then().is_some() {
        return retain_known(reader, authority, objects).await;
    }
    let reveal = |it: &Versioned, placed: Option<&Resource>| {
        Some(authority.reveal(it, placed)?.at_version(it.version))
    };
    let undecided = objects
        .iter()
        .filter(|it| authority.view_depends_on_groups(it));
    let undecided: Vec<_> = undecided.map(|it| it.id()).collect();
    let placed = match objects.first() {
        Some(first) if !undecided.is_empty() => reader.resources(first.kind(), &undecided).await?,
        _ => {
            return Ok(objects.iter().map(|it| reveal(it, None)).collect());
        }
    };
    let place = |it: &Object| placed.get(&it.id()).map(AsRef::as_ref);
    Ok(objects.iter().map(|it| reveal(it, place(it))).collect())
}

/// The same for past objects, by the audit log's rules.
fn retain_known<'a>(
    reader: &'a Reader,
    authority: &'a Authority,
    objects: &'a [&Versioned],
) -> BoxFuture<'a, Result<Vec<Option<Visible<Object>>>>> {
    Box::pin(async move {
        let (Some(first), Some(past)) = (objects.first(), retrospect(reader, authority).await?)
        else {
            return Ok(objects.iter().map(|_| None).collect());
        };
        let kind = first.kind();
        let undecided = objects.iter().filter(|it| {
            !past.knows_all_in(kind, it.owner()) && past.could_know(&Resource::of(it))
        });
        let undecided = Vec::from_iter(undecided.map(|it| it.id()));
        let today = visible_objects(&reader.today(), authority, kind, &undecided).await?;
        let mut stays = Map::default();
        if !today.is_empty() {
            let ids = Vec::from_iter(today.keys().cloned());
            stays = reader.past().stays(kind, &ids).await?;
        }
        let reveal =
            |it: &&Versioned| past.reveal(it, today.get(&it.id()).zip(stays.get(&it.id())));
        Ok(objects.iter().map(reveal).collect())
    })
}

/// The same for the items of some pages, which are all of one kind.
pub(super) async fn retain_visible_in(
    reader: &Reader,
    authority: &Authority,
    slices: Vec<Slice<Versioned>>,
) -> Result<Vec<Slice<Visible<Object>>>> {
    let objects = Vec::from_iter(slices.iter().flat_map(Slice::items));
    let mut visible = retain_visible(reader, authority, &objects)
        .await?
        .into_iter();
    Ok(slices
        .into_iter()
        .map(|it| it.filter_map(|_| visible.next()?))
        .collect())
}

pub(super) async fn visible_objects(
    reader: &Reader,
    authority: &Authority,
    kind: Kind,
    ids: &[AnyId],
) -> Result<Map<AnyId, Visible<Object>>> {
    let objects = reader.versioned(kind, ids).await?;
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
