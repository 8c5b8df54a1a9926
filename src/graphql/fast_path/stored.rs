//! A short cut for the fields that an object simply holds. Their resolvers are called directly and
//! write JSON, without a future and a copied value for each. A field that is not listed takes the
//! usual way, to the same result.

use async_graphql::{ContainerType, Context, ScalarType};

use super::{json, object};
use crate::model::{Id, Timestamp};

/// An object that can be in a [`List`](super::list::List) or a [`One`](object::One).
pub trait Item: ContainerType {
    const STORED_FIELDS: &[&str] = &[];

    /// Writes the value of the field in `ctx`, if it is a stored one.
    fn append_stored(&self, _json: &mut Vec<u8>, _ctx: &Context<'_>) -> bool {
        false
    }
}

/// Implements [`Item`] from the stored fields' names and their resolvers.
macro_rules! stored_fields {
    ($type:ty: $($name:literal => $resolver:ident,)*) => {
        impl $crate::graphql::stored::Item for $type {
            const STORED_FIELDS: &'static [&'static str] = &[$($name),*];

            fn append_stored(&self, json: &mut Vec<u8>, ctx: &async_graphql::Context<'_>) -> bool {
                use $crate::graphql::stored::Stored;
                match ctx.item.node.name.node.as_str() {
                    $($name => self.$resolver(ctx).append_to(json, ctx),)*
                    _ => return false,
                }
                true
            }
        }
    };
}
pub(super) use stored_fields;

/// What the resolver of a stored field returns.
pub trait Stored {
    fn append_to(&self, json: &mut Vec<u8>, ctx: &Context<'_>);
}

/// For an object that is part of another. All of its fields must be stored ones.
pub fn append_part(json: &mut Vec<u8>, part: &impl Item, ctx: &Context<'_>) {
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

impl Stored for Timestamp {
    fn append_to(&self, json: &mut Vec<u8>, _: &Context<'_>) {
        json::append(json, &self.to_value());
    }
}
