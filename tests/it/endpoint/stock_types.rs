//! Why the endpoint has request and response types of its own. If one of these fails after an
//! upgrade, see whether async-graphql-axum's type can now take the place of ours.

use async_graphql::{Response, ServerError};
use async_graphql_axum::{GraphQLRequest, GraphQLResponse};
use axum::body::{Body, to_bytes};
use axum::extract::{FromRequest, Request};
use axum::response::IntoResponse;
use reqwest::Method;
use serde_json::{Value, json};

use super::post;
use crate::support::{Answer, App};

async fn stock(request: Request) -> Option<async_graphql::Request> {
    let request: Result<GraphQLRequest, _> = GraphQLRequest::from_request(request, &()).await;
    request.ok().map(GraphQLRequest::into_inner)
}

#[tokio::test]
async fn only_our_request_type_reads_the_operation_name_of_a_get() {
    let address =
        "/graphql?query=query+A%7Ba:__typename%7Dquery+B%7Bb:__typename%7D&operationName=B";
    let request = Request::get(address).body(Body::empty()).unwrap();
    assert_eq!(stock(request).await.unwrap().operation_name, None);

    let app = App::sample().await;
    let answer = Answer::of(app.admin().await.request(Method::GET, address)).await;
    assert_eq!(answer.data(), json!({"b": "Query"}));
}

#[tokio::test]
async fn only_our_request_type_takes_a_null_query() {
    let hash = json!({"version": 1, "sha256Hash": "0".repeat(64)});
    let body = json!({"query": null, "extensions": {"persistedQuery": hash}});
    let request = Request::post("/graphql").body(body.to_string().into());
    assert!(stock(request.unwrap()).await.is_none());

    let app = App::sample().await;
    let answer = Answer::of(post(&app.admin().await, body)).await;
    assert_eq!(answer.code(), "PERSISTED_QUERY_NOT_FOUND");
}

#[tokio::test]
async fn only_our_response_type_leaves_data_out_of_a_refusal() {
    let refusal = Response::from_errors(vec![ServerError::new("refused", None)]);
    let body = GraphQLResponse::from(refusal).into_response().into_body();
    let body: Value = serde_json::from_slice(&to_bytes(body, 1024).await.unwrap()).unwrap();
    assert_eq!(body.get("data"), Some(&Value::Null));

    let app = App::sample().await;
    let answer = app.admin().await.ask("{ nothing }").await;
    assert_eq!(answer.body.get("data"), None);
}
