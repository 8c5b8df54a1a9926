//! The GraphQL schema and its execution, whatever the transport.
//!
//! A request is first [prepared](Engine::prepare): measured, validated and flattened. Only then does
//! async-graphql run it.

mod budget;
mod context;
mod json;
mod limits;
mod list;
mod loaders;
mod object;
mod operation;
mod reply;
mod request;
mod root;
mod schema;
mod sdl;
mod stored;
mod waves;

use std::sync::Arc;

use async_graphql::ValidationMode;
use futures_util::StreamExt;
use futures_util::future::BoxFuture;

pub use budget::Unsent;
pub use context::RequestState;
pub use limits::{MAX_INPUT_VALUES, QueryLimits};
pub use operation::Operation;
pub use reply::{Refusal, Reply};
pub use request::Request;
pub use sdl::{sdl, subgraph_sdl};

use crate::model::{Error, Result};
use crate::service::{RoleEvent, Session};
use budget::{Budgets, size};
use operation::Preparer;
use root::Root;
use schema::{Mutation, Subscription};

type Schema = async_graphql::Schema<Root, Mutation, Subscription>;

/// Prepares and runs GraphQL operations.
pub struct Engine {
    schema: Schema,
    preparer: Arc<Preparer>,
    budgets: Budgets,
}

impl Engine {
    pub fn new(limits: QueryLimits) -> Result<Self> {
        Ok(Self {
            schema: build(),
            preparer: Arc::new(Preparer::new(limits)?),
            budgets: Budgets::new(limits.max_answer_values),
        })
    }

    pub async fn prepare(&self, request: Request) -> Result<Operation, Refusal> {
        self.preparer.prepare(request).await
    }

    /// The operations of one batch share this, so each sees the writes of those before it.
    pub fn begin(&self, session: Session) -> Arc<RequestState> {
        let budget = self.budgets.open(session.credential().caller_id());
        Arc::new(RequestState::new(session, budget))
    }

    /// Runs a query or a mutation.
    pub fn execute<'a>(
        &'a self,
        state: &'a Arc<RequestState>,
        operation: Operation,
        request_id: &'a str,
    ) -> BoxFuture<'a, Reply> {
        Box::pin(self.run(state, operation, request_id))
    }

    async fn run(
        &self,
        state: &Arc<RequestState>,
        operation: Operation,
        request_id: &str,
    ) -> Reply {
        let writes = operation.is_mutation();
        let introspects = operation.introspects();
        if let Err(error) = state.budget.check() {
            return Reply::abandoned(error, request_id);
        }
        let stands_in = !writes && !introspects;
        let request = match stands_in {
            true => operation.into_stand_in(),
            false => operation.into_request(),
        };
        let execution = self.schema.execute(request.data(state.clone()));
        let mut response = state.waves.run(execution).await;
        if stands_in {
            response.data = root::unwrap(response.data);
        }
        // The library's own resolvers charge nothing, and a batch could repeat them.
        if introspects && let Err(error) = state.budget.spend(size(&response.data)).await {
            return Reply::abandoned(error, request_id);
        }
        finish(state, response, writes, request_id)
    }

    /// Runs a subscription for one event. None if the event is not one that it asks for.
    pub async fn deliver(
        &self,
        session: Session,
        operation: Operation,
        event: RoleEvent,
        request_id: &str,
    ) -> Option<Reply> {
        let state = self.begin(session);
        let request = operation.into_request().data(state.clone()).data(event);
        let response = state
            .waves
            .run(self.schema.execute_stream(request).next())
            .await?;
        Some(finish(&state, response, false, request_id))
    }
}

fn finish(
    state: &RequestState,
    response: async_graphql::Response,
    writes: bool,
    request_id: &str,
) -> Reply {
    let error = match state.budget.check() {
        Ok(()) => return Reply::executed(response, state.budget.unsent(), request_id),
        Err(error) if writes => {
            Error::LimitExceeded(format!("{error}. Writes that had run by then are stored"))
        }
        Err(error) => error,
    };
    Reply::abandoned(error, request_id)
}

fn build() -> Schema {
    Schema::build(Root::default(), Mutation::default(), Subscription)
        // An operation is validated and measured when it is prepared, once for each document.
        .validation_mode(ValidationMode::Fast)
        .limit_recursive_depth(usize::MAX)
        .finish()
}
