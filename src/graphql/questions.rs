//! What each dataloader asks the service.

use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use futures_util::future::BoxFuture;

use crate::access::Visible;
use crate::model::{AnyId, Kind, Object, Relation, Result};
use crate::service::{Deed, Entry, Holders, NestedPage, Objects, Session};

/// A question that the service answers for many keys at once, in their order.
pub trait Question: Copy + Debug {
    type Key: Clone + Debug + Eq + Hash;
    type Answer: Clone;

    /// Boxed, or every waiting resolver would reserve room for the whole query.
    fn ask<'a>(self, session: &'a Session, keys: &'a [Self::Key]) -> Answers<'a, Self>;
}

type Answers<'a, Q> = BoxFuture<'a, Result<Vec<<Q as Question>::Answer>>>;

#[derive(Clone, Copy, Debug)]
pub struct ById(pub Kind);

impl Question for ById {
    type Key = AnyId;
    type Answer = Option<Visible<Object>>;

    fn ask<'a>(self, session: &'a Session, ids: &'a [AnyId]) -> Answers<'a, Self> {
        Box::pin(async move {
            let mut found = session.objects(self.0, ids).await?;
            Ok(ids.iter().map(|id| found.remove(id)).collect())
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Entries(pub Relation);

impl Question for Entries {
    type Key = Subject;
    type Answer = Arc<[Entry]>;

    fn ask<'a>(self, session: &'a Session, owners: &'a [Subject]) -> Answers<'a, Self> {
        Box::pin(async move {
            let lists = session.entries(self.0, &objects(owners)).await?;
            Ok(lists.into_iter().map(Arc::from).collect())
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct HeldRoles;

impl Question for HeldRoles {
    type Key = Subject;
    type Answer = Arc<[Visible<Object>]>;

    fn ask<'a>(self, session: &'a Session, users: &'a [Subject]) -> Answers<'a, Self> {
        Box::pin(async move {
            let lists = session.held_roles(&objects(users)).await?;
            Ok(lists.into_iter().map(Arc::from).collect())
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct HoldersOf;

impl Question for HoldersOf {
    type Key = Subject;
    type Answer = Holders;

    fn ask<'a>(self, session: &'a Session, roles: &'a [Subject]) -> Answers<'a, Self> {
        Box::pin(async move { session.holders(&objects(roles)).await })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct NestedPages;

impl Question for NestedPages {
    type Key = (Arc<NestedPage>, Subject);
    type Answer = Arc<Objects>;

    fn ask<'a>(self, session: &'a Session, keys: &'a [Self::Key]) -> Answers<'a, Self> {
        Box::pin(async move {
            let (pages, subjects) = (keys.iter().map(|it| &*it.0), keys.iter().map(|it| &it.1.0));
            let found = session
                .nested_pages(&Vec::from_iter(pages.zip(subjects)))
                .await?;
            Ok(found.into_iter().map(Arc::new).collect())
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Verdicts;

impl Question for Verdicts {
    type Key = (Deed, Subject<Object>);
    type Answer = bool;

    fn ask<'a>(self, session: &'a Session, keys: &'a [Self::Key]) -> Answers<'a, Self> {
        let questions = Vec::from_iter(keys.iter().map(|(deed, subject)| (*deed, &subject.0)));
        Box::pin(async move { session.may(&questions).await })
    }
}

/// An object as a key. By default it carries the proof that it may be viewed.
#[derive(Clone)]
pub struct Subject<T = Visible<Object>>(pub T);

pub trait Identified {
    fn identity(&self) -> (Kind, &str, i32);
}

impl Identified for Object {
    fn identity(&self) -> (Kind, &str, i32) {
        (self.kind(), self.id_text(), 0)
    }
}

/// A request may meet an object again after a write. Its newer version must not be given the lists
/// that were loaded for the older one.
impl Identified for Visible<Object> {
    fn identity(&self) -> (Kind, &str, i32) {
        (self.kind(), self.id_text(), self.version())
    }
}

/// Kept short, as the crate formats the key of every batch for an error that it might need.
impl<T: Identified> Debug for Subject<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.identity().1)
    }
}

impl<T: Identified> PartialEq for Subject<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.identity() == other.0.identity()
    }
}

impl<T: Identified> Eq for Subject<T> {}

impl<T: Identified> Hash for Subject<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.identity().1.hash(state);
    }
}

fn objects(subjects: &[Subject]) -> Vec<Visible<Object>> {
    subjects.iter().map(|subject| subject.0.clone()).collect()
}
