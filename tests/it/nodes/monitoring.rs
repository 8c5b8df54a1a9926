use std::io::{BufRead, BufReader};
use std::process::Stdio;

use reqwest::Method;
use serde_json::Value;

use super::{Metrics, populate};
use crate::support::{Actor, Database, Node, rolegraph};

#[tokio::test]
async fn metrics_have_their_own_listener_and_no_label_that_a_caller_chooses() {
    let database = Database::new().await;
    let secret = populate(&database);
    let (node, metrics) = Metrics::start(&database, &[]);
    let admin = Actor::new(&node.url, &secret);
    for (listener, path) in [(&admin, "/metrics"), (&metrics.0, "/graphql")] {
        let response = listener.request(Method::GET, path).send().await.unwrap();
        assert_eq!(response.status(), 404, "{path}");
    }

    let mut series = Vec::new();
    for n in 0..5 {
        let word = format!("chosen{n}");
        let delete = format!(r#"mutation {word} {{ deleteRole(id: "{word}") }}"#);
        assert_eq!(admin.ask(&delete).await.code(), "NOT_FOUND");
        let odd = admin.request(word.parse().unwrap(), &format!("/{word}?{word}"));
        odd.send().await.unwrap();
        let text = metrics.text().await;
        assert!(!text.contains("chosen"), "{text}");
        series.push(text.lines().count());
    }
    assert_eq!(series, [series[0]; 5]);
    for counted in [
        r#"graphql_errors_total{code="NOT_FOUND"}"#,
        r#"http_request_duration_seconds_count{route="/graphql",status="200"}"#,
    ] {
        assert_eq!(metrics.get(counted).await, 5);
    }

    let _request = admin.hold("{ __typename }", Value::Null).await;
    let mut socket = admin.socket().await;
    let subscription = "subscription { roleChanged { roleId } }";
    socket.subscribe("1", subscription).await;
    for gauge in ["requests_in_flight", "websockets", "subscriptions"] {
        assert_eq!(metrics.get(gauge).await, 1, "{gauge}");
    }
}

#[tokio::test]
async fn a_json_log_line_names_the_request_and_holds_nothing_that_it_sent() {
    let database = Database::new().await;
    let secret = populate(&database);
    let mut node = Node::of(
        rolegraph(&database)
            .args(["serve", "--listen", "127.0.0.1:0", "--log-format", "json"])
            .env_remove("ROLEGRAPH_LOG")
            .stderr(Stdio::piped()),
    );
    let request = Actor::new(&node.url, &secret)
        .request(Method::GET, "/graphql?query={private:__typename}")
        .header("x-request-id", "ticket-7");
    request.send().await.unwrap();

    let log = BufReader::new(node.process.stderr.take().unwrap());
    let entries = log.lines().map(|line| {
        let line = line.unwrap();
        assert!(
            !line.contains(&secret) && !line.contains("private"),
            "{line}"
        );
        serde_json::from_str::<Value>(&line).unwrap()
    });
    let entry = { entries }.find(|it| it["message"] == "request").unwrap();
    assert_eq!(entry["request_id"], "ticket-7");
    assert_eq!(entry["level"], "INFO");
    assert_eq!(entry["route"], "/graphql");
    assert_eq!(entry["status"], 200);
    assert!(entry["timestamp"].is_string() && entry["micros"].is_u64());
}
