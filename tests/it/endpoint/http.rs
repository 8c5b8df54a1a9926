//! GraphQL over HTTP, and what surrounds each request.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use reqwest::Method;
use sea_orm::ConnectionTrait;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{VIEWER, post};
use crate::support::sample::{ADMIN, PATH};
use crate::support::{Actor, Answer, App, Database, Node, rolegraph};

const WRITE: &str = r#"mutation { createClient(input: {uniqueId: "new", name: "New"}) { id } }"#;

#[tokio::test]
async fn methods_and_media_types_get_their_status() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let bare = |method| admin.request(method, "/graphql");
    let typed = |media: &str, body: &'static str| {
        bare(Method::POST).header("content-type", media).body(body)
    };
    let invalid = || post(&admin, json!({"query": "{ nothing }"}));
    for (request, status) in [
        (bare(Method::GET).query(&[("query", VIEWER)]), 200),
        (bare(Method::GET).query(&[("query", WRITE)]), 405),
        (bare(Method::PUT), 405),
        (typed("text/plain", "{}"), 415),
        (typed("multipart/form-data; boundary=x", "--x--"), 415),
        (typed("application/json", "{"), 400),
        (typed("application/json", "[]"), 400),
        (invalid(), 200),
        (
            invalid().header("accept", "application/graphql-response+json"),
            400,
        ),
    ] {
        let answer = Answer::of(request).await;
        assert_eq!(answer.status, status, "{}", answer.body);
    }
    let read = json!({"query": r#"{ client(id: "new") { name } }"#});
    let batch = json!([read, {"query": "{"}, {"query": WRITE}, read]);
    let answers = Answer::of(post(&admin, batch)).await.body;
    assert_eq!(answers[0]["data"], json!({"client": null}));
    assert_eq!(
        answers[1]["errors"][0]["extensions"]["code"],
        "BAD_USER_INPUT"
    );
    assert_eq!(answers[3]["data"], json!({"client": {"name": "New"}}));
}

#[tokio::test]
async fn a_query_is_persisted_only_under_its_own_hash() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let extensions = json!({"persistedQuery": {"version": 1, "sha256Hash": hex::encode(Sha256::digest(VIEWER))}});
    for (query, code) in [
        (Some(WRITE), "BAD_USER_INPUT"),
        (None, "PERSISTED_QUERY_NOT_FOUND"),
        (Some(VIEWER), "OK"),
        (None, "OK"),
    ] {
        let request = post(&admin, json!({"query": query, "extensions": extensions}));
        assert_eq!(Answer::of(request).await.code(), code);
    }
}

#[tokio::test]
async fn answers_are_compressed_and_open_only_to_listed_origins() {
    const LISTED: &str = "https://app.example.com";
    let closed = App::sample().await;
    let open = App::sample_with(|it| it.cors_origins = vec![LISTED.parse().unwrap()]).await;
    for (app, origin, allowed) in [
        (&closed, LISTED, false),
        (&open, LISTED, true),
        (&open, "https://example.com", false),
    ] {
        let admin = app.admin().await;
        let preflight = admin
            .request(Method::OPTIONS, "/graphql")
            .header("access-control-request-method", "POST");
        for request in [preflight, post(&admin, json!({"query": VIEWER}))] {
            let response = request.header("origin", origin).send().await.unwrap();
            assert_eq!(
                response
                    .headers()
                    .contains_key("access-control-allow-origin"),
                allowed
            );
        }
    }
    let long = post(
        &closed.admin().await,
        json!({"query": "{ _service { sdl } }"}),
    );
    let response = long.header("accept-encoding", "gzip").send().await.unwrap();
    assert_eq!(response.headers()["content-encoding"], "gzip");
    assert!(response.bytes().await.unwrap().starts_with(&[0x1f, 0x8b]));
}

#[tokio::test]
async fn a_request_id_leads_from_an_internal_error_to_its_cause_in_the_log() {
    let database = Database::new().await;
    database.run(&["import", PATH]).ok();
    let mut command = rolegraph(&database);
    command
        .args(["serve", "--listen", "127.0.0.1:0"])
        .stderr(Stdio::piped());
    let mut node = Node::of(
        command
            .env("ROLEGRAPH_LOG", "info")
            .env("ROLEGRAPH_LOG_FORMAT", "json"),
    );
    let admin = Actor::new(&node.url, &database.key_for(ADMIN));
    let connection = database.connect().await;
    connection
        .execute_unprepared("ALTER TABLE credential_sets RENAME TO gone")
        .await
        .unwrap();

    let request = post(
        &admin,
        json!({"query": "{ credentialSets { totalCount } }"}),
    );
    let response = request
        .header("x-request-id", "trace-1")
        .send()
        .await
        .unwrap();
    assert_eq!(response.headers()["x-request-id"], "trace-1");
    let body: Value = response.json().await.unwrap();
    assert_eq!(
        body["errors"][0]["extensions"],
        json!({"code": "INTERNAL", "requestId": "trace-1"})
    );
    assert!(!body.to_string().contains("credential_sets"), "{body}");

    let log = BufReader::new(node.process.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let log = log.inspect(|line| assert!(!line.contains(&admin.secret)));
    let lines: Vec<_> = log
        .filter(|line| line.contains("trace-1"))
        .take(2)
        .collect();
    assert!(lines[0].contains("credential_sets"), "{lines:?}");
    assert_eq!(
        serde_json::from_str::<Value>(&lines[1]).unwrap()["status"],
        200
    );
}
