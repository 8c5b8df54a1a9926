//! Prometheus metrics. Every label comes from a fixed set: none holds an id or a caller's text.

use std::time::Duration;

use prometheus_client::encoding::EncodeLabelSet;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use crate::graphql::Reply;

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
    pub fn register(&self, registry: &mut Registry) {
        let Self { requests, errors } = self.clone();
        registry.register("http_request_duration_seconds", "Time to answer", requests);
        registry.register(
            "graphql_errors",
            "Errors in GraphQL answers over HTTP",
            errors,
        );
    }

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
