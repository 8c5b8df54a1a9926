//! What resolvers need of a request, and the few ways in which they reach the service.

use std::sync::Arc;

use async_graphql::Context;
use futures_util::future::BoxFuture;
use parking_lot::RwLock;

use super::batching::BatchScheduler;
use super::cost::cost;
use super::fast_path::{List, Single, current_field};
use super::loaders::Loaders;
use crate::access::Visible;
use crate::model::{AnyId, Entity, Error, Id, Map, Object, PartnerId, Relation, Result, Timestamp};
use crate::service::budget::Budget;
use crate::service::{Command, Session, Written};

/// A GraphQL type that presents one kind of stored object.
pub trait Node: Sized {
    type Entity: Entity;

    fn new(entity: Visible<Arc<Self::Entity>>) -> Self;

    fn of(object: &Visible<Object>) -> Result<Self> {
        let entity = object
            .downcast()
            .ok_or_else(|| Error::internal("an object of another kind"))?;
        Ok(Self::new(entity))
    }
}

/// An object that was looked up by id. The option is outside, because async-graphql would otherwise
/// answer an error by making the parent null rather than the field.
pub type Found<N> = Option<Result<Single<N>>>;

/// What the resolvers of one request share.
pub struct RequestState {
    loaders: RwLock<Arc<Loaders>>,
    /// For each instant that the request has asked about.
    past_loaders: RwLock<Map<Timestamp, Arc<Loaders>>>,
    pub(super) partner: PartnerId,
    pub(super) budget: Budget,
    pub(super) scheduler: Arc<BatchScheduler>,
    heavy_reads: tokio::sync::Mutex<()>,
}

impl RequestState {
    pub(super) fn new(session: Session, budget: Budget) -> Self {
        let scheduler = Arc::<BatchScheduler>::default();
        Self {
            partner: session.partner().clone(),
            budget,
            past_loaders: RwLock::default(),
            heavy_reads: tokio::sync::Mutex::new(()),
            loaders: RwLock::new(Arc::new(Loaders::new(session, scheduler.clone()))),
            scheduler,
        }
    }

    /// From here on, nothing that was loaded before is used.
    fn renew(&self, session: Session) {
        *self.loaders.write() = Arc::new(Loaders::new(session, self.scheduler.clone()));
    }
}

/// The resolvers' side of a request.
#[derive(Clone, Copy)]
pub struct Api<'a>(pub &'a Context<'a>);

impl<'a> Api<'a> {
    pub fn state(self) -> Result<&'a RequestState> {
        let state = self.0.data_opt::<Arc<RequestState>>();
        state
            .map(AsRef::as_ref)
            .ok_or_else(|| Error::internal("a request without a caller"))
    }

    pub fn loaders(self) -> Result<Arc<Loaders>> {
        Ok(self.state()?.loaders.read().clone())
    }

    pub fn session(self) -> Result<Session> {
        Ok(self.loaders()?.session().clone())
    }

    /// The caller, reading the partner as it was `at` an instant, or else as it is.
    pub async fn session_at(self, at: Option<Timestamp>) -> Result<Session> {
        let (state, today) = (self.state()?, self.session()?);
        let Some(instant) = at else {
            return Ok(today);
        };
        if let Some(known) = state.past_loaders.read().get(&instant) {
            return Ok(known.session().clone());
        }
        let session = Box::pin(today.as_of(instant)).await?;
        let loaders = || Arc::new(Loaders::new(session, state.scheduler.clone()));
        let mut known = state.past_loaders.write();
        Ok(known
            .entry(instant)
            .or_insert_with(loaders)
            .session()
            .clone())
    }

    /// The relations of a past object are read as they were then.
    pub fn loaders_of<T>(self, object: &Visible<T>) -> Result<Arc<Loaders>> {
        self.loaders_at(object.as_of())
    }

    fn loaders_at(self, at: Option<Timestamp>) -> Result<Arc<Loaders>> {
        let Some(instant) = at else {
            return self.loaders();
        };
        let loaders = self.state()?.past_loaders.read().get(&instant).cloned();
        loaders.ok_or_else(|| Error::internal("a past object without its session"))
    }

    pub async fn find<N: Node>(self, id: Id<N::Entity>) -> Found<N> {
        self.find_at(None, id).await
    }

    pub async fn find_at<N: Node>(self, at: Option<Timestamp>, id: Id<N::Entity>) -> Found<N> {
        let find = async {
            let object = self
                .loaders_at(at)?
                .object(N::Entity::KIND, id.cast())
                .await?;
            match object {
                Some(object) => self.node(&object).await.map(Single).map(Some),
                None => Ok(None),
            }
        };
        find.await.transpose()
    }

    pub async fn linked<N: Node>(
        self,
        relation: Relation,
        owner: Visible<Object>,
    ) -> Result<List<N>> {
        let entries = self.loaders_of(&owner)?.entries(relation, owner).await?;
        self.nodes(&Vec::from_iter(entries.iter().map(|entry| &entry.target)))
            .await
    }

    pub async fn nodes<N: Node>(self, objects: &[&Visible<Object>]) -> Result<List<N>> {
        self.charge(objects).await?;
        let mut nodes = Vec::with_capacity(objects.len());
        for object in objects {
            nodes.push(N::of(object)?);
        }
        Ok(List(nodes))
    }

    pub async fn node<N: Node>(self, object: &Visible<Object>) -> Result<N> {
        self.charge(&[object]).await?;
        N::of(object)
    }

    pub async fn optional<N: Node>(self, object: Option<&Visible<Object>>) -> Found<N> {
        Some(self.node(object?).await.map(Single))
    }

    pub async fn charge(self, objects: &[&Visible<Object>]) -> Result<()> {
        let text = objects.iter().map(|object| object.text_size()).sum();
        self.charge_for(objects.len(), text).await
    }

    /// Counts `items` results of this field, holding `text` bytes, towards the answer's size.
    pub async fn charge_for(self, items: usize, text: usize) -> Result<()> {
        self.state()?
            .budget
            .spend(cost(current_field(self.0), items, text))
            .await
    }

    /// For a read that holds a connection or much memory: aliases of it take turns.
    pub async fn one_at_a_time<T>(self, read: BoxFuture<'_, Result<T>>) -> Result<T> {
        let state = self.state()?;
        let _turn = state.heavy_reads.lock().await;
        state.budget.check()?;
        read.await
    }

    /// The session, unless the answer is already too large to tell the caller of another write.
    pub fn writer(self) -> Result<Session> {
        self.state()?.budget.check()?;
        self.session()
    }

    pub async fn write<N: Node>(self, command: Command) -> Result<N> {
        let written = self.writer()?.write(command).await?;
        self.written(written).await
    }

    pub async fn written<N: Node>(self, written: Written) -> Result<N> {
        self.state()?.renew(written.session);
        self.node(&written.object).await
    }

    pub async fn delete<T: Entity>(
        self,
        id: Id<T>,
        expected_version: Option<i32>,
    ) -> Result<AnyId> {
        let command = Command::delete(id.clone()).expecting(expected_version);
        self.write_unseen(command).await?;
        Ok(id.cast())
    }

    /// For a write whose answer shows no object.
    pub async fn write_unseen(self, command: Command) -> Result<()> {
        let written = self.writer()?.write(command).await?;
        self.state()?.renew(written.session);
        Ok(())
    }
}
