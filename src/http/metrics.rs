//! Prometheus metrics. Every label comes from a fixed set: none holds an id or a caller's text.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;
use prometheus_client::encoding::{EncodeLabelSet, text};
use prometheus_client::metrics::counter::{ConstCounter, Counter};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::App;
use crate::graphql::Reply;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Outcome {
    /// The route's pattern.
    route: String,
    status: u16,
}

#[derive(Clone)]
pub struct Metrics {
    requests: Family<Outcome, Histogram, fn() -> Histogram>,
    errors: Family<[(&'static str, String); 1], Counter>,
}

impl Default for Metrics {
    fn default() -> Self {
        Self {
            requests: Family::new_with_constructor(|| {
                Histogram::new(exponential_buckets(0.000_5, 2.0, 17))
            }),
            errors: Family::default(),
        }
    }
}

impl Metrics {
    pub fn count_request(&self, route: &str, status: u16, took: Duration) {
        let route = route.to_owned();
        self.requests
            .get_or_create(&Outcome { route, status })
            .observe(took.as_secs_f64());
    }

    /// GraphQL reports most errors under the status 200.
    pub fn count_errors(&self, reply: &Reply) {
        for code in reply.error_codes() {
            self.errors
                .get_or_create(&[("code", code.to_owned())])
                .inc();
        }
    }
}

pub fn routes(app: Arc<App>) -> Router {
    Router::new().route("/metrics", get(scrape)).with_state(app)
}

async fn scrape(State(app): State<Arc<App>>) -> Result<impl IntoResponse, StatusCode> {
    let mut registry = Registry::with_prefix("rolegraph");
    let Metrics { requests, errors } = app.metrics.clone();
    registry.register("http_request_duration_seconds", "Time to answer", requests);
    registry.register(
        "graphql_errors",
        "Errors in GraphQL answers over HTTP",
        errors,
    );
    let (cache, admission) = (app.service.cache_statistics(), &app.admission);
    for (name, help, count) in [
        (
            "sql_statements",
            "Statements sent to the database",
            app.service.statements(),
        ),
        ("cache_hits", "Facts found in the cache", cache.hits),
        (
            "cache_misses",
            "Facts that were not, or were stale",
            cache.misses,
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
