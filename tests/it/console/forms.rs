//! What the forms keep and refuse.

use serde_json::json;

use super::Browser;
use crate::support::App;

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
