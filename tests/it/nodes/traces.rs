//! The spans that a collector gets.

use std::sync::{Arc, Mutex};

use axum::Router;
use axum::body::Bytes;
use axum::http::HeaderMap;
use axum::routing::post;
use reqwest::Method;
use serde_json::{Value, json};

use super::populate;
use crate::faults::eventually;
use crate::faults::writers::role;
use crate::support::{Actor, Answer, Database, Node, rolegraph};

const TRACE: &str = "0af7651916cd43dd8448eb211c80319c";
const GATEWAY: &str = "b7ad6b7169203331";

/// The headers and body of each export.
#[derive(Clone, Default)]
struct Collector(Arc<Mutex<Vec<(HeaderMap, Bytes)>>>);

impl Collector {
    async fn serve(&self, database: &Database, variables: &[(&str, &str)]) -> Node {
        let exports = self.0.clone();
        let collect = async move |headers: HeaderMap, body: Bytes| {
            exports.lock().unwrap().push((headers, body))
        };
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let endpoint = format!("http://{}", listener.local_addr().unwrap());
        tokio::spawn(
            axum::serve(listener, Router::new().route("/v1/traces", post(collect))).into_future(),
        );
        Node::of(
            rolegraph(database)
                .args(["serve", "--listen=127.0.0.1:0", "--log=off", "--cache-mb=0"])
                .envs([
                    ("OTEL_EXPORTER_OTLP_ENDPOINT", &*endpoint),
                    ("NO_PROXY", "*"),
                ])
                .envs(variables.iter().copied()),
        )
    }

    fn exports(&self) -> Vec<(HeaderMap, Bytes)> {
        self.0.lock().unwrap().clone()
    }

    fn spans(&self) -> Vec<Value> {
        let spans = |(_, body): (_, Bytes)| {
            let export: Value = serde_json::from_slice(&body).unwrap();
            export["resourceSpans"][0]["scopeSpans"][0]["spans"]
                .as_array()
                .unwrap()
                .clone()
        };
        self.exports().into_iter().flat_map(spans).collect()
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_request_its_loaders_and_its_statements_join_the_gateways_trace_and_hold_no_secret() {
    let (database, collector) = (Database::new().await, Collector::default());
    let secret = populate(&database);
    let variables = [
        ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json"),
        ("OTEL_BSP_SCHEDULE_DELAY", "20"),
    ];
    let node = collector.serve(&database, &variables).await;
    let admin = Actor::new(&node.url, &secret);
    let query = "mutation($tenant: ID!, $input: CreateRoleInput!) {
        createRole(tenantId: $tenant, input: $input) { devices { client { name } } } }";
    for (name, sampled) in [("unsampled", "00"), ("Confidential", "01")] {
        let request = admin.request(Method::POST, "/graphql?Confidential");
        let request = request.header("traceparent", format!("00-{TRACE}-{GATEWAY}-{sampled}"));
        Answer::of(request.json(&json!({"query": query, "variables": role(name)})))
            .await
            .data();
    }
    let is_request = |span: &Value| span["name"] == "POST /graphql";
    eventually("the request was exported", async || {
        collector.spans().iter().any(is_request)
    })
    .await;

    let spans = collector.spans();
    assert!(spans.iter().all(|it| it["traceId"] == TRACE));
    let parents_of = |start: &str| {
        let named = spans
            .iter()
            .filter(|it| it["name"].as_str().unwrap().starts_with(start));
        let parent = |span: &Value| {
            let parent = spans.iter().find(|it| it["spanId"] == span["parentSpanId"]);
            parent
                .map_or(&span["parentSpanId"], |it| &it["name"])
                .as_str()
                .unwrap()
                .to_owned()
        };
        Vec::from_iter(named.map(parent))
    };
    assert_eq!(parents_of("POST /graphql"), [GATEWAY]);
    assert_eq!(parents_of("loader ById(Client)"), ["POST /graphql"]);
    assert!(parents_of("INSERT").contains(&"POST /graphql".to_owned()));
    assert!(
        parents_of("SELECT")
            .iter()
            .any(|it| it.starts_with("loader"))
    );
    let text = json!(spans).to_string();
    assert!(text.contains("role_devices"));
    for hidden in [
        &secret[secret.len() - 16..],
        "Confidential",
        "msp_6",
        "createRole",
    ] {
        assert!(!text.contains(hidden), "{hidden}");
    }
}

#[cfg(unix)]
#[tokio::test(flavor = "multi_thread")]
async fn the_usual_variables_are_followed_and_the_last_spans_are_sent_at_the_end() {
    let database = Database::new().await;
    for (variable, exports) in [
        (("OTEL_EXPORTER_OTLP_HEADERS", "x-team=blue"), 1),
        (("OTEL_SDK_DISABLED", "true"), 0),
        (("OTEL_TRACES_EXPORTER", "none"), 0),
        (("OTEL_TRACES_SAMPLER", "always_off"), 0),
        (("OTEL_EXPORTER_OTLP_PROTOCOL", "grpc"), 0),
    ] {
        let collector = Collector::default();
        let mut node = collector
            .serve(
                &database,
                &[variable, ("OTEL_BSP_SCHEDULE_DELAY", "600000")],
            )
            .await;
        assert_eq!(
            Actor::new(&node.url, "")
                .ask("{ viewer { id } }")
                .await
                .status,
            401
        );
        crate::faults::signal("TERM", node.process.id());
        assert!(node.process.wait().unwrap().success());
        assert_eq!(collector.exports().len(), exports, "{variable:?}");
        for (headers, body) in collector.exports() {
            assert_eq!(
                [&headers["content-type"], &headers["x-team"]],
                ["application/x-protobuf", "blue"]
            );
            assert!(!String::from_utf8_lossy(&body).contains("unknown_service"));
        }
    }
}
