//! Values that only the authorization code can construct.

use std::ops::Deref;
use std::sync::Arc;

use crate::model::{Actor, ApiKey, Change, Entity, Object, Source, Timestamp, Versions};

/// Proof that the caller may view a `T`.
#[derive(Clone, Debug)]
pub struct Visible<T>(T, State);

/// Which state of a stored object it is.
#[derive(Clone, Copy, Debug)]
enum State {
    Version(i32),
    AsOf(Timestamp),
}

impl<T> Visible<T> {
    /// No stored version is 0, so until [`Visible::at_version`] it matches no `expectedVersion`.
    pub(super) fn new(value: T) -> Self {
        Self(value, State::Version(0))
    }

    pub(crate) fn at_version(self, version: i32) -> Self {
        Self(self.0, State::Version(version))
    }

    pub(super) fn as_it_was(value: T, instant: Timestamp) -> Self {
        Self(value, State::AsOf(instant))
    }

    /// Of a stored object, as it is here. A past state has 0.
    pub(crate) fn version(&self) -> i32 {
        match self.1 {
            State::Version(version) => version,
            State::AsOf(_) => 0,
        }
    }

    /// None unless it is a past state.
    pub(crate) fn as_of(&self) -> Option<Timestamp> {
        match self.1 {
            State::Version(_) => None,
            State::AsOf(instant) => Some(instant),
        }
    }
}

impl<T> Deref for Visible<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl Visible<Object> {
    /// What an earlier write returned, for the user who made it and repeats it.
    pub(crate) fn to_its_writer(object: Object, version: i32) -> Self {
        Self::new(object).at_version(version)
    }

    pub fn downcast<T: Entity>(&self) -> Option<Visible<Arc<T>>> {
        T::of(&self.0).map(|it| Visible(it.clone(), self.1))
    }
}

impl<T: Entity> Visible<Arc<T>> {
    pub fn upcast(&self) -> Visible<Object> {
        Visible(T::wrap(self.0.clone()), self.1)
    }
}

/// Proof that the caller may manage one object, or create one in one tenant.
#[derive(Debug)]
pub struct Permitted(pub(super) ());

/// Proof that the caller holds all the access that a change hands on or takes away.
#[derive(Debug)]
pub struct Delegable(pub(super) ());

/// Changes that may be written.
#[derive(Debug)]
pub struct Approved {
    pub(super) changes: Vec<Change>,
    pub(super) actor: Option<Actor>,
    pub(super) source: Source,
    pub(super) versions: Versions,
    pub(super) by_provider: bool,
}

impl Approved {
    /// The command line holds the database's own credentials, so no role limits it.
    pub(crate) fn by_operator(source: Source, changes: Vec<Change>) -> Self {
        Self {
            changes,
            actor: None,
            source,
            versions: Versions::default(),
            by_provider: false,
        }
    }

    pub(crate) fn with_versions(self, versions: Versions) -> Self {
        Self { versions, ..self }
    }

    pub(crate) fn is_by_provider(&self) -> bool {
        self.by_provider
    }

    pub(crate) fn versions(&self) -> &Versions {
        &self.versions
    }

    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Those that have an effect. What follows a client's deletion is the history of the next client
    /// with its id, so its provisioning keys go before it.
    pub(crate) fn in_log_order(&self) -> Vec<&Change> {
        let mut changes = Vec::from_iter(self.changes.iter().filter(|it| it.has_effect()));
        changes.sort_by_key(|change| {
            let key = ApiKey::of(change.object()).filter(|_| change.after().is_none());
            key.is_none_or(|it| it.provisions().is_none())
        });
        changes
    }

    pub fn actor(&self) -> Option<&Actor> {
        self.actor.as_ref()
    }

    pub fn source(&self) -> Source {
        self.source
    }

    /// The object that the write is about. Its writer sees it even if the write ends their view.
    pub fn subject(&self) -> Option<Visible<Object>> {
        let object = self.changes.first()?.object();
        Some(Visible::new(object.clone()).at_version(self.versions.of(object)))
    }
}
