//! Signing in, and the signed-in caller.

use std::sync::{Arc, OnceLock};

use futures_util::FutureExt;
use tokio::sync::OnceCell;

use super::attempt::Attempt;
use super::caller::caller;
use super::past::{reader_as_of, retrospect};
use super::{CallerId, Credential, Service};
use crate::access::Authority;
use crate::model::{Error, Id, PartnerId, Result, Timestamp, User};
use crate::store::Reader;

/// One caller at one moment, usually for one request.
#[derive(Clone)]
pub struct Session(Arc<State>);

struct State {
    service: Service,
    credential: Credential,
    reader: Reader,
    now: Timestamp,
    authority: OnceCell<Arc<Authority>>,
    attempt: OnceLock<Arc<Attempt>>,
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
        Ok(self.session(credential, reader, now, Some(Arc::new(authority?))))
    }

    fn session(
        &self,
        credential: Credential,
        reader: Reader,
        now: Timestamp,
        authority: Option<Arc<Authority>>,
    ) -> Session {
        Session(Arc::new(State {
            service: self.clone(),
            credential,
            reader,
            now,
            authority: OnceCell::new_with(authority),
            attempt: OnceLock::new(),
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

impl Session {
    pub fn partner(&self) -> &PartnerId {
        &self.0.credential.partner
    }

    pub async fn user_id(&self) -> Result<Id<User>> {
        Ok(self.authority().await?.user().clone())
    }

    /// The same caller after a write of theirs. What they hold is read again on first use, so that
    /// a stored write is never reported as failed.
    pub(super) fn after_write(&self, reader: Reader) -> Self {
        let service = self.service();
        let after = service.session(self.0.credential.clone(), reader, service.clock.now(), None);
        after.in_attempt_of(self)
    }

    /// A session is one request, so only the first call counts.
    pub(super) fn begin_attempt(&self, attempt: Attempt) {
        self.0.attempt.get_or_init(|| Arc::new(attempt));
    }

    pub(super) fn attempt(&self) -> Option<&Attempt> {
        self.0.attempt.get().map(AsRef::as_ref)
    }

    fn in_attempt_of(self, earlier: &Self) -> Self {
        if let Some(attempt) = earlier.0.attempt.get() {
            self.0.attempt.get_or_init(|| attempt.clone());
        }
        self
    }

    /// The same caller with today's rights, reading the partner as it was at `instant`.
    pub(crate) async fn as_of(&self, instant: Timestamp) -> Result<Self> {
        let authority = self.authority().await?.clone();
        let reader = reader_as_of(self.reader(), instant, self.now()).await?;
        if let Some(past) = retrospect(&reader, &authority).await? {
            past.require_some_audit()?;
        }
        let credential = self.0.credential.clone();
        Ok(self
            .service()
            .session(credential, reader, instant, Some(authority)))
    }

    pub(super) async fn authority(&self) -> Result<&Arc<Authority>> {
        let State {
            service,
            credential,
            reader,
            now,
            authority,
            ..
        } = &*self.0;
        if let Some(known) = authority.get() {
            return Ok(known);
        }
        let reread = || async {
            match service.identify(reader, credential, *now).await {
                Err(Error::Unauthenticated(_)) => Ok(Arc::new(Authority::nobody())),
                other => other.map(Arc::new),
            }
        };
        // Boxed, so that this rare path does not enlarge the future of every read.
        authority.get_or_try_init(reread).boxed().await
    }

    /// None after a write, until it is needed.
    pub(super) fn known_authority(&self) -> Option<&Authority> {
        self.0.authority.get().map(AsRef::as_ref)
    }

    /// The same caller at the same time, with another reader of the same moment.
    pub(super) fn reading(&self, reader: Reader) -> Self {
        let state = &*self.0;
        let (credential, authority) = (state.credential.clone(), state.authority.get().cloned());
        state
            .service
            .session(credential, reader, state.now, authority)
            .in_attempt_of(self)
    }

    /// The same session of the console, for a request that must not write whatever its page does.
    pub(crate) fn read_only(&self) -> Self {
        let state = &*self.0;
        let credential = state.credential.clone().read_only();
        let (reader, authority) = (state.reader.clone(), state.authority.get().cloned());
        state
            .service
            .session(credential, reader, state.now, authority)
    }

    /// An answer that has used this, the credential or the time is not kept: no write tells when it is stale.
    pub(super) fn service(&self) -> &Service {
        self.reader().lose_trail();
        &self.0.service
    }

    pub fn credential(&self) -> &Credential {
        self.reader().lose_trail();
        &self.0.credential
    }

    /// For the caller's limits.
    pub(crate) fn caller_id(&self) -> CallerId {
        self.0.credential.caller_id()
    }

    pub(super) fn reader(&self) -> &Reader {
        &self.0.reader
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.reader().lose_trail();
        self.0.now
    }

    /// The caller must call `lose_trail` if the time could change its answer.
    pub(super) fn now_unnoted(&self) -> Timestamp {
        self.0.now
    }

    /// One moment of the data, with the caller as they were at that moment.
    /// The past does not change, and needs no transaction.
    pub(super) async fn snapshot(&self) -> Result<(Reader, Arc<Authority>)> {
        if self.reader().then().is_some() {
            return Ok((self.reader().clone(), self.authority().await?.clone()));
        }
        let reader = self.service().store.snapshot(self.partner()).await?;
        let authority = caller(&reader, self.credential(), self.now()).await?;
        Ok((reader, Arc::new(authority)))
    }
}
