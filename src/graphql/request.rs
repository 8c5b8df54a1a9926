use async_graphql::Variables;
use serde::Deserialize;

/// The parameters of GraphQL over HTTP, which are also those of a WebSocket `subscribe` message.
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
