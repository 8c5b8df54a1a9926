//! What the operator is told of a refusal.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use jsonwebtoken::Algorithm;
use serde_json::{Value, json};

use super::VIEWER;
use super::provider::{Issuer, new_key};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node, rolegraph};

#[tokio::test(flavor = "multi_thread")]
async fn the_log_says_which_test_failed_and_never_holds_the_token() {
    let (issuer, database) = (Issuer::start().await, Database::new().await);
    database.run(&["import", PATH]).ok();
    let settings = format!(
        "issuer={},audience=api,partner=msp_6,tenant=msp_6",
        issuer.url
    );
    let mut node = Node::of(
        rolegraph(&database)
            .args(["serve", "--listen", "127.0.0.1:0", "--log-format", "json"])
            .args(["--oidc", &settings])
            .env_remove("ROLEGRAPH_LOG")
            .stderr(Stdio::piped()),
    );
    let admin = Actor::new(&node.url, &database.key_for(ADMIN));
    let switch_off = "mutation($id: ID!) { updateUser(id: $id, input: {active: false}) { id } }";
    let dispatcher = json!({"id": DISPATCHER});
    admin.ask_with(switch_off, dispatcher).await.id();

    // This server has the system's clock.
    let (far, long) = (9_000_000_000_i64, "x\n".repeat(2_000));
    let with = |name: &str, value: Value| {
        let mut changes = json!({"exp": far});
        changes[name] = value;
        issuer.token(&changes)
    };
    let signed = |header, key| issuer.signed(&header, key, Algorithm::EdDSA);
    let (own, other, kid) = (&issuer.key.1, &new_key().1.1, &issuer.key.0.kid);
    let cases = [
        ("format", "opaque-secret".to_owned()),
        ("issuer", with("iss", json!(long))),
        ("algorithm", signed(json!({"alg": long}), own)),
        ("key", signed(json!({"alg": "EdDSA", "kid": long}), own)),
        (
            "signature",
            signed(json!({"alg": "EdDSA", "kid": kid}), other),
        ),
        ("audience", with("aud", json!(long))),
        ("expiry", with("exp", json!(1))),
        ("expiry", with("exp", Value::Null)),
        ("not before", with("nbf", json!(far))),
        ("claim", with("sub", Value::Null)),
        ("unknown user", with("sub", json!(long))),
        ("inactive user", with("sub", json!(DISPATCHER))),
        ("tenant", with("sub", json!(LAB_ADMIN))),
    ];
    let log = BufReader::new(node.process.stderr.take().unwrap());
    let mut lines = log.lines().map(Result::unwrap);
    for (test, token) in cases {
        let answer = Actor::new(&node.url, &token).ask(VIEWER).await;
        assert_eq!(answer.status, 401, "{test}");
        let mut logged = Vec::new();
        for line in &mut lines {
            let quoted = token.split('.').any(|part| line.contains(part));
            assert!(!quoted && line.len() < 700, "{line}");
            let entry: Value = serde_json::from_str(&line).unwrap();
            logged.extend(entry.get("test").cloned());
            if entry["status"] == 401 {
                break;
            }
        }
        assert_eq!(logged, [test]);
    }
}
