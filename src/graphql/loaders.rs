//! The dataloaders. Each gathers the keys that sibling resolvers ask for, and answers them in one
//! call to the service. They belong to one caller, and are replaced after each write.

use std::collections::HashMap;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::pin::pin;
use std::sync::{Arc, OnceLock};

use dataloader::BatchFn;
use dataloader::cached::Loader;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::batching::BatchScheduler;
use crate::access::Visible;
use crate::model::{AnyId, Kind, Object, Relation, Result};
use crate::service::{Entry, Holders, Session};

pub struct Loaders {
    session: Session,
    scheduler: Arc<BatchScheduler>,
    objects: [Lazy<ById>; Kind::ALL.len()],
    entries: [Lazy<Entries>; Relation::ALL.len()],
    held_roles: Lazy<HeldRoles>,
    holders: Lazy<HoldersOf>,
}

impl Loaders {
    pub fn new(session: Session, scheduler: Arc<BatchScheduler>) -> Self {
        Self {
            session,
            scheduler,
            objects: std::array::from_fn(|_| Lazy::new()),
            entries: std::array::from_fn(|_| Lazy::new()),
            held_roles: Lazy::new(),
            holders: Lazy::new(),
        }
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn object(&self, kind: Kind, id: AnyId) -> BoxFuture<'_, Result<Option<Visible<Object>>>> {
        self.objects[kind as usize]
            .load(self, ById(kind), id)
            .boxed()
    }

    pub fn entries(
        &self,
        relation: Relation,
        owner: Visible<Object>,
    ) -> BoxFuture<'_, Result<Arc<[Entry]>>> {
        let loader = &self.entries[relation as usize];
        loader.load(self, Entries(relation), Subject(owner)).boxed()
    }

    pub fn held_roles(
        &self,
        user: Visible<Object>,
    ) -> BoxFuture<'_, Result<Arc<[Visible<Object>]>>> {
        self.held_roles.load(self, HeldRoles, Subject(user)).boxed()
    }

    pub fn holders(&self, role: Visible<Object>) -> BoxFuture<'_, Result<Holders>> {
        self.holders.load(self, HoldersOf, Subject(role)).boxed()
    }
}

/// A question that the service answers for many keys at once, in their order.
trait Question: Copy {
    type Key: Clone + Debug + Eq + Hash;
    type Answer: Clone;

    /// Boxed, or every waiting resolver would reserve room for the whole query.
    fn ask<'a>(self, session: &'a Session, keys: &'a [Self::Key]) -> Answers<'a, Self>;
}

type Answers<'a, Q> = BoxFuture<'a, Result<Vec<<Q as Question>::Answer>>>;

#[derive(Clone, Copy)]
struct ById(Kind);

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

#[derive(Clone, Copy)]
struct Entries(Relation);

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

#[derive(Clone, Copy)]
struct HeldRoles;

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

#[derive(Clone, Copy)]
struct HoldersOf;

impl Question for HoldersOf {
    type Key = Subject;
    type Answer = Holders;

    fn ask<'a>(self, session: &'a Session, roles: &'a [Subject]) -> Answers<'a, Self> {
        Box::pin(async move { session.holders(&objects(roles)).await })
    }
}

/// A key that carries the proof that its object may be viewed.
#[derive(Clone)]
struct Subject(Visible<Object>);

/// Kept short, as the crate formats the key of every batch for an error that it might need.
impl Debug for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.id_text())
    }
}

impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        self.0.id_text() == other.0.id_text()
    }
}

impl Eq for Subject {}

impl Hash for Subject {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id_text().hash(state);
    }
}

fn objects(subjects: &[Subject]) -> Vec<Visible<Object>> {
    subjects.iter().map(|subject| subject.0.clone()).collect()
}

struct Batch<Q> {
    session: Session,
    scheduler: Arc<BatchScheduler>,
    question: Q,
}

impl<Q: Question> BatchFn<Q::Key, Result<Q::Answer>> for Batch<Q> {
    async fn load(&mut self, keys: &[Q::Key]) -> HashMap<Q::Key, Result<Q::Answer>> {
        let _in_flight = self.scheduler.batch();

        match self.question.ask(&self.session, keys).await {
            Ok(answers) => keys
                .iter()
                .cloned()
                .zip(answers.into_iter().map(Ok))
                .collect(),
            Err(error) => keys
                .iter()
                .map(|key| (key.clone(), Err(error.clone())))
                .collect(),
        }
    }
}

type LoaderFor<Q> = Loader<<Q as Question>::Key, Result<<Q as Question>::Answer>, Batch<Q>>;

/// A loader that is made when it is first used.
struct Lazy<Q: Question>(OnceLock<LoaderFor<Q>>);

impl<Q: Question> Lazy<Q> {
    fn new() -> Self {
        Self(OnceLock::new())
    }

    async fn load(&self, loaders: &Loaders, question: Q, key: Q::Key) -> Result<Q::Answer> {
        let loader = self.0.get_or_init(|| {
            let loader = Loader::new(Batch {
                session: loaders.session.clone(),
                scheduler: loaders.scheduler.clone(),
                question,
            });
            loader.with_max_batch_size(usize::MAX).with_yield_count(1)
        });
        // The resolver that runs a batch takes the others' keys with it if it is cancelled, as when
        // its sibling fails. A batch that completes answers every key, so this ends.
        loop {
            let mut load = pin!(loader.try_load(key.clone()));
            // The first poll hands the key in and stops at the crate's yield, or queues behind a
            // batch in flight. Either way, the load goes on with the next wave.
            let outcome = match load.as_mut().now_or_never() {
                Some(known) => known,
                None => {
                    loaders.scheduler.next().await;
                    load.await
                }
            };
            if let Ok(answer) = outcome {
                return answer;
            }
        }
    }
}
