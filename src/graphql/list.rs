//! Lists of objects, in place of `Vec`. With that, async-graphql cuts the path of an error inside
//! an item short at the item, and allocates a future for every field of every item.

use std::borrow::Cow;

use async_graphql::indexmap::IndexMap;
use async_graphql::parser::types::{Field, Selection, SelectionSet};
use async_graphql::registry::Registry;
use async_graphql::{
    ContainerType, Context, ContextSelectionSet, OutputType, Positioned, ServerResult, Value,
};
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, try_join_all};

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
        match plain_fields(&ctx.item.node) {
            Some(fields) => in_turn(&self.0, ctx, fields).boxed().await,
            None => side_by_side(&self.0, ctx, field).await,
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
        let mut object = IndexMap::with_capacity(ctx.item.node.items.len());
        // A flattened operation has no fragments on an object type.
        for selection in &ctx.item.node.items {
            if let Selection::Field(field) = &selection.node {
                let value = resolve_field(&self.0, &ctx.with_field(field)).await?;
                object.insert(field.node.response_key().node.clone(), value);
            }
        }
        Ok(Value::Object(object))
    }
}

/// The selected fields, if none of them can need a loader.
fn plain_fields(set: &SelectionSet) -> Option<Vec<&Positioned<Field>>> {
    let fields = set.items.iter().map(|selection| match &selection.node {
        Selection::Field(field) => {
            let is_leaf = field.node.selection_set.node.items.is_empty();
            (is_leaf || field.node.name.node == PLAIN_OBJECT).then_some(field)
        }
        _ => None,
    });
    fields.collect()
}

/// There are no keys to gather, so nothing is gained by running the items together.
async fn in_turn<T: ContainerType>(
    items: &[T],
    ctx: &ContextSelectionSet<'_>,
    fields: Vec<&Positioned<Field>>,
) -> ServerResult<Value> {
    // Copying a map is cheaper than hashing its keys again for each item.
    let keys = fields
        .iter()
        .map(|field| field.node.response_key().node.clone());
    let blank: IndexMap<_, _> = keys.map(|key| (key, Value::Null)).collect();
    let mut objects = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        let (ctx, mut object) = (ctx.with_index(index), blank.clone());
        for (field, value) in fields.iter().zip(object.values_mut()) {
            *value = resolve_field(item, &ctx.with_field(field)).await?;
        }
        objects.push(Value::Object(object));
    }
    Ok(Value::List(objects))
}

async fn resolve_field<T: ContainerType>(item: &T, ctx: &Context<'_>) -> ServerResult<Value> {
    match ctx.item.node.name.node.as_str() {
        "__typename" => Ok(item.introspection_type_name().into()),
        _ => Ok(item.resolve_field(ctx).await?.unwrap_or_default()),
    }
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
