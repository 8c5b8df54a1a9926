//! Creating, reading, updating and deleting a role.

use serde_json::{Value, json};

use super::{create, get, ok, post, refusal, send, with};
use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn the_documented_requests_return_their_expected_bodies() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let cases = documented_roles();
    assert_eq!(cases.len(), 4);
    for case in cases {
        let tenant = case["tenantId"].as_str().unwrap();
        let (path, role) = create(&admin, tenant, case["request"].clone()).await;
        let ours = json!({
            "uniqueId": role["uniqueId"], "version": 1, "clientsOnly": false, "excludedClients": [],
        });
        assert_eq!(role, with(&case["expected"], ours), "{}", case["case"]);
        assert_eq!(ok(get(&admin, &path).await), role);
    }
}

#[tokio::test]
async fn a_role_is_changed_and_deleted_under_its_own_tenant_only() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let role = json!({"uniqueId": "night shift/1", "name": "Night", "users": [{"id": LAB_ADMIN}]});
    let (_, role) = create(&admin, LAB, role).await;
    let path = |tenant| format!("/{tenant}/roles/night%20shift%2F1");

    for tenant in [PARTNER, CORP, "nobody"] {
        for method in ["GET", "POST", "DELETE"] {
            let request = format!("{method} {}", path(tenant));
            let answer = send(&admin, &request, json!({"name": "Moved"})).await;
            assert_eq!(refusal(answer), "404 NOT_FOUND", "{request}");
        }
    }
    let renamed = ok(post(&admin, &path(LAB), json!({"name": "Late"})).await);
    assert_eq!(renamed, with(&role, json!({"name": "Late", "version": 2})));
    let delete = format!("DELETE {}", path(LAB));
    assert_eq!(ok(send(&admin, &delete, Value::Null).await), Value::Null);
    assert_eq!(refusal(get(&admin, &path(LAB)).await), "404 NOT_FOUND");

    let log = r#"{ auditEvents(filter: {objectId: "night shift/1"}) { nodes { operation actor { id } } } }"#;
    let events =
        ["DELETE", "UPDATE", "CREATE"].map(|it| json!({"operation": it, "actor": {"id": ADMIN}}));
    assert_eq!(admin.ask(log).await.value()["nodes"], json!(events));
}

#[tokio::test]
async fn a_write_that_hides_the_role_from_its_writer_is_still_a_success() {
    let app = App::sample().await;
    let own = json!({
        "name": "Own", "allDevices": true, "allCredentials": true,
        "users": [{"id": LAB_ADMIN}], "permissions": [{"id": 20}],
    });
    let (path, _) = create(&app.admin().await, LAB, own).await;
    let leaver = app.actor(LAB_ADMIN).await;

    let answer = ok(post(&leaver, &path, json!({"users": [{"id": LAB_OPERATOR}]})).await);
    assert_eq!(answer["version"], 2);
    assert_eq!(
        (answer.get("users"), answer.get("permissions")),
        (None, None)
    );
    assert_eq!(refusal(get(&leaver, &path).await), "404 NOT_FOUND");
}

#[tokio::test]
async fn a_write_whose_answer_is_too_large_is_still_a_success() {
    let app = App::sample_with(|it| it.limits.query.max_answer_values = 10).await;
    let admin = app.admin().await;
    let (path, role) = create(&admin, PARTNER, documented_roles()[0]["request"].clone()).await;
    assert_eq!((&role["version"], role.get("users")), (&json!(1), None));
    assert_eq!(refusal(get(&admin, &path).await), "422 LIMIT_EXCEEDED");
    let devices = get(&admin, "/msp_6/resources/search").await;
    assert_eq!(refusal(devices), "422 LIMIT_EXCEEDED");
}
