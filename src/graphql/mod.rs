//! The GraphQL schema and its execution, whatever the transport.

mod budget;
mod context;
mod errors;
mod loaders;
mod schema;

use std::sync::Arc;

use async_graphql::{EmptySubscription, Request, Response, SDLExportOptions};

pub use errors::error_response;

use crate::service::Session;
use context::RequestState;
use schema::{Mutation, Query};

type Schema = async_graphql::Schema<Query, Mutation, EmptySubscription>;

/// Runs GraphQL requests. Clones share it.
#[derive(Clone)]
pub struct Engine {
    schema: Schema,
    budgets: budget::Budgets,
}

impl Default for Engine {
    fn default() -> Self {
        Self {
            schema: build(),
            budgets: budget::Budgets::new(500_000),
        }
    }
}

impl Engine {
    pub async fn execute(&self, session: Session, request: Request, request_id: &str) -> Response {
        let request = request.data(Arc::new(RequestState::new(session, self.budgets.open())));
        // Tokio's fairness budget would interrupt resolvers while they gather keys, and split batches.
        let mut response = tokio::task::unconstrained(self.schema.execute(request)).await;
        errors::classify(&mut response, request_id);
        response
    }
}

/// The text of `schema.graphql`.
pub fn sdl() -> String {
    let options = SDLExportOptions::new()
        .prefer_single_line_descriptions()
        .use_space_ident();
    build().sdl_with_options(options.indent_width(2))
}

fn build() -> Schema {
    Schema::build(Query::default(), Mutation::default(), EmptySubscription).finish()
}
