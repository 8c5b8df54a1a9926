//! The types of the GraphQL Cursor Connections specification. `model/paging.rs` has its rules.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::sync::Arc;

use async_graphql::{Context, Object, OutputType, SimpleObject, TypeName};
use futures_util::FutureExt;

use super::arguments::{ListArguments, lists_items};
use crate::access::Visible;
use crate::graphql::context::{Api, Node};
use crate::graphql::fast_path::{JsonObject, List, Single};
use crate::model::cursor::Position;
use crate::model::paging::{Edge, Slice};
use crate::model::{self, Entity, Kind, Result, Timestamp};
use crate::service::budget::BYTES_PER_VALUE;
use crate::service::{Criterion, Filter, NestedPage, Objects, Route};

/// Where a page starts and ends.
#[derive(SimpleObject)]
pub struct PageInfo {
    /// Whether more items follow. With `first` and `before`, only those before that cursor count.
    has_next_page: bool,
    /// Pass this as `after` to get them. Null on an empty page.
    end_cursor: Option<String>,
    /// Whether more items come before. With `last` and `after`, only those after that cursor count.
    has_previous_page: bool,
    /// Pass this as `before` to get them. Null on an empty page.
    start_cursor: Option<String>,
}

impl<T> From<&Slice<T>> for PageInfo {
    fn from(page: &Slice<T>) -> Self {
        Self {
            has_next_page: page.has_next,
            end_cursor: page.end.as_ref().map(Position::cursor),
            has_previous_page: page.has_previous,
            start_cursor: page.start.as_ref().map(Position::cursor),
        }
    }
}

type Stored = Edge<Visible<model::Object>>;

pub trait EdgeType: JsonObject + From<Stored> {
    type Node: Node + JsonObject;
}

/// Declares a type of edge for each type of node, with these fields beside `cursor` and `node`.
macro_rules! edge_type {
    ($(#[$doc:meta])* $edge:ident named $name:literal { $($more:tt)* }) => {
        pub struct $edge<N>(Stored, PhantomData<N>);

        impl<N> From<Stored> for $edge<N> {
            fn from(edge: Stored) -> Self {
                Self(edge, PhantomData)
            }
        }

        impl<N: OutputType> TypeName for $edge<N> {
            fn type_name() -> Cow<'static, str> {
                format!($name, N::type_name()).into()
            }
        }

        impl<N: Node + JsonObject> JsonObject for $edge<N> {}

        impl<N: Node + JsonObject> EdgeType for $edge<N> {
            type Node = N;
        }

        $(#[$doc])*
        #[Object(name_type)]
        impl<N: Node + JsonObject> $edge<N> {
            /// Its place in the list, for `after` or `before`. It stays good if the item goes.
            async fn cursor(&self, ctx: &Context<'_>) -> Result<String> {
                let cursor = self.0.position.cursor();
                Api(ctx).charge_for(0, cursor.len()).await?;
                Ok(cursor)
            }

            /// The item.
            async fn node(&self, ctx: &Context<'_>) -> Result<Single<N>> {
                Api(ctx).node(&self.0.item).await.map(Single)
            }

            $($more)*
        }
    };
}

edge_type!(
    /// One item of a list.
    ObjectEdge named "{}Edge" {}
);

edge_type!(
    /// One holder of a role.
    HolderEdge named "Role{}Edge" {
        /// From this instant the assignment grants nothing, but it stays listed.
        fn expires_at(&self) -> Option<Timestamp> {
            self.0.expires_at
        }
    }
);

pub struct ConnectionOf<E>(Arc<Objects>, PhantomData<E>);
pub type Connection<N> = ConnectionOf<ObjectEdge<N>>;
pub type HolderConnection<N> = ConnectionOf<HolderEdge<N>>;

impl<E: EdgeType> ConnectionOf<E> {
    pub const KIND: Kind = <E::Node as Node>::Entity::KIND;
}

impl<E> From<Objects> for ConnectionOf<E> {
    fn from(page: Objects) -> Self {
        Self(Arc::new(page), PhantomData)
    }
}

impl<E: OutputType> TypeName for ConnectionOf<E> {
    fn type_name() -> Cow<'static, str> {
        format!("{}Connection", E::type_name().trim_end_matches("Edge")).into()
    }
}

/// One page of a list.
#[Object(name_type)]
impl<E: EdgeType> ConnectionOf<E> {
    /// The items on this page.
    async fn nodes(&self, ctx: &Context<'_>) -> Result<List<E::Node>> {
        Api(ctx).nodes(&Vec::from_iter(self.0.items())).await
    }

    /// The same items, each with its cursor.
    async fn edges(&self, ctx: &Context<'_>) -> Result<List<E>> {
        Api(ctx).charge_for(self.0.edges.len(), 0).await?;
        Ok(self.0.edges.iter().cloned().map(E::from).collect())
    }

    /// Where this page starts and ends.
    async fn page_info(&self, ctx: &Context<'_>) -> Result<PageInfo> {
        let info = PageInfo::from(self.0.as_ref());
        let cursors = info.start_cursor.iter().chain(&info.end_cursor);
        Api(ctx)
            .charge_for(0, cursors.map(String::len).sum())
            .await?;
        Ok(info)
    }

    /// How many items are on all pages together.
    fn total_count(&self) -> u64 {
        self.0.total.unwrap_or_default()
    }

    /// Whether the caller's rights may leave items out. It never tells whether there are any.
    fn restricted(&self) -> bool {
        self.0.restricted
    }
}

impl Api<'_> {
    /// A list of `Query`.
    pub async fn list<N: Node, const COUNT: usize>(
        self,
        criteria: [Option<Criterion>; COUNT],
        list: ListArguments,
    ) -> Result<Connection<N>> {
        let filter = Filter::new(N::Entity::KIND, criteria.into_iter().flatten());
        Ok(self.filtered(filter, list).await?.into())
    }

    pub async fn filtered(self, mut filter: Filter, list: ListArguments) -> Result<Objects> {
        filter.criteria.extend(list.search.map(Criterion::Search));
        self.session()?.slice(filter, &list.paging).boxed().await
    }

    /// A list of an object. It is read together with the same list of its siblings.
    pub async fn nested<E>(
        self,
        route: Route,
        subject: Visible<model::Object>,
        ListArguments { search, paging }: ListArguments,
    ) -> Result<ConnectionOf<E>> {
        self.charge_for(1, 0).await?;
        let page = NestedPage {
            route,
            search,
            paging,
        };
        let page = self
            .loaders_of(&subject)?
            .nested_page(page, subject)
            .await?;
        // Items that are read only for `pageInfo` take memory too.
        if !lists_items(self.0) {
            self.charge_for(0, page.edges.len() * BYTES_PER_VALUE)
                .await?;
        }
        Ok(ConnectionOf(page, PhantomData))
    }
}
