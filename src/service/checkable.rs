//! Whose access a caller may ask about, today and in the past.

use std::slice;
use std::sync::Arc;

use futures_util::FutureExt;

use super::check::{Check, kind_of};
use super::past::retrospect;
use super::visibility::visible_objects;
use crate::access::{Authority, Principal, Resource, Retrospect, TenantSet, Visible};
use crate::model::{AnyId, Error, Id, Kind, Map, Object, Result, TenantId, User};
use crate::store::Reader;

/// Fails unless the caller may ask about each of `users`.
pub(super) async fn checkable_principals(
    reader: &Reader,
    caller: &Authority,
    users: &[Id<User>],
) -> Result<Map<Id<User>, Arc<Principal>>> {
    let principals = reader.principals(users).await?;
    if reader.then().is_some() {
        for user in users {
            let home = principals.get(user).map(|it| &it.home);
            let user = Resource::new(Kind::User, user.cast(), home.cloned().unwrap_or_default());
            require_checkable_then(reader, caller, &user, home.is_some())
                .boxed()
                .await?;
        }
        return Ok(principals);
    }
    for user in users {
        let not_found = || Error::not_found(Kind::User, &user.cast());
        let principal = principals.get(user).ok_or_else(not_found)?;
        let resource = Resource::new(Kind::User, user.cast(), principal.home.clone());
        if !caller.checkable_users().admits(&resource) {
            return Err(match caller.view(Kind::User).admits(&resource) {
                true => needs("access:check"),
                false => not_found(),
            });
        }
    }
    Ok(principals)
}

/// Today's rights over a user of the same id tell nothing of who had it then.
async fn require_checkable_then(
    reader: &Reader,
    caller: &Authority,
    user: &Resource,
    existed: bool,
) -> Result<()> {
    let past = retrospect(reader, caller).await?;
    if let Some(past) = past.as_ref().filter(|_| existed)
        && (past.knows_all_in(Kind::User, &user.tenant)
            || is_known(reader, caller, Kind::User, &user.id).await?)
    {
        return past
            .may_check(user)
            .then_some(())
            .ok_or_else(|| needs("access:check"));
    }
    let today = visible_objects(
        &reader.today(),
        caller,
        Kind::User,
        slice::from_ref(&user.id),
    )
    .await?;
    let audited = caller.audited_tenants();
    Err(
        match today
            .values()
            .any(|it| !audited.tenants.contains(it.owner()))
        {
            true => needs("audit:view"),
            false => Error::not_found(Kind::User, &user.id),
        },
    )
}

/// A past check is answered truly or not at all. So the caller must know the resource, or else all
/// that the user could have reached, in which case the answer is no.
pub(super) async fn require_known_resources(
    reader: &Reader,
    caller: &Authority,
    asked: &[(&Check, &Principal)],
) -> Result<()> {
    let Some(past) = retrospect(reader, caller).await? else {
        return Ok(());
    };
    for (check, user) in asked {
        let kind = kind_of(reader, check.kind, &check.id);
        if !past.knows_whole(&[kind], &reach_from(reader, &user.home))
            && !is_known(reader, caller, kind, &check.id).await?
        {
            let message = "this needs audit:view on the resource's tenant, and the right to view the resource";
            return Err(Error::Forbidden(message.to_owned()));
        }
    }
    Ok(())
}

/// The tenants that a user of `home` could reach.
pub(super) fn reach_from(reader: &Reader, home: &TenantId) -> TenantSet {
    match *home == reader.partner_tenant() {
        true => TenantSet::everything(),
        false => TenantSet::one(home),
    }
}

/// For a user whom the caller may view.
pub(super) fn may_check(
    caller: &Authority,
    past: Option<&Retrospect>,
    user: &Visible<Object>,
) -> bool {
    let user = Resource::of(user);
    past.map_or_else(
        || caller.checkable_users().admits(&user),
        |it| it.may_check(&user),
    )
}

async fn is_known(reader: &Reader, caller: &Authority, kind: Kind, id: &AnyId) -> Result<bool> {
    Ok(!visible_objects(reader, caller, kind, slice::from_ref(id))
        .await?
        .is_empty())
}

fn needs(action: &str) -> Error {
    Error::Forbidden(format!("this needs {action} on that user's tenant"))
}
