//! Responses in the form that the REST routes and the token route share.

use axum::body::Bytes;
use axum::http::header::{ALLOW, CACHE_CONTROL, CONTENT_TYPE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};

use super::status::{Rejection, respond};
use crate::rest::Failure;

/// Not 400, which the Python client retries seven times before it hides the message.
pub const INVALID: StatusCode = StatusCode::UNPROCESSABLE_ENTITY;

/// axum asks this of an extractor's rejection. Handlers catch it instead, to log it with the request's
/// id and put it in their own form.
impl IntoResponse for Rejection {
    fn into_response(self) -> Response {
        reject(&self, None)
    }
}

pub fn wrong_method(allowed: &str) -> Response {
    let message = format!("this route takes {allowed}");
    let rejection = Rejection::malformed(StatusCode::METHOD_NOT_ALLOWED, message);
    let mut response = reject(&rejection, None);
    if let Ok(allowed) = HeaderValue::from_str(allowed) {
        response.headers_mut().insert(ALLOW, allowed);
    }
    response
}

pub fn reject(rejection: &Rejection, oauth_name: Option<&'static str>) -> Response {
    let body = serde_json::to_vec(&Failure::new(&rejection.error, oauth_name));
    send(rejection.status, body.unwrap_or_default())
}

pub fn send(status: StatusCode, json: impl Into<Bytes>) -> Response {
    let json: Bytes = json.into();
    let empty = json.is_empty();
    let headers = [
        (CONTENT_TYPE, "application/json"),
        (CACHE_CONTROL, "no-store"),
    ];
    let mut response = respond(status, (headers, json));
    if empty {
        response.headers_mut().remove(CONTENT_TYPE);
    }
    response
}
