//! A request's span, in the names of OpenTelemetry's conventions for HTTP.

use axum::extract::Request;
use axum::http::StatusCode;
use opentelemetry::propagation::TextMapPropagator;
use opentelemetry::trace::{SpanBuilder, Status, TraceContextExt};
use opentelemetry::{Context, KeyValue};
use opentelemetry_http::HeaderExtractor;
use opentelemetry_sdk::propagation::TraceContextPropagator;

use crate::spans;

const METHODS: [&str; 7] = ["DELETE", "GET", "HEAD", "OPTIONS", "PATCH", "POST", "PUT"];

/// It continues the trace in a gateway's `traceparent`.
pub fn open(request: &Request, route: &str, id: &str) -> Option<Context> {
    spans::request(|| {
        let method = METHODS
            .into_iter()
            .find(|it| *it == request.method().as_str());
        let span = SpanBuilder::from_name(format!("{} {route}", method.unwrap_or("HTTP")))
            .with_attributes([
                KeyValue::new("http.request.method", method.unwrap_or("_OTHER")),
                KeyValue::new("http.route", route.to_owned()),
                request_id(id),
            ]);
        let headers = HeaderExtractor(request.headers());
        (
            span,
            TraceContextPropagator::new().extract_with_context(&Context::new(), &headers),
        )
    })
}

/// For a query or mutation on a WebSocket, which is a trace of its own.
pub fn open_operation(id: &str) -> Option<Context> {
    let span = || SpanBuilder::from_name("WebSocket operation").with_attributes([request_id(id)]);
    spans::request(|| (span(), Context::new()))
}

pub fn close(context: Context, status: StatusCode) {
    let span = context.span();
    span.set_attribute(KeyValue::new(
        "http.response.status_code",
        i64::from(status.as_u16()),
    ));
    if status.is_server_error() {
        span.set_status(Status::error(""));
    }
    span.end();
}

fn request_id(id: &str) -> KeyValue {
    KeyValue::new("rolegraph.request_id", id.to_owned())
}
