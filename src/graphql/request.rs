use async_graphql::Variables;
use serde::Deserialize;

/// The parameters of GraphQL over HTTP, which are also those of a WebSocket `subscribe` message.
// async-graphql-axum's `GraphQLRequest` and `GraphQLBatchRequest` would break clients. They ignore
// `operationName` in a GET, refuse `"query": null`, and cannot say what is wrong with a body.
// `tests/it/endpoint/stock_types.rs` fails when that changes.
#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Request {
    pub query: Option<String>,
    pub operation_name: Option<String>,
    pub variables: Variables,
    pub extensions: Option<serde_json::Map<String, serde_json::Value>>,
}

impl Request {
    pub fn persisted_query(&self) -> Option<&serde_json::Value> {
        self.extensions.as_ref()?.get("persistedQuery")
    }
}
