//! What each dataloader asks the service.

use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use futures_util::future::BoxFuture;

use crate::access::Visible;
use crate::model::{AnyId, Error, Kind, Map, Object, Relation, Result, Suspension};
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
pub struct Entries;

impl Question for Entries {
    type Key = (Relation, Subject);
    /// One relation may fail without the others.
    type Answer = Result<Arc<[Entry]>>;

    fn ask<'a>(self, session: &'a Session, keys: &'a [Self::Key]) -> Answers<'a, Self> {
        Box::pin(async move {
            let mut owners: [Vec<_>; Relation::ALL.len()] = Default::default();
            for (relation, owner) in keys {
                owners[*relation as usize].push(owner.0.clone());
            }
            let wanted = Relation::ALL.into_iter().zip(owners);
            let wanted = Vec::from_iter(wanted.filter(|(_, owners)| !owners.is_empty()));
            let mut lists = Map::default();
            for ((relation, _), found) in wanted.iter().zip(session.entries_of_each(&wanted).await?)
            {
                lists.insert(*relation, found.map(Vec::into_iter));
            }
            let next = |(relation, _): &Self::Key| match lists.get_mut(relation)? {
                Ok(lists) => lists.next().map(|list| Ok(list.into())),
                Err(error) => Some(Err(error.clone())),
            };
            let answers: Option<_> = keys.iter().map(next).collect();
            answers.ok_or_else(|| Error::internal("a list was not read"))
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
pub struct Suspensions;

impl Question for Suspensions {
    type Key = Subject;
    type Answer = Option<Suspension>;

    fn ask<'a>(self, session: &'a Session, users: &'a [Subject]) -> Answers<'a, Self> {
        Box::pin(async move { session.suspensions(&objects(users)).await })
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
