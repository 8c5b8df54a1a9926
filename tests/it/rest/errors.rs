//! Every refusal is `{code, message}` with a fitting status, and never a 400.

use reqwest::Method;
use sea_orm::{ConnectionTrait, TransactionTrait};
use serde_json::json;

use super::{refusal, send};
use crate::support::sample::*;
use crate::support::{Actor, Answer, App, Node};

#[tokio::test]
async fn bad_bodies_are_refused_with_their_faults() {
    let app = App::sample_with(|it| it.limits.max_body_bytes = 200).await;
    let admin = app.admin().await;
    let long = " ".repeat(201);
    for (body, expected) in [
        ("", "422 BAD_USER_INPUT INVALID"),
        (r#"{"name": "#, "422 BAD_USER_INPUT INVALID"),
        ("[]", "422 BAD_USER_INPUT INVALID"),
        ("{}", "422 BAD_USER_INPUT name REQUIRED"),
        (
            r#"{"name": "A", "allDevices": "no"}"#,
            "422 BAD_USER_INPUT allDevices INVALID",
        ),
        (
            r#"{"name": "A", "users": ["x", {}]}"#,
            "422 BAD_USER_INPUT users.0 INVALID, users.1.id REQUIRED",
        ),
        (
            r#"{"name": "A", "users": [{"id": "x"}]}"#,
            "422 BAD_USER_INPUT users.0.id UNKNOWN_REFERENCE",
        ),
        (
            r#"{"name": "partner administrator"}"#,
            "409 CONFLICT name TAKEN",
        ),
        (&long, "413 LIMIT_EXCEEDED"),
    ] {
        let request = admin.request(Method::POST, "/api/v2/tenants/msp_6/roles");
        let answer = Answer::of(request.body(body.to_owned())).await;
        assert_eq!(refusal(answer), expected, "{body}");
    }
}

#[tokio::test]
async fn bad_addresses_are_refused_in_the_same_form() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (request, expected) in [
        ("GET /msp_6/alerts", "404 NOT_FOUND"),
        ("GET /msp_6/roles/a/b", "404 NOT_FOUND"),
        ("GET /nobody/roles/search", "404 NOT_FOUND"),
        ("GET /msp_6/roles/%00", "404 NOT_FOUND"),
        ("GET /client_8/clients/search", "404 NOT_FOUND"),
        ("GET /client_8/clients/client_8", "404 NOT_FOUND"),
        (&format!("GET /client_9/users/{LAB_ADMIN}"), "404 NOT_FOUND"),
        ("PUT /msp_6/roles/a", "405 BAD_USER_INPUT INVALID"),
        ("GET /msp_6/roles/%FF", "422 BAD_USER_INPUT INVALID"),
        (
            "DELETE /msp_6/roles/a?dryRun=true",
            "422 BAD_USER_INPUT dryRun INVALID",
        ),
        (&format!("DELETE /msp_6/roles/{ADMIN_ROLE}"), "409 CONFLICT"),
    ] {
        assert_eq!(
            refusal(send(&admin, request, json!(null)).await),
            expected,
            "{request}"
        );
    }
    let put = admin.request(Method::PUT, "/api/v2/tenants/msp_6/roles/a");
    assert_eq!(
        put.send().await.unwrap().headers()["allow"],
        "GET, POST, DELETE"
    );
    let stranger = Actor::new(&app.url, "rgt_bad");
    let answer = send(&stranger, "GET /msp_6/roles/search", json!(null)).await;
    assert_eq!(refusal(answer), "401 UNAUTHENTICATED");
}

#[tokio::test]
async fn a_write_that_runs_out_of_time_is_a_503_since_it_may_be_stored() {
    let app = App::sample().await;
    let node = Node::start(&app.database, &["--request-timeout-ms", "1000"]);
    let admin = Actor::new(&node.url, &app.admin().await.secret);
    let other_program = app.database.connect().await;
    let lock = other_program.begin().await.unwrap();
    let write = "UPDATE partners SET revision = revision";
    lock.execute_unprepared(write).await.unwrap();
    let request = admin.request(Method::POST, "/api/v2/tenants/msp_6/roles");
    let answer = Answer::of(request.json(&json!({"name": "Late"}))).await;
    lock.rollback().await.unwrap();
    assert_eq!(answer.status, 503, "{}", answer.body);
}
