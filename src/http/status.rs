//! Errors that end a request before any operation runs, with their HTTP status.

use axum::http::header::{RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::model::{Code, Error, Fault, Path};

pub struct Rejection {
    pub status: StatusCode,
    pub error: Error,
}

impl Rejection {
    /// The request is not well-formed.
    pub fn malformed(status: StatusCode, message: impl Into<String>) -> Self {
        let error = Error::violation(Path::default(), Fault::Invalid, message);
        Self { status, error }
    }

    pub fn too_large(message: String) -> Self {
        Self {
            status: StatusCode::PAYLOAD_TOO_LARGE,
            error: Error::LimitExceeded(message),
        }
    }
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        let status = match (&error, error.code()) {
            (Error::Busy(_), _) => StatusCode::TOO_MANY_REQUESTS,
            (_, Code::Unauthenticated) => StatusCode::UNAUTHORIZED,
            (_, Code::Forbidden) => StatusCode::FORBIDDEN,
            (_, Code::NotFound) => StatusCode::NOT_FOUND,
            (_, Code::BadUserInput | Code::LimitExceeded) => StatusCode::UNPROCESSABLE_ENTITY,
            (_, Code::Conflict) => StatusCode::CONFLICT,
            (_, Code::Unavailable) => StatusCode::SERVICE_UNAVAILABLE,
            (_, Code::Internal) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { status, error }
    }
}

/// A response with the headers that its status calls for.
pub fn respond(status: StatusCode, body: impl IntoResponse) -> Response {
    let mut response = (status, body).into_response();
    let (name, value) = match status {
        StatusCode::UNAUTHORIZED => (WWW_AUTHENTICATE, "Bearer"),
        StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => (RETRY_AFTER, "1"),
        _ => return response,
    };
    response
        .headers_mut()
        .insert(name, HeaderValue::from_static(value));
    response
}
