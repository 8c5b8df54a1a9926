use std::sync::Arc;

use async_graphql::parser::types::{
    DocumentOperations, OperationDefinition, OperationType, Selection,
};
use async_graphql::{Positioned, Variables};

use super::flatten::FlatOperation;
use crate::graphql::fast_path;

/// A valid operation with its variables, ready to run.
#[derive(Clone)]
pub struct Operation {
    pub(super) flat: Arc<FlatOperation>,
    pub(super) variables: Variables,
    /// The number of its document, if that always gives this operation.
    pub(super) document: Option<u64>,
}

impl Operation {
    pub fn is_mutation(&self) -> bool {
        self.flat.definition.node.ty == OperationType::Mutation
    }

    pub fn is_subscription(&self) -> bool {
        self.flat.definition.node.ty == OperationType::Subscription
    }

    /// What tells this query from all others. None if its answer is not to be kept.
    pub(in crate::graphql) fn identity(&self) -> Option<(u64, &Variables)> {
        let is_query = self.flat.definition.node.ty == OperationType::Query;
        let document = self.document.filter(|_| is_query && !self.introspects())?;
        Some((document, &self.variables))
    }

    pub(in crate::graphql) fn introspects(&self) -> bool {
        let roots = &self.flat.definition.node.selection_set.node.items;
        roots.iter().any(|root| {
            matches!(&root.node, Selection::Field(field) if matches!(field.node.name.node.as_str(), "__schema" | "__type"))
        })
    }

    pub(in crate::graphql) fn into_request(self) -> async_graphql::Request {
        request((*self.flat.definition).clone(), self.variables)
    }

    /// For a query that [`fast_path::Root`] can resolve: the library's own fields are not there.
    pub(in crate::graphql) fn into_stand_in(self) -> async_graphql::Request {
        let (stand_in, query) = fast_path::stand_in(self.flat.definition.clone());
        request(stand_in, self.variables).data(query)
    }
}

fn request(
    operation: Positioned<OperationDefinition>,
    variables: Variables,
) -> async_graphql::Request {
    let mut request = async_graphql::Request::new("").variables(variables);
    request.set_parsed_query(async_graphql::parser::types::ExecutableDocument {
        operations: DocumentOperations::Single(operation),
        fragments: Default::default(),
    });
    request
}
