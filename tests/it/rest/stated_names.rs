//! A reference whose name is not that of the object with its id was meant for another object.

use serde_json::json;

use super::{create, get, ok, post, refusal, with};
use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn another_objects_name_is_refused_when_creating_and_updating() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let existing =
        json!({"name": "Existing", "users": [{"id": DISPATCHER}], "permissions": [{"id": 11}]});
    let (path, _) = create(&admin, PARTNER, existing).await;
    let before = app.export(PARTNER).await;
    for (lists, fault) in [
        (
            json!({"permissions": [{"id": 11, "name": "View only"}]}),
            "permissions.0.name CONTRADICTORY",
        ),
        (
            json!({"permissions": [{"id": 11}, {"uniqueId": "011", "name": "Dispatcher"}]}),
            "permissions.1.name CONTRADICTORY",
        ),
        (
            json!({"permissions": [{"id": 11, "name": 13}]}),
            "permissions.0.name INVALID",
        ),
        (
            json!({"users": [{"id": DISPATCHER, "loginName": "network.lead"}]}),
            "users.0.loginName CONTRADICTORY",
        ),
        (
            json!({"users": [{"id": DISPATCHER, "loginName": "Service Dispatcher"}]}),
            "users.0.loginName CONTRADICTORY",
        ),
        (
            json!({"users": [{"id": DISPATCHER, "name": "Network Lead"}]}),
            "users.0.name CONTRADICTORY",
        ),
    ] {
        for path in ["/msp_6/roles", &path] {
            let answer = post(&admin, path, with(&lists, json!({"name": "New"}))).await;
            assert_eq!(refusal(answer), format!("422 BAD_USER_INPUT {fault}"));
        }
    }
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn names_are_compared_as_they_look_and_an_empty_one_says_nothing() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let role = json!({
        "name": "Desk",
        "permissions": [{"id": 11, "name": " PARTNER admin\u{200b}istrator "}, {"id": 13, "name": ""}],
        "users": [
            {"id": DISPATCHER, "loginName": "Dispatcher", "name": "service dispatcher", "email": "old@example.com"},
            {"id": NETWORK_LEAD, "loginName": null, "name": "network.lead"},
        ],
        "userGroups": [{"uniqueId": PARTNER_STAFF, "name": "Its earlier name"}],
    });
    let (path, read) = create(&admin, PARTNER, role).await;
    assert_eq!(ok(post(&admin, &path, read.clone()).await), read);

    let rename = r#"mutation { updatePermissionSet(id: 13, input: {name: "Routing"}) { id } }"#;
    admin.ask(rename).await.data();
    let stale = post(&admin, &path, read).await;
    assert!(stale.body.to_string().contains("Routing"), "{stale:?}");
    assert_eq!(
        refusal(stale),
        "422 BAD_USER_INPUT permissions.1.name CONTRADICTORY"
    );
    let read = ok(get(&admin, &path).await);
    assert_eq!(ok(post(&admin, &path, read.clone()).await), read);
}

#[tokio::test]
async fn the_name_of_a_hidden_object_can_be_neither_read_nor_guessed() {
    let app = App::sample().await;
    let own = json!({"name": "Own", "users": [{"id": LAB_ADMIN}], "permissions": [{"id": 14}]});
    create(&app.admin().await, LAB, own).await;
    let lab_admin = app.actor(LAB_ADMIN).await;
    let mut answers = Vec::new();
    for (set, login) in [
        ("Partner Administrator", "dispatcher"),
        ("Wrong", "wrong"),
        ("", ""),
    ] {
        let role = json!({
            "name": "New", "permissions": [{"id": 11, "name": set}], "users": [{"id": DISPATCHER, "loginName": login}],
        });
        let answer = post(&lab_admin, "/client_8/roles", role).await;
        answers.push(answer.body.clone());
        assert_eq!(
            refusal(answer),
            "422 BAD_USER_INPUT permissions.0.id UNKNOWN_REFERENCE, users.0.id UNKNOWN_REFERENCE"
        );
    }
    answers.dedup();
    assert_eq!(answers.len(), 1);
}
