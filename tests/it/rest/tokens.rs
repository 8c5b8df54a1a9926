//! Trading a key for a token, and when that token stops working.

use std::num::NonZeroU32;

use reqwest::{Client, RequestBuilder};
use rolegraph::service::IssuedKey;
use sea_orm::{ConnectionTrait, Statement};
use serde_json::json;

use super::{get, ok, refusal};
use crate::support::sample::*;
use crate::support::{Actor, Answer, App, Node};

const PATH: &str = "/auth/oauth/token";

async fn key(app: &App, user: &str, expires_at: Option<&str>) -> IssuedKey {
    let (partner, user) = (PARTNER.into(), user.into());
    let (operator, end) = (
        app.service.operator(),
        expires_at.map(|it| it.parse().unwrap()),
    );
    operator
        .create_key(&partner, &user, None, end)
        .await
        .unwrap()
}

fn form(url: &str, path: &str, body: String) -> RequestBuilder {
    let client = Client::builder().no_proxy().tls_built_in_root_certs(false);
    let request = client.build().unwrap().post(format!("{url}{path}"));
    request
        .header("Content-Type", "application/x-www-form-urlencoded")
        .body(body)
}

fn grant(id: impl std::fmt::Display, secret: &str) -> String {
    format!("grant_type=client_credentials&client_id={id}&client_secret={secret}")
}

/// A key's secret names its id.
pub async fn ask_for_token(url: &str, secret: &str) -> Answer {
    let id = secret.split('.').nth(1).unwrap();
    Answer::of(form(url, PATH, grant(id, secret))).await
}

async fn sign_in(app: &App, key: &IssuedKey) -> Actor {
    let answer = ok(ask_for_token(&app.url, &key.secret).await);
    Actor::new(&app.url, answer["access_token"].as_str().unwrap())
}

async fn status(actor: &Actor) -> u16 {
    actor.ask("{ viewer { id } }").await.status
}

async fn stored_hashes(app: &App) -> Vec<String> {
    let database = app.database.connect().await;
    let select = Statement::from_string(
        database.get_database_backend(),
        "SELECT token_hash FROM access_tokens",
    );
    let rows = database.query_all_raw(select).await.unwrap();
    rows.iter()
        .map(|row| row.try_get_by_index(0).unwrap())
        .collect()
}

#[tokio::test]
async fn a_token_from_either_route_works_on_every_node_and_on_graphql() {
    let app = App::sample().await;
    let key = key(&app, ADMIN, None).await;
    let other = Node::start(&app.database, &[]);
    let (admin, audit) = (
        app.admin().await,
        "{ auditEvents(first: 1) { nodes { id } } }",
    );
    let last_event = admin.ask(audit).await.value();
    for request in [
        form(&app.url, PATH, grant(&key.id, &key.secret)),
        form(
            &app.url,
            "/tenancy/auth/oauth/token",
            grant(&key.id, &key.secret),
        ),
        form(&app.url, PATH, "grant_type=client_credentials".into())
            .basic_auth(&key.id, Some(&key.secret)),
    ] {
        let response = request.send().await.unwrap();
        assert_eq!(response.headers()["cache-control"], "no-store");
        let answer: serde_json::Value = response.json().await.unwrap();
        let token = answer["access_token"].as_str().unwrap();
        let expected = json!({"access_token": token, "token_type": "bearer", "expires_in": 7200, "scope": "global"});
        assert_eq!(answer, expected);
        for url in [&app.url, &other.url] {
            let script = Actor::new(url, token);
            assert_eq!(script.ask("{ viewer { id } }").await.id(), ADMIN);
            ok(get(&script, "/msp_6/roles/search").await);
        }
        let random_part = token.rsplit('.').next().unwrap();
        assert!(!stored_hashes(&app).await.concat().contains(random_part));
    }
    assert_eq!(admin.ask(audit).await.value(), last_event);
}

#[tokio::test]
async fn a_token_ends_after_two_hours_or_with_its_key_or_user() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let brief = key(&app, ADMIN, Some("2030-01-01T01:00:00Z")).await;
    let answer = ok(Answer::of(form(&app.url, PATH, grant(&brief.id, &brief.secret))).await);
    assert_eq!(answer["expires_in"], 3600);

    let (lasting, revoked) = (key(&app, ADMIN, None).await, key(&app, ADMIN, None).await);
    for (key, ending) in [
        (
            &revoked,
            format!(r#"revokeApiKey(id: "{}") {{ id }}"#, revoked.id),
        ),
        (
            &key(&app, LAB_ADMIN, None).await,
            format!(r#"deleteUser(id: "{LAB_ADMIN}")"#),
        ),
    ] {
        let script = sign_in(&app, key).await;
        assert_eq!(status(&script).await, 200);
        admin.ask(&format!("mutation {{ {ending} }}")).await.data();
        assert_eq!(status(&script).await, 401, "{ending}");
    }
    assert_eq!(
        stored_hashes(&app).await.len(),
        2,
        "a deleted key takes its tokens along"
    );

    let (short, long) = (sign_in(&app, &brief).await, sign_in(&app, &lasting).await);
    app.set_time("2030-01-01T01:59:59Z");
    assert_eq!((status(&short).await, status(&long).await), (401, 200));
    app.set_time("2030-01-01T02:00:00Z");
    assert_eq!(status(&long).await, 401);
    sign_in(&app, &lasting).await;
    assert_eq!(
        stored_hashes(&app).await.len(),
        1,
        "expired tokens are swept"
    );
}

#[tokio::test]
async fn only_a_keys_own_id_and_secret_get_a_token() {
    let app = App::sample().await;
    let (key, other) = (key(&app, ADMIN, None).await, key(&app, ADMIN, None).await);
    let token = sign_in(&app, &key).await.secret;
    let good = grant(&key.id, &key.secret);
    for (body, status, error) in [
        (format!("{good}0"), 401, json!("invalid_client")),
        (grant(&other.id, &key.secret), 401, json!("invalid_client")),
        (grant(&key.id, &token), 401, json!("invalid_client")),
        (
            "grant_type=client_credentials".into(),
            401,
            json!("invalid_client"),
        ),
        (
            good.replace("client_credentials", "password"),
            422,
            json!("unsupported_grant_type"),
        ),
        (String::new(), 422, json!("invalid_request")),
        (
            format!("{good}&more={}", "x".repeat(5_000)),
            413,
            json!(null),
        ),
    ] {
        let answer = Answer::of(form(&app.url, PATH, body.clone())).await;
        assert_eq!(
            (answer.status, &answer.body["error"]),
            (status, &error),
            "{body}"
        );
    }
    for forged in [
        format!("{token}0"),
        token.replace("rgt_", "rg_"),
        key.secret.replace("rg_", "rgt_"),
    ] {
        assert_eq!(status(&Actor::new(&app.url, &forged)).await, 401);
    }
}

#[tokio::test]
async fn a_key_keeps_its_newest_thousand_tokens() {
    let app = App::sample().await;
    let key = key(&app, ADMIN, None).await;
    let oldest = sign_in(&app, &key).await;
    let numbers: Vec<String> = (1..=998).map(|i| format!("({i})")).collect();
    let copies = format!(
        "INSERT INTO access_tokens
         SELECT partner_id, 'copy' || column1, key_id, expires_at + column1
         FROM access_tokens, (VALUES {}) AS numbers",
        numbers.join(", ")
    );
    let connection = app.database.connect().await;
    connection.execute_unprepared(&copies).await.unwrap();
    app.set_time("2030-01-01T00:01:00Z");
    sign_in(&app, &key).await;
    assert_eq!(status(&oldest).await, 200);
    let newest = sign_in(&app, &key).await;
    assert_eq!((status(&oldest).await, status(&newest).await), (401, 200));
    assert_eq!(stored_hashes(&app).await.len(), 1_000);
}

#[tokio::test]
async fn signing_in_again_does_not_escape_a_keys_rate() {
    let app = App::sample_with(|it| it.limits.rate_limit = NonZeroU32::new(1)).await;
    let key = key(&app, ADMIN, None).await;
    // Each round uses a new token once, so only a shared rate can refuse it.
    for _ in 0..100 {
        let answer = Answer::of(form(&app.url, PATH, grant(&key.id, &key.secret))).await;
        let Some(token) = answer.body["access_token"].as_str() else {
            assert_eq!(refusal(answer), "429 LIMIT_EXCEEDED");
            tokio::time::sleep(std::time::Duration::from_millis(200)).await;
            continue;
        };
        if get(&Actor::new(&app.url, token), "/msp_6/roles/search")
            .await
            .status
            == 429
        {
            return;
        }
    }
    panic!("no token was held to its key's rate");
}
