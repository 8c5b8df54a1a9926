//! Exports spans over OTLP, when OpenTelemetry's variables ask for that.

use std::time::Duration;

use opentelemetry::trace::TracerProvider;
use opentelemetry::{Key, KeyValue};
use opentelemetry_http::{Bytes, HttpClient, HttpError, Request, Response};
use opentelemetry_otlp::{Protocol, SpanExporter, WithExportConfig, WithHttpConfig};
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::trace::SdkTracerProvider;
use tokio::runtime::Handle;

use crate::spans;

const DEFAULT_TIMEOUT_MS: u64 = 10_000;

/// Dropping it sends the spans that are left.
pub struct Telemetry(SdkTracerProvider);

impl Telemetry {
    /// A platform may set the variables for all of its programs, so those that cannot be followed do
    /// not keep the server from starting.
    pub fn start() -> Option<Self> {
        let is_disabled = variable("OTEL_SDK_DISABLED").is_some_and(|it| it == "true");
        let is_wanted = match variable("OTEL_TRACES_EXPORTER") {
            Some(exporters) => exporters.split(',').any(|it| it.trim() == "otlp"),
            None => setting("ENDPOINT").is_some(),
        };
        let provider = (is_wanted && !is_disabled).then(provider)?;
        let provider = provider
            .inspect_err(|why| tracing::warn!(why, "no spans are exported"))
            .ok()?;
        spans::record_with(provider.tracer(env!("CARGO_PKG_NAME")));
        Some(Self(provider))
    }
}

impl Drop for Telemetry {
    fn drop(&mut self) {
        if self.0.shutdown().is_err() {
            tracing::warn!("the last spans were not exported");
        }
    }
}

/// The errors are our own words, as the library's repeat values, which may hold a secret.
fn provider() -> Result<SdkTracerProvider, &'static str> {
    let protocol = match setting("PROTOCOL").as_deref() {
        None | Some("http/protobuf") => Protocol::HttpBinary,
        Some("http/json") => Protocol::HttpJson,
        Some(_) => return Err("OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf or http/json"),
    };
    let timeout = setting("TIMEOUT").and_then(|it| it.parse().ok());
    let timeout = Duration::from_millis(timeout.unwrap_or(DEFAULT_TIMEOUT_MS));
    let client = reqwest::Client::builder().timeout(timeout).build();
    let client = client.map_err(|_| "no HTTP client could be made")?;
    let exporter = SpanExporter::builder()
        .with_http()
        .with_protocol(protocol)
        .with_http_client(Collector(client, Handle::current()))
        .build()
        .map_err(
            |_| "OTEL_EXPORTER_OTLP_ENDPOINT or OTEL_EXPORTER_OTLP_COMPRESSION cannot be used",
        )?;
    let provider = SdkTracerProvider::builder().with_batch_exporter(exporter);
    Ok(provider.with_resource(resource()).build())
}

fn resource() -> Resource {
    let version = KeyValue::new("service.version", env!("CARGO_PKG_VERSION"));
    let resource = Resource::builder().with_attribute(version);
    let name = Resource::builder().build().get(&Key::new("service.name"));
    match name.is_none_or(|it| it.as_str().starts_with("unknown_service")) {
        true => resource.with_service_name(env!("CARGO_PKG_NAME")).build(),
        false => resource.build(),
    }
}

/// The one for traces alone comes first.
fn setting(name: &str) -> Option<String> {
    variable(&format!("OTEL_EXPORTER_OTLP_TRACES_{name}"))
        .or_else(|| variable(&format!("OTEL_EXPORTER_OTLP_{name}")))
}

fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok()?.trim().to_lowercase();
    Some(value).filter(|it| !it.is_empty())
}

/// The exporter calls from a thread of its own, which has no runtime.
#[derive(Debug)]
struct Collector(reqwest::Client, Handle);

#[async_trait::async_trait]
impl HttpClient for Collector {
    async fn send_bytes(&self, request: Request<Bytes>) -> Result<Response<Bytes>, HttpError> {
        let (client, request) = (self.0.clone(), request.try_into()?);
        let sent = self.1.spawn(async move { client.execute(request).await });
        let answer = sent.await?.map_err(reqwest::Error::without_url)?;
        let mut response = Response::new(Bytes::new());
        (*response.status_mut(), *response.headers_mut()) =
            (answer.status(), answer.headers().clone());
        Ok(response)
    }
}
