//! A signed-in caller, and their reads by id. Nothing leaves here unless it is [`Visible`].

use std::slice;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio::sync::OnceCell;

use super::credential::REFUSED;
use super::{Credential, Service};
use crate::access::{Authority, Principal, Visible};
use crate::model::{
    AnyId, Error, Id, Kind, Map, Object, PartnerId, Relation, Result, TenantId, Timestamp, User,
};
use crate::store::Reader;

/// One caller at one moment, usually for one request.
#[derive(Clone)]
pub struct Session(Arc<State>);

struct State {
    service: Service,
    credential: Credential,
    reader: Reader,
    now: Timestamp,
    authority: OnceCell<Authority>,
}

/// One entry of a role's or group's list.
#[derive(Clone)]
pub struct Entry {
    pub target: Visible<Object>,
    pub expires_at: Option<Timestamp>,
}

impl Service {
    pub async fn sign_in(&self, credential: Credential) -> Result<Session> {
        let mut reader = self.store.read(&credential.partner).await?;
        let (now, attempt) = (self.clock.now(), reader.clone());
        let mut authority = caller(&attempt, &credential, now).await;
        // Another try usually falls between two writes, and costs less than a snapshot.
        if attempt.is_torn() {
            reader = self.store.read(&credential.partner).boxed().await?;
            authority = self.identify(&reader, &credential, now).boxed().await;
        }
        Ok(self.session(credential, reader, now, Some(authority?)))
    }

    fn session(
        &self,
        credential: Credential,
        reader: Reader,
        now: Timestamp,
        authority: Option<Authority>,
    ) -> Session {
        Session(Arc::new(State {
            service: self.clone(),
            credential,
            reader,
            now,
            authority: OnceCell::new_with(authority),
        }))
    }

    async fn identify(
        &self,
        reader: &Reader,
        credential: &Credential,
        now: Timestamp,
    ) -> Result<Authority> {
        let attempt = reader.clone();
        let authority = caller(&attempt, credential, now).await;
        if !attempt.is_torn() {
            return authority;
        }
        caller(
            &self.store.snapshot(&credential.partner).await?,
            credential,
            now,
        )
        .await
    }
}

/// Who the credential's user is and what they hold, as `reader` sees it.
pub(super) fn caller<'a>(
    reader: &'a Reader,
    credential: &'a Credential,
    now: Timestamp,
) -> BoxFuture<'a, Result<Authority>> {
    Box::pin(async move {
        let user = credential.user(reader, now).await?;
        let principal = reader
            .principals(slice::from_ref(&user))
            .await?
            .remove(&user);
        let principal = principal.filter(|it| it.enabled).ok_or(REFUSED)?;
        authority_of(reader, &principal, now).await
    })
}

pub(super) async fn authority_of(
    reader: &Reader,
    principal: &Principal,
    now: Timestamp,
) -> Result<Authority> {
    let roles: Vec<_> = principal.in_force(now).map(|it| it.role.clone()).collect();
    let policies = reader.policies(&roles).await?;
    Ok(Authority::new(
        &reader.partner_tenant(),
        principal,
        &policies,
        now,
    ))
}

/// Each of `objects`, which are of one kind, if `authority` may view it.
pub(super) async fn sift(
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
    let visible = sift(reader, authority, &Vec::from_iter(objects.values()))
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

impl Session {
    pub fn partner(&self) -> &PartnerId {
        &self.0.credential.partner
    }

    pub async fn user_id(&self) -> Result<Id<User>> {
        Ok(self.authority().await?.user().clone())
    }

    /// Those of `ids` that exist and that the caller may view.
    pub async fn objects(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Visible<Object>>> {
        visible_objects(self.reader(), self.authority().await?, kind, ids).await
    }

    pub async fn object(&self, kind: Kind, id: &AnyId) -> Result<Visible<Object>> {
        visible_object(self.reader(), self.authority().await?, kind, id).await
    }

    /// The entries that the caller may view of each owner's list, in the order of `owners`.
    pub async fn entries(
        &self,
        relation: Relation,
        owners: &[Visible<Object>],
    ) -> Result<Vec<Vec<Entry>>> {
        let ids: Vec<_> = owners.iter().map(|owner| owner.id()).collect();
        let lists = self.reader().linked(relation, &ids).await?;
        let lists: Vec<&[_]> = ids
            .iter()
            .map(|id| lists.get(id).map_or(&[][..], |it| it))
            .collect();
        let targets: Vec<&Object> = lists
            .iter()
            .copied()
            .flatten()
            .map(|it| &it.target)
            .collect();
        let sifted = sift(self.reader(), self.authority().await?, &targets).await?;
        let mut sifted = sifted.into_iter();
        let mut entries = Vec::with_capacity(lists.len());
        for list in lists {
            let mut visible = Vec::with_capacity(list.len());
            for (link, target) in list.iter().zip(sifted.by_ref()) {
                let expires_at = link.expires_at;
                visible.extend(target.map(|target| Entry { target, expires_at }));
            }
            entries.push(visible);
        }
        Ok(entries)
    }

    /// The same caller after a write of theirs. What they hold is read again on first use, so that
    /// a stored write is never reported as failed.
    pub(super) fn after_write(&self, reader: Reader) -> Self {
        let service = self.service();
        service.session(self.0.credential.clone(), reader, service.clock.now(), None)
    }

    pub(super) async fn authority(&self) -> Result<&Authority> {
        let State {
            service,
            credential,
            reader,
            now,
            authority,
        } = &*self.0;
        if let Some(known) = authority.get() {
            return Ok(known);
        }
        let reread = || async {
            match service.identify(reader, credential, *now).await {
                Err(Error::Unauthenticated(_)) => Ok(Authority::nobody()),
                other => other,
            }
        };
        // Boxed, so that this rare path does not enlarge the future of every read.
        authority.get_or_try_init(reread).boxed().await
    }

    pub(super) fn service(&self) -> &Service {
        &self.0.service
    }

    pub fn credential(&self) -> &Credential {
        &self.0.credential
    }

    pub(super) fn reader(&self) -> &Reader {
        &self.0.reader
    }

    pub(super) fn now(&self) -> Timestamp {
        self.0.now
    }

    /// One moment of the data, with the caller as they were at that moment.
    pub(super) async fn snapshot(&self) -> Result<(Reader, Authority)> {
        let reader = self.service().store.snapshot(self.partner()).await?;
        let authority = caller(&reader, self.credential(), self.now()).await?;
        Ok((reader, authority))
    }
}
