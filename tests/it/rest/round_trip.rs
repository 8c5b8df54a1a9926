//! A script reads a role, changes a field and posts all of it back.

use serde_json::{Value, json};

use super::{create, get, ok, post, refusal, with};
use crate::support::App;
use crate::support::sample::*;

fn narrow_role() -> Value {
    json!({
        "name": "On call", "allClients": true, "clientsOnly": true, "allDevices": true,
        "excludedClients": [{"uniqueId": CORP}],
        "users": [{"id": DISPATCHER, "expiresAt": "2030-02-01T00:00:00.123456Z"}],
        "userGroups": [{"uniqueId": PARTNER_STAFF, "expiresAt": "2031-01-01T01:00:00+0100"}],
        "credentialSets": [{"uniqueId": LAB_SSH}],
        "permissions": [{"id": 13}],
    })
}

#[tokio::test]
async fn expiries_exclusions_and_flags_survive() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (path, role) = create(&admin, PARTNER, narrow_role()).await;
    assert_eq!(
        role["users"][0]["expiresAt"],
        "2030-02-01T00:00:00.123456+0000"
    );
    assert_eq!(
        role["userGroups"][0]["expiresAt"],
        "2031-01-01T00:00:00+0000"
    );
    assert_eq!(role["excludedClients"][0]["uniqueId"], CORP);
    assert_eq!(role["clientsOnly"], true);

    // The user's assignment has ended by now, and must stay so.
    app.set_time("2030-06-01T00:00:00Z");
    let before = app.export(PARTNER).await;
    assert_eq!(ok(post(&admin, &path, role.clone()).await), role);
    let summary = ok(get(&admin, "/msp_6/roles/search?queryString=name:call").await);
    assert_eq!(
        ok(post(&admin, &path, summary["results"][0].clone()).await),
        role
    );
    let only_opsramps_fields = json!({"allClients": true, "users": [{"id": DISPATCHER}]});
    assert_eq!(ok(post(&admin, &path, only_opsramps_fields).await), role);
    assert_eq!(app.export(PARTNER).await, before);

    let edited = with(&role, json!({"description": "Nights"}));
    let stored = ok(post(&admin, &path, edited.clone()).await);
    assert_eq!(stored, with(&edited, json!({"version": 2})));
}

#[tokio::test]
async fn every_documented_role_can_be_posted_back_or_copied() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for case in documented_roles() {
        let tenant = case["tenantId"].as_str().unwrap();
        let (path, role) = create(&admin, tenant, case["request"].clone()).await;
        assert_eq!(ok(post(&admin, &path, role.clone()).await), role);
        let copy = with(
            &role,
            json!({"uniqueId": format!("{path} copy"), "name": path}),
        );
        assert_eq!(create(&admin, tenant, copy.clone()).await.1, copy);
    }
}

#[tokio::test]
async fn what_would_lose_a_write_or_has_two_meanings_is_refused() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let (path, stale) = create(&admin, PARTNER, narrow_role()).await;
    let role = ok(post(&admin, &path, json!({"users": []})).await);
    assert_eq!(refusal(post(&admin, &path, stale).await), "409 CONFLICT");

    for (change, fault) in [
        (
            json!({"devices": [{"id": LAB_SWITCH}]}),
            "devices CONTRADICTORY",
        ),
        (json!({"uniqueId": ADMIN_ROLE}), "uniqueId CONTRADICTORY"),
        (json!({"tenantId": LAB}), "tenantId CONTRADICTORY"),
        (json!({"version": "1"}), "version INVALID"),
        (json!({"scope": "CLIENT"}), "scope WRONG_SCOPE"),
    ] {
        let answer = post(&admin, &path, with(&role, change)).await;
        assert_eq!(refusal(answer), format!("422 BAD_USER_INPUT {fault}"));
    }
    assert_eq!(ok(get(&admin, &path).await), role);
}
