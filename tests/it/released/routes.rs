//! Every released route is still one. What they answer to a caller is in the replayed transcripts.

use std::collections::{BTreeMap, BTreeSet};
use std::io::BufRead;

use reqwest::header::CONTENT_TYPE;
use reqwest::redirect::Policy;
use reqwest::{Client, Method};
use serde::Deserialize;
use serde_json::Value;

use super::{read_json, read_json_lines, releases};
use crate::support::{Actor, Answer, App, Database, Node};

/// A request without a key, and how it was answered.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Knock {
    method: String,
    path: String,
    headers: BTreeMap<String, String>,
    status: u16,
    media_type: String,
}

#[tokio::test]
async fn every_released_route_still_answers() {
    let app = App::empty().await;
    let client = Client::builder().no_proxy().redirect(Policy::none());
    let client = client.build().unwrap();
    for release in releases() {
        for knock in read_json_lines::<Knock>(&release.join("routes.jsonl")) {
            let url = format!("{}{}", app.url, knock.path);
            let mut request = client.request(knock.method.parse().unwrap(), url);
            for (name, value) in &knock.headers {
                request = request.header(name, value);
            }
            let response = request.send().await.unwrap();
            let content_type = response.headers().get(CONTENT_TYPE);
            let content_type = content_type.map_or("", |it| it.to_str().unwrap());
            assert_eq!(
                (
                    response.status().as_u16(),
                    content_type.split(';').next().unwrap()
                ),
                (knock.status, knock.media_type.as_str()),
                "{} {} of {release:?}",
                knock.method,
                knock.path
            );
        }
    }
}

#[tokio::test]
async fn the_metrics_are_still_at_their_route() {
    let database = Database::sqlite();
    let mut node = Node::start(&database, &["--metrics-listen", "127.0.0.1:0"]);
    let line = (&mut node.stdout).lines().next().unwrap().unwrap();
    let address = line.split('/').nth(2).unwrap();
    let request = Actor::new(&format!("http://{address}"), "none").request(Method::GET, "/metrics");
    assert_eq!(request.send().await.unwrap().status(), 200);
}

#[tokio::test]
async fn the_openapi_description_keeps_every_released_name() {
    let app = App::empty().await;
    let request = Actor::new(&app.url, "none").request(Method::GET, "/api/v2/openapi.json");
    let now = names(&Answer::of(request).await.body);
    for release in releases() {
        let released = names(&read_json(&release.join("openapi.json")));
        assert_eq!(
            Vec::from_iter(released.difference(&now)),
            [""; 0],
            "{release:?}"
        );
    }
}

/// What a generated client is made of: operations with their parameters, and bodies' fields.
fn names(description: &Value) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (path, methods) in description["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            let place = format!("{method} {path}");
            names.insert(format!("{place} {}", operation["operationId"]));
            let parameters = operation["parameters"].as_array().into_iter().flatten();
            names.extend(parameters.map(|it| format!("{place} {} {}", it["in"], it["name"])));
        }
    }
    for (name, schema) in description["components"]["schemas"].as_object().unwrap() {
        names.insert(name.clone());
        names.extend(fields(schema).iter().map(|field| format!("{name}.{field}")));
    }
    names
}

fn fields(schema: &Value) -> Vec<&String> {
    let own = schema["properties"]
        .as_object()
        .into_iter()
        .flat_map(|it| it.keys());
    let parts = schema["allOf"].as_array().into_iter().flatten();
    own.chain(parts.flat_map(fields)).collect()
}
