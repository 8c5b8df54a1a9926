//! The root of queries. async-graphql needs a copy of an operation for every request, and walks it
//! again, though it has been validated. So it is handed a stand-in with one field, and this
//! resolves the prepared operation in that field's place.

use std::borrow::Cow;
use std::sync::Arc;

use async_graphql::parser::types::{Field, OperationDefinition, Selection, SelectionSet};
use async_graphql::registry::Registry;
use async_graphql::resolver_utils::resolve_container;
use async_graphql::{
    ContainerType, Context, ContextSelectionSet, Name, ObjectType, OutputType, Pos, Positioned,
    ServerResult, Value,
};
use futures_util::FutureExt;

/// The query that a stand-in stands for. It goes into the request's data.
pub struct PreparedQuery(Arc<Positioned<OperationDefinition>>);

/// An operation with the same variables as `query`, and one field that the schema does not have.
pub fn stand_in(
    query: Arc<Positioned<OperationDefinition>>,
) -> (Positioned<OperationDefinition>, PreparedQuery) {
    let field = Field {
        alias: None,
        name: nowhere(Name::new("prepared")),
        arguments: Vec::new(),
        directives: Vec::new(),
        selection_set: nowhere(SelectionSet::default()),
    };
    let items = vec![nowhere(Selection::Field(nowhere(field)))];
    let stand_in = nowhere(OperationDefinition {
        ty: query.node.ty,
        variable_definitions: query.node.variable_definitions.clone(),
        directives: Vec::new(),
        selection_set: nowhere(SelectionSet { items }),
    });
    (stand_in, PreparedQuery(query))
}

fn nowhere<T>(node: T) -> Positioned<T> {
    Positioned::new(node, Pos::default())
}

#[derive(Default)]
pub struct Root<Q>(Q);

impl<Q: ObjectType> ContainerType for Root<Q> {
    async fn resolve_field(&self, ctx: &Context<'_>) -> ServerResult<Option<Value>> {
        let Some(PreparedQuery(query)) = ctx.data_opt::<PreparedQuery>() else {
            return self.0.resolve_field(ctx).boxed().await;
        };
        let mut ctx = ctx.with_selection_set(&query.node.selection_set);
        ctx.path_node = None;
        resolve_container(&ctx, &self.0).await.map(Some)
    }
}

/// The prepared operation's data, out of the stand-in's.
pub fn unwrap_stand_in(data: Value) -> Value {
    match data {
        Value::Object(fields) => fields.into_values().next().unwrap_or_default(),
        null => null,
    }
}

impl<Q: ObjectType> ObjectType for Root<Q> {}

impl<Q: ObjectType> OutputType for Root<Q> {
    fn type_name() -> Cow<'static, str> {
        Q::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Q::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        self.0.resolve(ctx, field).await
    }
}
