//! Audiences, discovery, and confining an issuer to a tenant.

use serde_json::json;

use super::provider::Issuer;
use super::{VIEWER, status, viewer};
use crate::support::sample::*;
use crate::support::{Actor, App};

#[tokio::test]
async fn any_of_several_audiences_will_do_in_the_one_claim_that_is_named() {
    let issuer = Issuer::start().await;
    let by_aud = issuer.app("partner=msp_6,audience=cli").await;
    let by_client = issuer.app("partner=msp_6,audience-claim=client_id").await;
    for (changes, expected) in [
        (json!({"aud": "api"}), [200, 401]),
        (json!({"aud": ["other", "cli"]}), [200, 401]),
        (json!({"aud": "api cli"}), [401, 401]),
        (json!({"aud": []}), [401, 401]),
        (json!({"aud": null, "client_id": "api"}), [401, 200]),
        (json!({"aud": "api", "client_id": "other"}), [200, 401]),
    ] {
        let token = issuer.token(&changes);
        let statuses = [
            status(&by_aud, &token).await,
            status(&by_client, &token).await,
        ];
        assert_eq!(statuses, expected, "{changes}");
    }
}

#[tokio::test]
async fn discovery_may_be_elsewhere_but_must_name_the_issuer() {
    let issuer = Issuer::with_discovery_at("/policy/configuration").await;
    let discovery = format!("discovery={}/policy/configuration?p=signin", issuer.url);
    let token = issuer.token(&json!({}));
    let app = issuer.app(&format!("partner=msp_6,{discovery}")).await;
    assert_eq!(viewer(&app, &token).await, ADMIN);

    let other = Issuer::start().await;
    let app = other.app(&format!("partner=msp_6,{discovery}")).await;
    let token = issuer.token(&json!({"iss": other.url}));
    assert_eq!(status(&app, &token).await, 503);
}

#[test]
fn a_setting_that_is_unsafe_or_in_doubt_is_refused() {
    for (rest, expected) in [
        ("audience=a,discovery=http://a.example/d", "must use https"),
        ("audience=a,tenant=x,tenant=y", "give tenant= once"),
        ("audience=a,tenant=", "give tenant= with a value"),
        ("audience=a,audience=", "give audience= with a value"),
        ("audience=a,tenants=x", "tenants= is not a setting"),
        ("audience-claim=client_id", "audience= is missing"),
    ] {
        let settings = format!("issuer=https://a.example,partner=p,{rest}");
        let error = settings.parse::<rolegraph::http::Issuer>().unwrap_err();
        assert!(error.contains(expected), "{rest}: {error}");
    }
}

#[tokio::test]
async fn a_confined_issuer_vouches_only_for_that_tenants_users() {
    let issuer = Issuer::start().await;
    for (settings, own, id, others) in [
        (
            "tenant=client_8",
            LAB_ADMIN,
            LAB_ADMIN,
            [ADMIN, CORP_OPERATOR],
        ),
        (
            "tenant=client_8,match=login",
            "lab.admin",
            LAB_ADMIN,
            ["admin", "ADMIN"],
        ),
        ("tenant=msp_6", ADMIN, ADMIN, [LAB_ADMIN, CORP_OPERATOR]),
    ] {
        let app = issuer.app(&format!("partner=msp_6,{settings}")).await;
        let token = |user| issuer.token(&json!({"sub": user}));
        assert_eq!(viewer(&app, &token(own)).await, id);
        let unknown = Actor::new(&app.url, &token("nobody")).ask(VIEWER).await;
        for other in others {
            let answer = Actor::new(&app.url, &token(other)).ask(VIEWER).await;
            assert_eq!((answer.status, answer.message()), (401, unknown.message()));
        }
    }
}

async fn move_to(app: &App, tenant: &str) {
    let user = json!({"id": "mover", "tenantId": tenant, "loginName": "mover"});
    let file = json!({"partner": {"id": PARTNER}, "users": [user]});
    app.import(&file).await.unwrap();
}

#[tokio::test]
async fn a_user_who_leaves_the_tenant_loses_the_write_and_subscription_under_way() {
    let (issuer, app) = Issuer::with_app("partner=msp_6,tenant=client_8").await;
    move_to(&app, LAB).await;
    let mover = Actor::new(&app.url, &issuer.token(&json!({"sub": "mover"})));
    let mut socket = mover.socket().await;
    let subscription = "subscription { roleChanged { roleId } }";
    socket.subscribe("1", subscription).await;
    let write = r#"mutation { createClient(input: {name: "New"}) { id } }"#;
    assert_eq!(mover.ask(write).await.code(), "FORBIDDEN");
    let held = mover.hold(write, json!({})).await;

    move_to(&app, PARTNER).await;
    assert_eq!(held.finish().await.code(), "UNAUTHENTICATED");
    let ended = socket.receive().await;
    assert_eq!(ended["payload"][0]["extensions"]["code"], "UNAUTHENTICATED");
}
