//! The console's answers, with the headers that all of them carry.

use axum::http::header::{self, HeaderName};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::console::{Asset, sign_in_page};
use crate::http::app::App;
use crate::http::body::bytes_with_guard;
use crate::http::status::Rejection;
use crate::model::Error;

/// `form-action` is left open, as signing in leads on to the identity provider.
const POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; \
                      connect-src 'self'; base-uri 'none'; frame-ancestors 'none'";
const HTML: &str = "text/html; charset=utf-8";

/// `guard` is held until the browser has taken the answer.
pub fn send(
    status: StatusCode,
    content_type: &'static str,
    body: Vec<u8>,
    guard: impl Send + 'static,
) -> Response {
    let headers = [
        (header::CONTENT_TYPE, content_type),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (status, headers, bytes_with_guard(body, guard)).into_response()
}

pub fn page(status: StatusCode, html: String, guard: impl Send + 'static) -> Response {
    send(status, HTML, html.into_bytes(), guard)
}

pub fn redirect(address: &str) -> Response {
    with(
        page(StatusCode::SEE_OTHER, String::new(), ()),
        header::LOCATION,
        address,
    )
}

pub fn with(mut response: Response, name: HeaderName, value: &str) -> Response {
    if let Ok(value) = HeaderValue::from_str(value) {
        response.headers_mut().append(name, value);
    }
    response
}

/// Its address holds a hash of its content, so it can be kept for good.
pub fn asset(asset: &Asset) -> Response {
    let mut response = send(StatusCode::OK, asset.content_type, asset.text.into(), ());
    let for_good = HeaderValue::from_static("public, max-age=31536000, immutable");
    response
        .headers_mut()
        .insert(header::CACHE_CONTROL, for_good);
    response
}

/// The sign-in form, which leads on to `next`.
pub fn sign_in(app: &App, next: &str, problem: Option<&Error>) -> Response {
    let status = problem.map_or(StatusCode::UNAUTHORIZED, |it| {
        Rejection::from(it.clone()).status
    });
    let providers = Vec::from_iter(app.providers.for_console());
    page(status, sign_in_page(&providers, next, problem), ())
}
