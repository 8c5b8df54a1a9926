//! The `/metrics` route.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;
use prometheus_client::encoding::text;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::registry::Registry;

use super::app::App;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub fn routes(app: Arc<App>) -> Router {
    Router::new().route("/metrics", get(scrape)).with_state(app)
}

async fn scrape(State(app): State<Arc<App>>) -> Result<impl IntoResponse, StatusCode> {
    let mut registry = Registry::with_prefix("rolegraph");
    app.metrics.register(&mut registry);
    let (cache, admission) = (app.service.cache_statistics(), &app.admission);
    for (name, help, count) in [
        (
            "sql_statements",
            "Statements sent to the database",
            app.service.statements(),
        ),
        (
            "cache_hits",
            "Results of batched queries found in the cache",
            cache.hits,
        ),
        (
            "cache_misses",
            "Results of batched queries that were not in the cache, or were stale",
            cache.misses,
        ),
        (
            "answers_reused",
            "Queries whose whole answer came from the cache",
            cache.answers_reused,
        ),
    ] {
        registry.register(name, help, ConstCounter::new(count));
    }
    for (name, help, level) in [
        ("cache_bytes", "Estimated size of the cache", cache.bytes),
        (
            "requests_in_flight",
            "Requests under way",
            admission.requests.in_use() as u64,
        ),
        (
            "websockets",
            "Open WebSockets",
            admission.sockets.in_use() as u64,
        ),
        (
            "subscriptions",
            "Running subscriptions",
            admission.subscriptions.in_use() as u64,
        ),
    ] {
        registry.register(name, help, ConstGauge::new(level));
    }
    let mut body = String::new();
    text::encode(&mut body, &registry).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(([(CONTENT_TYPE, OPEN_METRICS)], body))
}
