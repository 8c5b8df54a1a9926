//! The dataloaders. Each gathers the keys that sibling resolvers ask for, and answers them in one
//! call to the service. They belong to one caller, and are replaced after each write.

use std::collections::HashMap;
use std::pin::pin;
use std::sync::{Arc, OnceLock};

use dataloader::BatchFn;
use dataloader::cached::Loader;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::batching::BatchScheduler;
use super::questions::{
    ById, Entries, HeldRoles, HoldersOf, NestedPages, Question, Subject, Suspensions, Verdicts,
};
use crate::access::Visible;
use crate::model::{AnyId, Kind, Object, Relation, Result, Suspension};
use crate::service::{Deed, Entry, Holders, NestedPage, Objects, Session};
use crate::spans;

pub struct Loaders {
    session: Session,
    scheduler: Arc<BatchScheduler>,
    objects: [Lazy<ById>; Kind::ALL.len()],
    entries: Lazy<Entries>,
    held_roles: Lazy<HeldRoles>,
    suspensions: Lazy<Suspensions>,
    holders: Lazy<HoldersOf>,
    nested_pages: Lazy<NestedPages>,
    verdicts: Lazy<Verdicts>,
}

impl Loaders {
    pub fn new(session: Session, scheduler: Arc<BatchScheduler>) -> Self {
        Self {
            session,
            scheduler,
            objects: std::array::from_fn(|_| Lazy::new()),
            entries: Lazy::new(),
            held_roles: Lazy::new(),
            suspensions: Lazy::new(),
            holders: Lazy::new(),
            nested_pages: Lazy::new(),
            verdicts: Lazy::new(),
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
        let load = self.entries.load(self, Entries, (relation, Subject(owner)));
        load.map(Result::flatten).boxed()
    }

    pub fn held_roles(
        &self,
        user: Visible<Object>,
    ) -> BoxFuture<'_, Result<Arc<[Visible<Object>]>>> {
        self.held_roles.load(self, HeldRoles, Subject(user)).boxed()
    }

    pub fn suspension(&self, user: Visible<Object>) -> BoxFuture<'_, Result<Option<Suspension>>> {
        self.suspensions
            .load(self, Suspensions, Subject(user))
            .boxed()
    }

    pub fn holders(&self, role: Visible<Object>) -> BoxFuture<'_, Result<Holders>> {
        self.holders.load(self, HoldersOf, Subject(role)).boxed()
    }

    pub fn nested_page(
        &self,
        page: NestedPage,
        subject: Visible<Object>,
    ) -> BoxFuture<'_, Result<Arc<Objects>>> {
        let key = (Arc::new(page), Subject(subject));
        self.nested_pages.load(self, NestedPages, key).boxed()
    }

    pub fn may(&self, deed: Deed, object: Object) -> BoxFuture<'_, Result<bool>> {
        self.verdicts
            .load(self, Verdicts, (deed, Subject(object)))
            .boxed()
    }
}

struct Batch<Q> {
    session: Session,
    scheduler: Arc<BatchScheduler>,
    question: Q,
}

impl<Q: Question> BatchFn<Q::Key, Result<Q::Answer>> for Batch<Q> {
    async fn load(&mut self, keys: &[Q::Key]) -> HashMap<Q::Key, Result<Q::Answer>> {
        let _in_flight = self.scheduler.batch();
        let span = spans::loader(|| format!("{:?}", self.question), keys.len());
        match spans::within(span, self.question.ask(&self.session, keys)).await {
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
