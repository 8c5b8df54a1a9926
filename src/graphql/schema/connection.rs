use std::borrow::Cow;
use std::marker::PhantomData;

use async_graphql::{Context, Object, OutputType, SimpleObject, TypeName};

use crate::graphql::context::{Api, Node};
use crate::graphql::fast_path::{JsonObject, List};
use crate::model::{Entity, Page, PageRequest, Result};
use crate::service::{Criterion, Disclosed};

/// Where a page ends.
#[derive(SimpleObject)]
pub struct PageInfo {
    /// Whether more items follow.
    has_next_page: bool,
    /// Pass this as `after` to get them. Null on an empty page.
    end_cursor: Option<String>,
}

impl<T> From<&Page<T>> for PageInfo {
    fn from(page: &Page<T>) -> Self {
        Self {
            has_next_page: page.has_next,
            end_cursor: page.end_cursor.clone(),
        }
    }
}

pub struct Connection<N>(Disclosed, PhantomData<N>);

impl<N> From<Disclosed> for Connection<N> {
    fn from(page: Disclosed) -> Self {
        Self(page, PhantomData)
    }
}

impl<N: OutputType> TypeName for Connection<N> {
    fn type_name() -> Cow<'static, str> {
        format!("{}Connection", N::type_name()).into()
    }
}

/// One page of a list that is ordered by id.
#[Object(name_type)]
impl<N: Node + JsonObject> Connection<N> {
    /// The items on this page.
    async fn nodes(&self, ctx: &Context<'_>) -> Result<List<N>> {
        Api(ctx)
            .nodes(&Vec::from_iter(&self.0.listing.page.items))
            .await
    }

    /// Where this page ends.
    fn page_info(&self) -> PageInfo {
        (&self.0.listing.page).into()
    }

    /// How many items are on all pages together.
    fn total_count(&self) -> u64 {
        self.0.listing.total.unwrap_or_default()
    }

    /// Whether the caller's rights may leave items out. It never tells whether there are any.
    fn restricted(&self) -> bool {
        self.0.restricted
    }
}

impl Api<'_> {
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
}
