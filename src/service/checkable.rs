//! Whose access a caller may ask about, today and in the past.

use std::slice;
use std::sync::Arc;

use futures_util::FutureExt;

use super::check::{Check, kind_of};
use super::past::retrospect;
use super::visibility::visible_objects;
use crate::access::{Authority, Principal, Resource, Retrospect, TenantSet};
use crate::model::past::Stays;
use crate::model::{AnyId, Error, Id, Kind, Map, Result, Set, TenantId, User};
use crate::store::Reader;

/// Whom one caller may ask about at one moment.
pub(super) struct Checker<'a> {
    caller: &'a Authority,
    past: Option<Retrospect<'a>>,
    own_stays: Stays,
}

impl<'a> Checker<'a> {
    pub async fn new(reader: &Reader, caller: &'a Authority) -> Result<Self> {
        let past = retrospect(reader, caller).await?;
        let mut own_stays = Stays::default();
        let everyone = TenantSet::everything();
        if past.as_ref().is_some_and(|it| !it.checks_all_in(&everyone)) {
            let id = caller.user().cast();
            let past = reader.past();
            let mut stays = past.stays(Kind::User, slice::from_ref(&id)).await?;
            own_stays = stays.remove(&id).unwrap_or_default();
        }
        Ok(Self {
            caller,
            past,
            own_stays,
        })
    }

    /// For a user whom the caller may view.
    pub fn may_check(&self, user: &Resource) -> bool {
        match &self.past {
            Some(past) => past.may_check(user, &self.own_stays),
            None => self.caller.checkable_users().admits(user),
        }
    }

    pub fn checks_all_in(&self, tenants: &TenantSet) -> bool {
        match &self.past {
            Some(past) => past.checks_all_in(tenants),
            None => tenants.is_subset(&self.caller.checkable_users().tenants),
        }
    }
}

/// Fails unless the caller may ask about each of `users`.
pub(super) async fn checkable_principals(
    reader: &Reader,
    caller: &Authority,
    users: &[Id<User>],
) -> Result<Map<Id<User>, Arc<Principal>>> {
    let principals = reader.principals(users).await?;
    if reader.then().is_some() {
        require_checkable_then(reader, caller, users, &principals)
            .boxed()
            .await?;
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
    users: &[Id<User>],
    principals: &Map<Id<User>, Arc<Principal>>,
) -> Result<()> {
    let checker = Checker::new(reader, caller).await?;
    let past = checker.past.as_ref();
    let knows_home = |it: &Principal| past.is_some_and(|p| p.knows_all_in(Kind::User, &it.home));
    let undecided = principals.values().filter(|it| !knows_home(it));
    let undecided = Vec::from_iter(undecided.map(|it| it.user.cast()));
    let known = visible_objects(reader, caller, Kind::User, &undecided).await?;
    for user in users {
        let (principal, id) = (principals.get(user), user.cast());
        let Some(principal) = principal.filter(|it| knows_home(it) || known.contains_key(&id))
        else {
            return Err(unknown_then(reader, caller, &id).await?);
        };
        if !checker.may_check(&Resource::new(Kind::User, id, principal.home.clone())) {
            return Err(needs("access:check"));
        }
    }
    Ok(())
}

async fn unknown_then(reader: &Reader, caller: &Authority, user: &AnyId) -> Result<Error> {
    let today = visible_objects(&reader.today(), caller, Kind::User, slice::from_ref(user)).await?;
    let audited = caller.audited_tenants().tenants;
    Ok(
        match today.values().any(|it| !audited.contains(it.owner())) {
            true => needs("audit:view"),
            false => Error::not_found(Kind::User, user),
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
    let mut knows_reach = Map::default();
    let mut undecided: Map<Kind, Set<AnyId>> = Map::default();
    for (check, user) in asked {
        let kind = kind_of(reader, check.kind, &check.id);
        let knows = || past.knows_whole(&[kind], &reach_from(reader, &user.home));
        if !*knows_reach.entry((kind, &user.home)).or_insert_with(knows) {
            undecided.entry(kind).or_default().insert(check.id.clone());
        }
    }
    for (kind, ids) in undecided {
        let ids = Vec::from_iter(ids);
        if visible_objects(reader, caller, kind, &ids).await?.len() < ids.len() {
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

fn needs(action: &str) -> Error {
    Error::Forbidden(format!("this needs {action} on that user's tenant"))
}
