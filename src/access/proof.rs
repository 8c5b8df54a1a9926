//! Values that only the authorization code can construct.

use std::ops::Deref;
use std::sync::Arc;

use crate::model::{Actor, Change, Entity, Object, Source};

/// Proof that the caller may view a `T`.
#[derive(Clone, Debug)]
pub struct Visible<T>(pub(super) T);

impl<T> Deref for Visible<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl Visible<Object> {
    pub fn downcast<T: Entity>(&self) -> Option<Visible<Arc<T>>> {
        T::of(&self.0).cloned().map(Visible)
    }
}

impl<T: Entity> Visible<Arc<T>> {
    pub fn upcast(&self) -> Visible<Object> {
        Visible(T::wrap(self.0.clone()))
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
}

impl Approved {
    /// The command line holds the database's own credentials, so no role limits it.
    pub(crate) fn by_operator(source: Source, changes: Vec<Change>) -> Self {
        Self {
            changes,
            actor: None,
            source,
        }
    }

    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    pub fn actor(&self) -> Option<&Actor> {
        self.actor.as_ref()
    }

    pub fn source(&self) -> Source {
        self.source
    }

    /// The object that the write is about. Its writer sees it even if the write ends their view.
    pub fn subject(&self) -> Option<Visible<Object>> {
        self.changes
            .first()
            .map(|change| Visible(change.object().clone()))
    }
}
