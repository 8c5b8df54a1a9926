//! A short cut for the fields that an object simply holds. Their resolvers are called directly and
//! write JSON, without a future and a copied value for each. Other fields take the usual way.

use async_graphql::{Context, ScalarType};

use super::json;
use super::object::{self, JsonObject};
use crate::model::{Id, Timestamp};

/// What the resolver of a stored field returns.
pub trait Stored {
    fn append_to(&self, json: &mut Vec<u8>, ctx: &Context<'_>);
}

/// For an object that is part of another. All of its fields must be stored ones.
pub fn append_part(json: &mut Vec<u8>, part: &impl JsonObject, ctx: &Context<'_>) {
    let ctx = ctx.with_selection_set(&ctx.item.node.selection_set);
    object::append(json, part, &ctx, &[]);
}

/// Types whose serde form is also their GraphQL form.
macro_rules! stored_as_serialized {
    ($($type:ty),*) => {$(
        impl Stored for $type {
            fn append_to(&self, json: &mut Vec<u8>, _: &Context<'_>) {
                json::append_serialized(json, self);
            }
        }
    )*};
}
stored_as_serialized!(bool, i32, Option<i32>, str, Option<&str>, Vec<&str>);

impl<T> Stored for Id<T> {
    fn append_to(&self, json: &mut Vec<u8>, ctx: &Context<'_>) {
        self.as_str().append_to(json, ctx);
    }
}

impl<T> Stored for Option<&Id<T>> {
    fn append_to(&self, json: &mut Vec<u8>, ctx: &Context<'_>) {
        self.map(Id::as_str).append_to(json, ctx);
    }
}

impl Stored for Option<Timestamp> {
    fn append_to(&self, json: &mut Vec<u8>, _: &Context<'_>) {
        json::append(json, &self.map(|it| it.to_value()).unwrap_or_default());
    }
}

impl Stored for Timestamp {
    fn append_to(&self, json: &mut Vec<u8>, _: &Context<'_>) {
        json::append(json, &self.to_value());
    }
}
