//! Sign-in with tokens from a mock issuer on loopback.

mod log;
mod provider;
mod provisioned;
mod sessions;
mod settings;
mod spellings;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use serde_json::{Value, json};

use super::VIEWER;
use crate::support::sample::*;
use crate::support::{Actor, App};
use provider::{Issuer, NOW, new_key};

/// The id of the user that a token signs in as, or else the status.
async fn viewer(app: &App, token: &str) -> Value {
    let answer = Actor::new(&app.url, token).ask(VIEWER).await;
    match answer.status {
        200 => answer.id().into(),
        status => status.into(),
    }
}

async fn status(app: &App, token: &str) -> u16 {
    Actor::new(&app.url, token).ask(VIEWER).await.status
}

#[tokio::test]
async fn only_a_sound_token_signs_in() {
    let (issuer, app) = Issuer::with_app("partner=msp_6").await;
    let rival = json!({"partner": {"id": "rival", "name": "Rival"}, "users": [{"id": "root", "tenantId": "rival", "loginName": "root"}]});
    app.import(&rival).await.unwrap();
    for (changes, expected) in [
        (json!({}), 200),
        (json!({"aud": ["other", "api"], "nbf": NOW + 30}), 200),
        (json!({"aud": "other"}), 401),
        (json!({"aud": null}), 401),
        (json!({"iss": format!("{}/other", issuer.url)}), 401),
        (json!({"nbf": NOW + 300}), 401),
        (json!({"exp": NOW - 1}), 401),
        (json!({"exp": null}), 401),
        (json!({"sub": "root"}), 401),
    ] {
        assert_eq!(
            status(&app, &issuer.token(&changes)).await,
            expected,
            "{changes}"
        );
    }
    let claims = issuer.claims(&json!({}));
    let public = BASE64.decode(issuer.key.0.kid.as_ref().unwrap()).unwrap();
    for token in [
        format!(
            "{}.{}.",
            BASE64.encode(r#"{"alg":"none"}"#),
            BASE64.encode(claims.to_string())
        ),
        jsonwebtoken::encode(
            &Header::new(Algorithm::HS256),
            &claims,
            &EncodingKey::from_secret(&public),
        )
        .unwrap(),
        jsonwebtoken::encode(&issuer.key.0, &claims, &new_key().1.1).unwrap(),
    ] {
        assert_eq!(status(&app, &token).await, 401, "{token}");
    }

    let mut socket = Actor::new(&app.url, &issuer.token(&json!({})))
        .socket()
        .await;
    socket
        .subscribe("1", "subscription { roleChanged { roleId } }")
        .await;
    app.set_time("2030-01-01T00:10:01Z");
    assert_eq!(
        socket.receive().await["payload"][0]["extensions"]["code"],
        "UNAUTHENTICATED"
    );
}

#[tokio::test]
async fn an_address_names_a_login_only_once_it_is_verified() {
    let (issuer, app) = Issuer::with_app("partner=msp_6,claim=email,match=login").await;
    for (verified, expected) in [
        (json!(true), 200),
        (json!("true"), 200),
        (json!("True"), 200),
        (json!(false), 401),
        (json!("false"), 401),
        (json!(null), 401),
    ] {
        let token = issuer.token(&json!({"email": "lab.admin", "email_verified": verified}));
        assert_eq!(status(&app, &token).await, expected);
    }
}

#[tokio::test]
async fn a_login_that_only_looks_like_a_users_does_not_sign_in_as_them() {
    let (issuer, app) = Issuer::with_app("partner=msp_6,match=login").await;
    let user = json!({"id": "joined", "tenantId": PARTNER, "loginName": "a\u{200c}b"});
    let file = json!({"partner": {"id": PARTNER}, "users": [user]});
    app.import(&file).await.unwrap();
    for (login, expected) in [
        ("ADMIN", 200),
        ("admin\u{200b}", 401),
        ("ad\u{0}min", 401),
        ("a\u{200c}b", 200),
        ("ab", 401),
    ] {
        let token = issuer.token(&json!({"sub": login}));
        assert_eq!(status(&app, &token).await, expected, "{login:?}");
    }
}

#[tokio::test]
async fn only_a_to_z_may_differ_in_case_in_a_login() {
    let (issuer, app) = Issuer::with_app("partner=msp_6,match=login").await;
    let users = [("kim", "Kim.Strauss@x.example"), ("rene", "René")]
        .map(|(id, login)| json!({"id": id, "tenantId": PARTNER, "loginName": login}));
    let file = json!({"partner": {"id": PARTNER}, "users": users});
    app.import(&file).await.unwrap();
    for (login, expected) in [
        ("kim.STRAUSS@X.example", json!("kim")),
        ("kim.strauß@x.example", json!(401)),
        ("\u{212a}im.strauss@x.example", json!(401)),
        ("kim.\u{17f}trauss@x.example", json!(401)),
        ("RENé", json!("rene")),
        ("RENÉ", json!(401)),
        ("Rene\u{301}", json!(401)),
    ] {
        let token = issuer.token(&json!({"sub": login}));
        assert_eq!(viewer(&app, &token).await, expected, "{login:?}");
    }
}

#[tokio::test]
async fn keys_rotate_and_a_broken_issuer_stops_only_tokens_with_unknown_keys() {
    let (mut issuer, app) = Issuer::with_app("partner=msp_6").await;
    let old = issuer.token(&json!({}));
    assert_eq!(status(&app, &old).await, 200);
    (*issuer.published.lock(), issuer.key) = new_key();
    let new = issuer.token(&json!({}));
    assert_eq!(status(&app, &new).await, 200);
    assert_eq!(status(&app, &old).await, 401);

    *issuer.published.lock() = json!("out of order");
    assert_eq!(status(&app, &old).await, 503);
    assert_eq!(status(&app, &new).await, 200);
    assert_eq!(status(&app, &app.admin().await.secret).await, 200);
}
