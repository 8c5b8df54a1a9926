//! Lists of objects, in place of `Vec`. With that, async-graphql cuts the path of an error inside
//! an item short at the item, and allocates a future for every field of every item.

use std::borrow::Cow;

use async_graphql::parser::types::{Field, Selection, SelectionSet};
use async_graphql::registry::Registry;
use async_graphql::{
    ContainerType, ContextSelectionSet, OutputType, Positioned, ServerResult, Value,
};
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, try_join_all};

use super::json;
use crate::model::Error;

/// A guess, which saves growing the buffer.
const BYTES_PER_FIELD: usize = 40;
/// The only field with a selection whose resolver never waits for a loader.
const PLAIN_OBJECT: &str = "generalInfo";

pub struct List<T>(Vec<T>);

/// A list whose items may be null, or fail one by one.
pub struct SparseList<T>(pub Vec<T>);

/// An object that has only scalar fields.
pub struct Plain<T>(pub T);

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<T: ContainerType> OutputType for List<T> {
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
        match is_plain(&ctx.item.node) {
            true => in_turn(&self.0, ctx).boxed().await,
            false => side_by_side(&self.0, ctx, field).await,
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
        side_by_side(&self.0, ctx, field).await
    }
}

impl<T: ContainerType> OutputType for Plain<T> {
    fn type_name() -> Cow<'static, str> {
        T::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        T::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        _: &Positioned<Field>,
    ) -> ServerResult<Value> {
        let mut json = Vec::with_capacity(2 + ctx.item.node.items.len() * BYTES_PER_FIELD);
        append_object(&mut json, &self.0, ctx).await?;
        Ok(json::finished(json))
    }
}

/// Whether none of the selected fields can need a loader.
fn is_plain(set: &SelectionSet) -> bool {
    set.items.iter().all(|selection| match &selection.node {
        Selection::Field(field) => {
            field.node.selection_set.node.items.is_empty() || field.node.name.node == PLAIN_OBJECT
        }
        _ => false,
    })
}

/// There are no keys to gather, so nothing is gained by running the items together.
async fn in_turn<T: ContainerType>(
    items: &[T],
    ctx: &ContextSelectionSet<'_>,
) -> ServerResult<Value> {
    let mut json =
        Vec::with_capacity(2 + items.len() * ctx.item.node.items.len() * BYTES_PER_FIELD);
    json.push(b'[');
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            json.push(b',');
        }
        append_object(&mut json, item, &ctx.with_index(index)).await?;
    }
    json.push(b']');
    Ok(json::finished(json))
}

async fn append_object<T: ContainerType>(
    json: &mut Vec<u8>,
    item: &T,
    ctx: &ContextSelectionSet<'_>,
) -> ServerResult<()> {
    json.push(b'{');
    for (position, selection) in ctx.item.node.items.iter().enumerate() {
        // A flattened operation has no fragments on an object type.
        let Selection::Field(field) = &selection.node else {
            continue;
        };
        let value = match field.node.name.node.as_str() {
            "__typename" => item.introspection_type_name().into(),
            _ => item
                .resolve_field(&ctx.with_field(field))
                .await?
                .unwrap_or_default(),
        };
        // A GraphQL name needs no escaping.
        json.extend_from_slice(if position > 0 { b",\"" } else { b"\"" });
        json.extend_from_slice(field.node.response_key().node.as_bytes());
        json.extend_from_slice(b"\":");
        json::append(json, &value).map_err(|why| {
            async_graphql::Error::from(Error::from(why)).into_server_error(field.pos)
        })?;
    }
    json.push(b'}');
    Ok(())
}

fn side_by_side<'a, T: OutputType>(
    items: &'a [T],
    ctx: &'a ContextSelectionSet<'_>,
    field: &'a Positioned<Field>,
) -> BoxFuture<'a, ServerResult<Value>> {
    let mut running = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        running.push(async move { item.resolve(&ctx.with_index(index), field).await }.boxed());
    }
    join(running)
}

fn join(items: Vec<BoxFuture<'_, ServerResult<Value>>>) -> BoxFuture<'_, ServerResult<Value>> {
    async { try_join_all(items).await.map(Value::List) }.boxed()
}
