//! What is done around every request: its id, log line, span and metrics, CORS and compression.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{MatchedPath, Request, State};
use axum::http::header::RETRY_AFTER;
use axum::http::{HeaderName, HeaderValue, Method};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::predicate::SizeAbove;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

use super::metrics::Metrics;
use super::request_span;
use super::settings::Origin;
use crate::spans;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// Ties an answer to its lines in the log.
#[derive(Clone)]
pub struct RequestId(pub Arc<str>);

pub fn wrap(router: Router, cors_origins: &[Origin], metrics: Metrics) -> Router {
    let compression = CompressionLayer::new()
        .quality(CompressionLevel::Fastest)
        .compress_when(SizeAbove::new(1024));
    let router = router.layer((
        from_fn_with_state(metrics, observe),
        compression,
        CatchPanicLayer::new(),
    ));
    if cors_origins.is_empty() {
        return router;
    }
    router.layer(
        CorsLayer::new()
            .allow_origin(AllowOrigin::list(
                cors_origins.iter().map(|origin| origin.0.clone()),
            ))
            .allow_methods([Method::GET, Method::POST, Method::DELETE])
            .allow_headers(AllowHeaders::mirror_request())
            .expose_headers([REQUEST_ID, RETRY_AFTER])
            .max_age(Duration::from_secs(3600)),
    )
}

async fn observe(State(metrics): State<Metrics>, mut request: Request, next: Next) -> Response {
    let started = Instant::now();
    let sent = request
        .headers()
        .get(REQUEST_ID)
        .and_then(|id| id.to_str().ok());
    let id: Arc<str> = match sent.filter(|id| is_plain(id)) {
        Some(id) => id.into(),
        None => uuid::Uuid::new_v4().to_string().into(),
    };
    request.extensions_mut().insert(RequestId(id.clone()));
    // The route's pattern, since the address itself can hold a query and its variables.
    let route = request.extensions().get::<MatchedPath>().cloned();
    let method = request.method().clone();
    let route = route.as_ref().map_or("none", MatchedPath::as_str);
    let span = request_span::open(&request, route, &id);

    let mut response = spans::within(span.clone(), next.run(request)).await;
    if let Some(span) = span {
        request_span::close(span, response.status());
    }
    let (status, took) = (response.status().as_u16(), started.elapsed());
    metrics.count_request(route, status, took);
    let micros = took.as_micros() as u64;
    tracing::info!(
        request_id = &*id,
        method = method.as_str(),
        route,
        status,
        micros,
        "request"
    );
    if let Ok(id) = HeaderValue::from_str(&id) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    response
}

/// A gateway's own id is kept, if it can be nothing but an id.
fn is_plain(id: &str) -> bool {
    (1..=64).contains(&id.len())
        && id
            .bytes()
            .all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(&b))
}
