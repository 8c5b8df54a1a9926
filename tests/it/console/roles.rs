//! A role's form, where something else is written between its opening and its saving.

use serde_json::json;

use super::Browser;
use crate::support::App;
use crate::support::sample::{LAB, LAB_ADMIN, LAB_OPERATOR};

#[tokio::test]
async fn a_stale_form_changes_only_what_was_touched() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let holders = json!([{"id": LAB_OPERATOR}]);
    let role = json!({"uniqueId": "r", "name": "R", "allDevices": true, "users": holders});
    admin.create_role(LAB, role).await.id();
    let browser = Browser::of(&admin).await;
    let base = browser.get("roles/edit?id=r").await.field("base");
    let base = base.replace("&quot;", "\"");

    let theirs = format!(
        r#"mutation {{ updateRole(id: "r", input: {{description: "Theirs", allDevices: false, users: [{{id: "{LAB_ADMIN}"}}]}}) {{ id }} }}"#
    );
    admin.ask(&theirs).await.id();
    let mine = [
        ("version", "1"),
        ("base", base.as_str()),
        ("name", "Mine"),
        ("allDevices", "on"),
        ("users", LAB_OPERATOR),
    ];
    let page = browser.post("roles/edit?id=r", &mine).await;
    assert_eq!(page.status, 409);
    let (digest, base) = (
        page.field("reviewed"),
        page.field("base").replace("&quot;", "\""),
    );
    let merged = [
        ("version", "2"),
        ("base", base.as_str()),
        ("name", "Mine"),
        ("description", "Theirs"),
        ("users", LAB_ADMIN),
        ("step", "save"),
        ("reviewed", digest.as_str()),
    ];
    assert_eq!(browser.post("roles/edit?id=r", &merged).await.status, 303);
    let stored = r#"{ role(id: "r") { name description allDevices users { id } } }"#;
    assert_eq!(
        admin.ask(stored).await.value(),
        json!({"name": "Mine", "description": "Theirs", "allDevices": false, "users": [{"id": LAB_ADMIN}]})
    );
}

#[tokio::test]
async fn a_role_is_reviewed_again_when_its_permission_set_has_changed() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let browser = Browser::of(&admin).await;
    let path = "roles/new?tenant=client_8";
    let form = [
        ("name", "New"),
        ("permissions", "6"),
        ("users", LAB_OPERATOR),
    ];
    let digest = browser.post(path, &form).await.field("reviewed");
    let widen = r#"mutation { updatePermissionSet(id: 6, input: {actions: ["*"]}) { name } }"#;
    assert_eq!(admin.ask(widen).await.code(), "OK");
    let save = [
        &form[..],
        &[("step", "save"), ("reviewed", digest.as_str())],
    ]
    .concat();
    let page = browser.post(path, &save).await;
    assert!(
        page.html.contains("no longer what you reviewed") && page.html.contains("do everything")
    );
    let roles = r#"{ roles(tenantId: "client_8") { nodes { id } } }"#;
    assert_eq!(admin.ask(roles).await.value()["nodes"], json!([]));
}

#[tokio::test]
async fn a_shorter_end_does_not_bring_back_a_holder_who_was_taken_off_meanwhile() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let role = json!({"uniqueId": "r", "name": "R", "users": [{"id": LAB_OPERATOR}]});
    admin.create_role(LAB, role).await.id();
    let browser = Browser::of(&admin).await;
    let base = browser.get("roles/edit?id=r").await.field("base");
    admin.update_role("r", json!({"users": []})).await.id();
    let (base, until) = (
        base.replace("&quot;", "\""),
        format!("until:users:{LAB_OPERATOR}"),
    );
    let mine = [
        ("version", "1"),
        ("base", base.as_str()),
        ("name", "R"),
        ("users", LAB_OPERATOR),
        (until.as_str(), "2030-02-01T00:00"),
    ];
    let page = browser.post("roles/edit?id=r", &mine).await;
    assert_eq!(page.status, 409);
    assert!(!page.html.contains("2030-02-01T00:00") && !page.html.contains("name=\"reviewed\""));
}
