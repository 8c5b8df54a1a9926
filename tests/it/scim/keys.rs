//! Provisioning keys are issued, listed and revoked like others, and open no other door.

use reqwest::Method;
use serde_json::{Value, json};

use super::{Provider, lab};
use crate::support::sample::*;
use crate::support::{Actor, App, Socket};

#[tokio::test]
async fn the_command_line_issues_lists_and_revokes_one() {
    let app = App::sample().await;
    let create = |more: &[&str]| {
        app.database
            .run(&[&["key", "create", "--partner", PARTNER, "--json"], more].concat())
    };
    let issued: Value = serde_json::from_str(&create(&["--provision", LAB]).ok()).unwrap();
    let provider = Provider {
        actor: Actor::new(&app.url, issued["secret"].as_str().unwrap()),
        tenant: LAB.to_owned(),
        key_id: issued["keyId"].as_str().unwrap().to_owned(),
    };
    assert_eq!(provider.get("/Users").await["totalResults"], 2);
    assert!(
        app.database
            .run(&["key", "list"])
            .ok()
            .contains("(provisions client_8)")
    );
    let listed: Value =
        serde_json::from_str(&app.database.run(&["key", "list", "--json"]).ok()).unwrap();
    assert_eq!(listed[0]["provisions"], LAB);
    app.database.run(&["key", "revoke", &provider.key_id]).ok();
    provider.expect(401, "GET /Users", Value::Null).await;

    assert!(
        create(&["--provision", "nowhere"])
            .stderr
            .contains(r#"tenant "nowhere" was not found"#)
    );
    for wrong in [
        &[][..],
        &["--provision", LAB, "--user", ADMIN],
        &["--user", ""],
    ] {
        assert!(!create(wrong).succeeded, "{wrong:?}");
    }
}

#[tokio::test]
async fn the_api_lists_and_revokes_one_and_it_expires() {
    let (app, provider) = lab().await;
    let admin = app.admin().await;
    let keys = admin
        .ask("{ apiKeys { nodes { id userId user { id } provisionsTenantId } } }")
        .await
        .value();
    let expected =
        json!({"id": provider.key_id, "userId": "", "user": null, "provisionsTenantId": LAB});
    assert!(
        keys["nodes"].as_array().unwrap().contains(&expected),
        "{keys}"
    );
    let revoke = format!(
        "mutation {{ revokeApiKey(id: {:?}) {{ id }} }}",
        provider.key_id
    );
    assert_eq!(
        app.actor(LAB_OPERATOR).await.ask(&revoke).await.code(),
        "NOT_FOUND"
    );
    provider.get("/Users").await;
    admin.ask(&revoke).await.data();
    provider
        .expect(401, "POST /Users", json!({"userName": "late"}))
        .await;

    let brief = r#"mutation { issueProvisioningKey(tenantId: "client_8", expiresAt: "2030-01-02T00:00:00Z") { secret } }"#;
    let secret = admin.ask(brief).await.value()["secret"].clone();
    let provider = Provider {
        actor: Actor::new(&app.url, secret.as_str().unwrap()),
        ..provider
    };
    provider.get("/Users").await;
    app.set_time("2030-01-02T00:00:00Z");
    provider.expect(401, "GET /Users", Value::Null).await;
}

#[tokio::test]
async fn it_opens_neither_graphql_nor_rest_nor_the_token_route() {
    let (app, Provider { actor, key_id, .. }) = lab().await;
    assert_eq!(actor.ask("{ users { totalCount } }").await.status, 401);
    let mut socket = Socket::open(&app.url, &[]).await.unwrap();
    assert_eq!(socket.greet(&actor.secret).await["code"], 4403);
    let form = [
        ("grant_type", "client_credentials"),
        ("client_id", &key_id),
        ("client_secret", &actor.secret),
    ];
    for request in [
        actor.request(Method::GET, "/api/v2/tenants/client_8/users/search"),
        actor.request(Method::POST, "/auth/oauth/token").form(&form),
    ] {
        assert_eq!(request.send().await.unwrap().status(), 401);
    }
}

#[tokio::test]
async fn it_goes_with_its_client_and_is_no_key_to_a_later_one() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let create = r#"mutation { createClient(input: {uniqueId: "new", name: "New"}) { id } }"#;
    admin.ask(create).await.data();
    for cascade in [false, true] {
        let provider = Provider::issued_by(&admin, "new").await;
        if cascade {
            let user = json!({"userName": "ann", "externalId": "4711"});
            provider.create("Users", user).await;
        }
        let delete = format!(r#"mutation {{ deleteClient(id: "new", cascade: {cascade}) }}"#);
        admin.ask(&delete).await.data();
        let last = admin.ask("{ auditEvents(first: 1) { nodes { objectKind } } }");
        assert_eq!(last.await.value()["nodes"][0]["objectKind"], "CLIENT");
        admin.ask(create).await.data();
        provider.expect(401, "GET /Users", Value::Null).await;
    }
}
