//! Writes an object's fields as JSON. async-graphql would allocate a future for every field and a
//! map for every object; here only the fields that are not [stored](super::stored) get a future.

use std::borrow::Cow;

use async_graphql::parser::types::{Field, Selection, SelectionSet};
use async_graphql::registry::Registry;
use async_graphql::{
    ContainerType, Context, ContextSelectionSet, OutputType, Positioned, ServerResult, Value,
};
use futures_util::FutureExt;
use futures_util::future::try_join_all;

use super::json;

/// A guess, which saves growing the buffer.
const BYTES_PER_FIELD: usize = 32;

/// An object that can be in a [`List`](super::List) or a [`Single`]. By default it has no stored fields.
pub trait JsonObject: ContainerType {
    fn is_stored(_name: &str) -> bool {
        false
    }

    /// Writes the value of the field in `ctx`, if it is a stored one.
    fn append_stored(&self, _json: &mut Vec<u8>, _ctx: &Context<'_>) -> bool {
        false
    }
}

/// An object outside a list that is written in this way. The schema knows it as a `T`.
pub struct Single<T>(pub T);

impl<T: JsonObject> OutputType for Single<T> {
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
        write(&self.0, ctx).await
    }
}

/// The field that `ctx` resolves.
pub fn current_field<'a>(ctx: &Context<'a>) -> &'a Field {
    &ctx.item.node
}

pub fn likely_size(ctx: &ContextSelectionSet<'_>) -> usize {
    2 + ctx.item.node.items.len() * BYTES_PER_FIELD
}

/// Whether every selected field is one that [`append`] can write by itself.
pub fn is_stored<T: JsonObject>(set: &SelectionSet) -> bool {
    fields(set).all(is_stored_field::<T>)
}

/// Resolves the fields that are not stored side by side, and then writes all in order.
pub async fn write<T: JsonObject>(
    object: &T,
    ctx: &ContextSelectionSet<'_>,
) -> ServerResult<Value> {
    let mut running = Vec::with_capacity(ctx.item.node.items.len());
    for field in fields(&ctx.item.node) {
        if !is_stored_field::<T>(field) {
            running.push(async move { object.resolve_field(&ctx.with_field(field)).await }.boxed());
        }
    }
    let resolved = try_join_all(running).await?;
    let written: usize = resolved.iter().flatten().map(json::finished_size).sum();
    let mut json = Vec::with_capacity(written + likely_size(ctx));
    append(&mut json, object, ctx, &resolved);
    Ok(json::finished(json))
}

/// `resolved` holds the values of the fields that are not stored, in order.
pub fn append<T: JsonObject>(
    json: &mut Vec<u8>,
    object: &T,
    ctx: &ContextSelectionSet<'_>,
    resolved: &[Option<Value>],
) {
    let mut resolved = resolved.iter();
    json.push(b'{');
    for (position, field) in fields(&ctx.item.node).enumerate() {
        json::append_key(json, position, &field.node.response_key().node);
        if field.node.name.node == "__typename" {
            json::append_serialized(json, &object.introspection_type_name());
        } else if !object.append_stored(json, &ctx.with_field(field)) {
            let value = resolved.next().and_then(Option::as_ref);
            json::append(json, value.unwrap_or(&Value::Null));
        }
    }
    json.push(b'}');
}

fn is_stored_field<T: JsonObject>(field: &Positioned<Field>) -> bool {
    let name = field.node.name.node.as_str();
    name == "__typename" || T::is_stored(name)
}

/// A flattened operation has no fragments on an object type.
fn fields(set: &SelectionSet) -> impl Iterator<Item = &Positioned<Field>> {
    set.items.iter().filter_map(as_field)
}

fn as_field(selection: &Positioned<Selection>) -> Option<&Positioned<Field>> {
    match &selection.node {
        Selection::Field(field) => Some(field),
        _ => None,
    }
}
