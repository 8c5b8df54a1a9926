//! Lists of objects, in place of `Vec`. With that, async-graphql cuts the path of an error inside
//! an item short at the item, and allocates a future for every field of every item.

use std::borrow::Cow;

use async_graphql::parser::types::Field;
use async_graphql::registry::Registry;
use async_graphql::{ContextSelectionSet, OutputType, Positioned, ServerResult, Value};
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, try_join_all};

use super::json;
use super::object::{self, JsonObject};

type Resolving<'a> = BoxFuture<'a, ServerResult<Value>>;

pub struct List<T>(pub Vec<T>);

/// A list whose items may be null, or fail one by one.
pub struct SparseList<T>(pub Vec<T>);

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<T: JsonObject> List<T> {
    /// For stored fields only, which never wait.
    fn at_once(&self, ctx: &ContextSelectionSet<'_>) -> Value {
        let mut json = Vec::with_capacity(2 + self.0.len() * object::likely_size(ctx));
        json::append_list(&mut json, &self.0, |json, item| {
            object::append(json, item, ctx, &[])
        });
        json::finished(json)
    }

    fn side_by_side<'a>(&'a self, ctx: &'a ContextSelectionSet<'_>) -> Resolving<'a> {
        let write = |(index, item)| {
            async move { object::write(item, &ctx.with_index(index)).await }.boxed()
        };
        join(self.0.iter().enumerate().map(write).collect())
    }
}

impl<T: JsonObject> OutputType for List<T> {
    fn type_name() -> Cow<'static, str> {
        Vec::<T>::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Vec::<T>::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        _: &Positioned<Field>,
    ) -> ServerResult<Value> {
        match object::is_stored::<T>(&ctx.item.node) {
            true => Ok(self.at_once(ctx)),
            false => self.side_by_side(ctx).await,
        }
    }
}

impl<T: OutputType> OutputType for SparseList<T> {
    fn type_name() -> Cow<'static, str> {
        Vec::<T>::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Vec::<T>::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        let mut running = Vec::with_capacity(self.0.len());
        for (index, item) in self.0.iter().enumerate() {
            running.push(async move { item.resolve(&ctx.with_index(index), field).await }.boxed());
        }
        join(running).await
    }
}

fn join(items: Vec<Resolving<'_>>) -> Resolving<'_> {
    async { try_join_all(items).await.map(Value::List) }.boxed()
}
