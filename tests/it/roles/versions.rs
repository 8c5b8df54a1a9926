use futures_util::future::join_all;
use serde_json::{Value, json};

use super::{assert_role, ids};
use crate::support::sample::*;
use crate::support::{Actor, Answer, App};

async fn with_role() -> (App, Actor) {
    let app = App::sample().await;
    let admin = app.admin().await;
    admin
        .create_role(LAB, json!({"uniqueId": "desk", "name": "Desk"}))
        .await
        .data();
    (app, admin)
}

async fn update_at(admin: &Actor, version: i32, input: Value) -> Answer {
    let query = r#"mutation($version: Int, $input: UpdateRoleInput!) {
        updateRole(id: "desk", input: $input, expectedVersion: $version) { version }
    }"#;
    admin
        .ask_with(query, json!({"version": version, "input": input}))
        .await
}

#[tokio::test]
async fn the_version_rises_with_every_change_and_only_then() {
    let (_app, admin) = with_role().await;
    for (input, version) in [
        (json!({}), 1),
        (json!({"name": "DESK"}), 2),
        (json!({"users": ids(&[LAB_ADMIN])}), 3),
        (json!({"users": ids(&[LAB_ADMIN])}), 3),
        (
            json!({"users": [{"id": LAB_ADMIN, "expiresAt": "2040-01-01T00:00:00Z"}]}),
            4,
        ),
    ] {
        assert_eq!(
            admin.update_role("desk", input).await.value()["version"],
            version
        );
    }
    let removal = format!(r#"mutation {{ deleteUser(id: "{LAB_ADMIN}") }}"#);
    admin.ask(&removal).await.data();
    assert_role(&admin, "desk", json!({"users": [], "version": 5})).await;
}

#[tokio::test]
async fn a_stale_version_is_a_conflict_before_any_violation() {
    let (_app, admin) = with_role().await;
    update_at(&admin, 1, json!({"name": "New"})).await.data();
    for version in [1, 3] {
        let answer = update_at(&admin, version, json!({"name": ""})).await;
        assert_eq!((answer.code(), answer.violations().len()), ("CONFLICT", 0));
    }
    for (version, code) in [(1, "CONFLICT"), (2, "OK")] {
        let query = format!(r#"mutation {{ deleteRole(id: "desk", expectedVersion: {version}) }}"#);
        assert_eq!(admin.ask(&query).await.code(), code);
    }
}

#[tokio::test]
async fn of_writers_racing_from_one_version_one_wins() {
    let (_app, admin) = with_role().await;
    let writers = (0..4).map(|n| update_at(&admin, 1, json!({"name": format!("Writer {n}")})));
    let answers = join_all(writers).await;
    let winner = answers.iter().position(|it| it.code() == "OK").unwrap();
    assert_eq!(
        answers.iter().filter(|it| it.code() == "CONFLICT").count(),
        3
    );
    assert_role(
        &admin,
        "desk",
        json!({"name": format!("Writer {winner}"), "version": 2}),
    )
    .await;
}

#[tokio::test]
async fn writers_racing_on_different_fields_lose_nothing() {
    let (_app, admin) = with_role().await;
    let inputs = [
        json!({"description": "Kept"}),
        json!({"users": ids(&[LAB_ADMIN])}),
        json!({"devices": ids(&[LAB_SWITCH])}),
    ];
    join_all(inputs.clone().map(|input| admin.update_role("desk", input))).await;
    for expected in inputs.into_iter().chain([json!({"version": 4})]) {
        assert_role(&admin, "desk", expected).await;
    }
}
