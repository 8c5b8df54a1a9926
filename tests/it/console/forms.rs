//! What the forms keep and refuse.

use serde_json::json;

use super::Browser;
use crate::support::App;
use crate::support::sample::*;

const GROUP: &str = "USRGRP-ab5afe06-0cca-9b8f-6053-357531f7d9ff";

#[tokio::test]
async fn after_a_conflict_nothing_is_saved_and_both_texts_are_shown() {
    let app = App::sample().await;
    let browser = Browser::of(&app.admin().await).await;
    let path = format!("groups/edit?id={GROUP}");
    let version = browser.get(&path).await.field("version");
    let save = async |name| {
        browser
            .post(&path, &[("version", &version), ("name", name)])
            .await
    };
    assert_eq!(save("Theirs").await.status, 303);
    let page = save("Mine").await;
    assert_eq!((page.status, page.field("name").as_str()), (409, "Mine"));
    assert!(page.html.contains("is now saved as: <bdi>Theirs"));
    assert_eq!(browser.get(&path).await.field("name"), "Theirs");
}

#[tokio::test]
async fn a_role_is_saved_only_as_it_was_reviewed() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let browser = Browser::of(&admin).await;
    let path = "roles/new?tenant=client_8";
    let form = [("version", "0"), ("name", "New"), ("permissions", "6")];
    let digest = browser.post(path, &form).await.field("reviewed");
    let form = [
        &form[..],
        &[("step", "save"), ("reviewed", digest.as_str())],
    ]
    .concat();
    let wider = [&form[..], &[("allDevices", "on")]].concat();
    assert_eq!(browser.post(path, &wider).await.status, 200);
    let roles = r#"{ roles(tenantId: "client_8") { nodes { allDevices } } }"#;
    assert_eq!(admin.ask(roles).await.value()["nodes"], json!([]));
    assert_eq!(browser.post(path, &form).await.status, 303);
    assert_eq!(
        admin.ask(roles).await.value()["nodes"],
        json!([{"allDevices": false}])
    );
}

#[tokio::test]
async fn a_time_is_read_in_the_zone_that_the_form_showed() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let browser = Browser::of(&admin).await;
    let save = async |until| {
        let holder = [
            ("users", "USR0000000014"),
            ("until:users:USR0000000014", until),
        ];
        let rest = [("version", "0"), ("name", "New"), ("zone", "Europe/Berlin")];
        browser
            .save("roles/new?tenant=client_8", &[&holder[..], &rest].concat())
            .await
    };
    assert!(
        save("2030-03-31T02:30")
            .await
            .html
            .contains("as the clocks change then")
    );
    assert_eq!(save("2030-07-01T12:00").await.status, 303);
    let report = admin
        .ask(r#"{ accessReport(userId: "USR0000000014") { nodes { expiresAt } } }"#)
        .await;
    assert_eq!(
        report.value()["nodes"],
        json!([{"expiresAt": "2030-07-01T10:00:00Z"}])
    );
}

#[tokio::test]
async fn a_stale_role_form_says_so_beside_other_faults_and_shows_what_it_would_undo() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let holder = json!({"id": LAB_OPERATOR, "expiresAt": "2030-01-02T00:00:00Z"});
    let role = json!({"uniqueId": "r", "name": "R", "description": "Theirs", "users": [holder]});
    admin.create_role(LAB, role).await.id();
    let browser = Browser::of(&admin).await;
    let send = async |name| {
        let form = [("version", "0"), ("name", name), ("users", LAB_OPERATOR)];
        browser.post("roles/edit?id=r", &form).await
    };
    let page = send("").await;
    assert_eq!(page.status, 409);
    assert!(page.html.contains("Someone else has changed") && page.html.contains("aria-invalid"));
    let page = send("R").await;
    for change in ["<del><bdi>Theirs", "<del>until <time", "<ins>with no end"] {
        assert!(page.html.contains(change), "{change}");
    }
}

#[tokio::test]
async fn a_page_offers_only_what_would_work_and_says_when_something_is_hidden() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (id, client) in [("Here", LAB), ("Elsewhere", CORP)] {
        let role = json!({
            "uniqueId": id, "name": id, "scope": "CLIENT", "clients": [{"uniqueId": client}],
        });
        admin.create_role(PARTNER, role).await.id();
    }
    let give = format!("people/give?id={LAB_OPERATOR}");
    let page = Browser::of(&admin).await.get(&give).await;
    assert!(page.html.contains(">Here<") && !page.html.contains("Elsewhere"));

    let without_checks = r#"mutation { updatePermissionSet(id: 14, input: {
        actions: ["clients:view", "credentials:view", "devices:view", "roles:manage", "users:manage"]
    }) { id } }"#;
    admin.ask(without_checks).await.data();
    let role = json!({
        "name": "Local", "allDevices": true, "allCredentials": true,
        "users": [{"id": LAB_ADMIN}], "permissions": [{"id": 14}],
    });
    admin.create_role(LAB, role).await.id();
    let local = Browser::of(&app.actor(LAB_ADMIN).await).await;
    let person = format!("people/view?id={LAB_OPERATOR}");
    assert!(local.get(&person).await.links().contains(&give));
    assert!(!local.get("check").await.html.contains(LAB_OPERATOR));

    let operator = Browser::of(&app.actor(LAB_OPERATOR).await).await;
    assert!(
        operator
            .get(&person)
            .await
            .html
            .contains("they are hidden from you")
    );
}
