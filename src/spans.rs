//! OpenTelemetry's spans for requests, loaders and statements. While none are recorded, each function
//! here costs one load from memory.
//!
//! A span holds only the program's own words and a request's id: no key, address, query or value.
//! They are kept apart from `tracing`, so that no line of the log can end up in one.

use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

use futures_util::future::Either;
use opentelemetry::context::FutureExt;
use opentelemetry::trace::{Span, SpanBuilder, SpanKind, Status, TraceContextExt};
use opentelemetry::{Context, KeyValue};
use opentelemetry_sdk::trace::SdkTracer;

static TRACER: OnceLock<SdkTracer> = OnceLock::new();

/// From now on, for the whole process.
pub fn record_with(tracer: SdkTracer) {
    TRACER.get_or_init(|| tracer);
}

/// Whether the work at hand belongs to a trace that is kept.
pub fn is_recording() -> bool {
    TRACER.get().is_some() && Context::map_current(|it| it.span().span_context().is_sampled())
}

/// Starts a request's span, under the parent that `describe` gives. It ends when the result is dropped.
pub fn request(describe: impl FnOnce() -> (SpanBuilder, Context)) -> Option<Context> {
    let tracer = TRACER.get()?;
    let (span, parent) = describe();
    let span = span
        .with_kind(SpanKind::Server)
        .start_with_context(tracer, &parent);
    Some(parent.with_span(span))
}

pub fn within<F: Future>(
    span: Option<Context>,
    work: F,
) -> impl Future<Output = F::Output> + use<F> {
    match span {
        Some(span) => Either::Right(work.with_context(span)),
        None => Either::Left(work),
    }
}

/// For work that goes to a task of its own.
pub fn carry<F: Future>(work: F) -> impl Future<Output = F::Output> + use<F> {
    within(is_recording().then(Context::current), work)
}

/// Starts the span of one batch.
pub fn loader(name: impl FnOnce() -> String, keys: usize) -> Option<Context> {
    let tracer = TRACER.get().filter(|_| is_recording())?;
    let span = SpanBuilder::from_name(format!("loader {}", name()))
        .with_attributes([KeyValue::new("rolegraph.loader.keys", keys as i64)]);
    Some(Context::current_with_span(span.start(tracer)))
}

/// For one that has just ended. `text` has placeholders for all values.
pub fn statement(is_postgres: bool, text: &str, took: Duration, failed: bool) {
    let Some(tracer) = TRACER.get().filter(|_| is_recording()) else {
        return;
    };
    let verb = text
        .split_whitespace()
        .next()
        .unwrap_or_default()
        .to_owned();
    let system = if is_postgres { "postgresql" } else { "sqlite" };
    let now = SystemTime::now();
    let mut span = SpanBuilder::from_name(verb)
        .with_kind(SpanKind::Client)
        .with_start_time(now.checked_sub(took).unwrap_or(now))
        .with_attributes([
            KeyValue::new("db.system.name", system),
            KeyValue::new("db.query.text", text.to_owned()),
        ])
        .start(tracer);
    if failed {
        span.set_status(Status::error(""));
    }
}
