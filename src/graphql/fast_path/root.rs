//! The root of queries. async-graphql needs a copy of an operation for every request, and walks it
//! again, though it has been validated. So it is handed a stand-in with one field, and this
//! resolves the prepared operation in that field's place.

use std::borrow::Cow;

use async_graphql::parser::types::Field;
use async_graphql::registry::Registry;
use async_graphql::resolver_utils::resolve_container;
use async_graphql::{
    ContainerType, Context, ContextSelectionSet, ObjectType, OutputType, Positioned, ServerResult,
    Value,
};
use futures_util::FutureExt;

use super::operation::StoodInFor;
use super::schema::Query;

#[derive(Default)]
pub struct Root(Query);

impl ContainerType for Root {
    async fn resolve_field(&self, ctx: &Context<'_>) -> ServerResult<Option<Value>> {
        let Some(operation) = ctx.data_opt::<StoodInFor>() else {
            return self.0.resolve_field(ctx).boxed().await;
        };
        let mut ctx = ctx.with_selection_set(operation.selection_set());
        ctx.path_node = None;
        resolve_container(&ctx, &self.0).await.map(Some)
    }
}

/// The prepared operation's data, out of the stand-in's.
pub fn unwrap(data: Value) -> Value {
    match data {
        Value::Object(fields) => fields.into_values().next().unwrap_or_default(),
        null => null,
    }
}

impl ObjectType for Root {}

impl OutputType for Root {
    fn type_name() -> Cow<'static, str> {
        Query::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Query::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        self.0.resolve(ctx, field).await
    }
}
