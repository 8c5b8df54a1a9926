use std::sync::Arc;

use futures_util::StreamExt;
use futures_util::future::BoxFuture;

use super::context::RequestState;
use super::cost::size;
use super::fast_path;
use super::limits::QueryLimits;
use super::operation::{Operation, Preparer};
use super::reply::{Refusal, Reply};
use super::request::Request;
use super::schema::{self, Schema, SubgraphSdl};
use super::sdl::subgraph_sdl_with;
use crate::model::{Error, Result};
use crate::service::budget::Budgets;
use crate::service::{RoleEvent, Session};

const TOO_LARGE_ADVICE: &str = "ask for smaller pages or fewer nested lists";

/// Prepares and runs GraphQL operations.
pub struct Engine {
    schema: Schema,
    preparer: Arc<Preparer>,
    budgets: Budgets,
}

impl Engine {
    pub fn new(limits: QueryLimits) -> Result<Self> {
        Self::with_budgets(limits, Budgets::new(limits.max_answer_values), false)
    }

    /// For a server, whose GraphQL and REST answers draw on the same budgets.
    pub(crate) fn with_budgets(
        limits: QueryLimits,
        budgets: Budgets,
        relay_page_info: bool,
    ) -> Result<Self> {
        let subgraph = SubgraphSdl(Box::new(move || subgraph_sdl_with(relay_page_info)));
        Ok(Self {
            schema: schema::builder().data(subgraph).finish(),
            preparer: Arc::new(Preparer::new(limits)?),
            budgets,
        })
    }

    pub async fn prepare(&self, request: Request) -> Result<Operation, Refusal> {
        self.preparer.prepare(request).await
    }

    /// The operations of one batch share this, so each sees the writes of those before it.
    pub fn begin(&self, session: Session) -> Arc<RequestState> {
        let budget = self.budgets.open(session.caller_id(), TOO_LARGE_ADVICE);
        Arc::new(RequestState::new(session, budget))
    }

    /// Runs the only operation of a request, unless its answer has been kept.
    pub(crate) async fn answer(
        &self,
        session: Session,
        operation: Operation,
        request_id: &str,
    ) -> Reply {
        let Some(question) = operation.identity().and_then(|it| session.question(it)) else {
            let state = self.begin(session);
            return self.execute(&state, operation, request_id).await;
        };
        if let Some(data) = question.kept_answer() {
            return Reply::of_data(&data);
        }
        let recorder = question.recorder();
        let state = self.begin(recorder.clone());
        let reply = self.execute(&state, operation, request_id).await;
        Box::pin(question.keep(&recorder, || reply.data_to_keep())).await;
        reply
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
        let mut response = state.scheduler.run(execution).await;
        if stands_in {
            response.data = fast_path::unwrap_stand_in(response.data);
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
            .scheduler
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
