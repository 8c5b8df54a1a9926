//! What resolvers need of a request, and the few ways in which they reach the service.

use std::sync::Arc;

use async_graphql::Context;
use futures_util::future::BoxFuture;
use parking_lot::RwLock;

use super::budget::{Budget, cost};
use super::list::List;
use super::loaders::Loaders;
use super::object::One;
use super::schema::Connection;
use super::waves::Waves;
use crate::access::Visible;
use crate::model::{AnyId, Entity, Error, Id, Kind, Object, PageRequest, Relation, Result};
use crate::service::{Command, Criterion, Disclosed, Session, Written};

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

/// Declares a [`Node`] for the model type of the same name.
macro_rules! node {
    ($name:ident) => {
        pub struct $name($crate::access::Visible<std::sync::Arc<$crate::model::$name>>);

        impl $crate::graphql::context::Node for $name {
            type Entity = $crate::model::$name;

            fn new(entity: $crate::access::Visible<std::sync::Arc<Self::Entity>>) -> Self {
                Self(entity)
            }
        }
    };
}
pub(super) use node;

/// An object that was looked up by id. The option is outside, because async-graphql would otherwise
/// answer an error by making the parent null rather than the field.
pub type Found<N> = Option<Result<One<N>>>;

/// What the resolvers of one request share.
pub struct RequestState {
    loaders: RwLock<Arc<Loaders>>,
    pub(super) budget: Budget,
    pub(super) waves: Arc<Waves>,
    heavy_reads: tokio::sync::Mutex<()>,
}

impl RequestState {
    pub(super) fn new(session: Session, budget: Budget) -> Self {
        let waves = Arc::<Waves>::default();
        Self {
            budget,
            heavy_reads: tokio::sync::Mutex::new(()),
            loaders: RwLock::new(Arc::new(Loaders::new(session, waves.clone()))),
            waves,
        }
    }

    /// From here on, nothing that was loaded before is used.
    fn renew(&self, session: Session) {
        *self.loaders.write() = Arc::new(Loaders::new(session, self.waves.clone()));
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

    pub async fn find<N: Node>(self, id: Id<N::Entity>) -> Found<N> {
        let find = async {
            let object = self.loaders()?.object(N::Entity::KIND, id.cast()).await?;
            match object {
                Some(object) => self.node(&object).await.map(One).map(Some),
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
        let entries = self.loaders()?.entries(relation, owner).await?;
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

    pub async fn charge(self, objects: &[&Visible<Object>]) -> Result<()> {
        let text = objects.iter().map(|object| object.text_size()).sum();
        self.charge_for(objects.len(), text).await
    }

    /// Counts `items` results of this field, holding `text` bytes, towards the answer's size.
    pub async fn charge_for(self, items: usize, text: usize) -> Result<()> {
        self.state()?
            .budget
            .spend(cost(&self.0.item.node, items, text))
            .await
    }

    pub async fn list<N: Node, const COUNT: usize>(
        self,
        criteria: [Option<Criterion>; COUNT],
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<N>> {
        let page = PageRequest::new(first, after.as_deref())?;
        let criteria = criteria.into_iter().flatten().collect();
        Ok(self.listing(N::Entity::KIND, criteria, page).await?.into())
    }

    /// Not generic, so that it is compiled once rather than for each kind.
    fn listing(
        self,
        kind: Kind,
        criteria: Vec<Criterion>,
        page: PageRequest,
    ) -> BoxFuture<'a, Result<Disclosed>> {
        Box::pin(async move {
            let session = self.session()?;
            let restricted = session.restricts_list(kind, &criteria).await?;
            let listing = session.list(kind, criteria, &page, self.wants_total());
            Ok(Disclosed {
                listing: listing.await?,
                restricted,
            })
        })
    }

    /// For a read that holds a connection or much memory: aliases of it take turns.
    pub async fn heavy<T>(self, read: BoxFuture<'_, Result<T>>) -> Result<T> {
        let state = self.state()?;
        let _turn = state.heavy_reads.lock().await;
        state.budget.check()?;
        read.await
    }

    pub fn wants_total(self) -> bool {
        self.0.look_ahead().field("totalCount").exists()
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
        let written = self.writer()?.write(command).await?;
        self.state()?.renew(written.session);
        Ok(id.cast())
    }
}
