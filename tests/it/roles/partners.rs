use serde_json::{Value, json};

use super::{assert_role, delete_role, ids, read_role};
use crate::support::sample::*;
use crate::support::{Actor, App};

const TWIN: &str = "msp_7";

/// The sample, and the administrator of a second partner with the very same ids.
async fn with_twin() -> (App, Actor) {
    let app = App::sample().await;
    let twin = directory()
        .to_string()
        .replace(PARTNER, TWIN)
        .replace("lab-", "twin-");
    app.import(&serde_json::from_str(&twin).unwrap())
        .await
        .unwrap();
    let twin = app.actor_of(TWIN, ADMIN).await;
    (app, twin)
}

#[tokio::test]
async fn equal_ids_and_names_stay_apart() {
    let (app, twin) = with_twin().await;
    let admin = app.admin().await;
    let input = json!({"uniqueId": "same", "name": "Same", "devices": ids(&[LAB_SWITCH])});
    for (actor, host) in [(&admin, "lab-switch-1"), (&twin, "twin-switch-1")] {
        actor.create_role(LAB, input.clone()).await.data();
        assert_role(
            actor,
            "same",
            json!({"devices": [{"generalInfo": {"hostName": host}}]}),
        )
        .await;
        let counts = actor
            .ask(r#"{ roles(tenantId: "client_8") { totalCount } devices { totalCount } }"#)
            .await;
        assert_eq!(
            counts.data(),
            json!({"roles": {"totalCount": 1}, "devices": {"totalCount": 6}})
        );
    }

    let before = app.export(PARTNER).await;
    twin.update_role("same", json!({"users": ids(&[LAB_ADMIN])}))
        .await
        .data();
    twin.ask(&format!(
        r#"mutation {{ deleteDevice(id: "{LAB_SWITCH}") }}"#
    ))
    .await
    .data();
    delete_role(&twin, "same").await.data();
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn what_only_another_partner_has_does_not_exist() {
    let (app, twin) = with_twin().await;
    let device = json!({"id": "ours", "clientUniqueId": LAB});
    let role = json!({"uniqueId": "ours", "tenantId": LAB, "name": "Ours",
        "allDevices": true, "users": ids(&[LAB_ADMIN]), "permissions": [{"id": 20}]});
    app.import(&json!({"partner": {"id": PARTNER}, "devices": [device], "roles": [role]}))
        .await
        .unwrap();

    assert_eq!(read_role(&twin, "ours", "id").await, Value::Null);
    assert_eq!(
        twin.update_role("ours", json!({})).await.code(),
        "NOT_FOUND"
    );
    assert_eq!(delete_role(&twin, "ours").await.code(), "NOT_FOUND");
    assert_eq!(
        twin.create_role(PARTNER, json!({"name": "In"}))
            .await
            .code(),
        "NOT_FOUND"
    );
    let naming = twin
        .create_role(LAB, json!({"name": "In", "devices": ids(&["ours"])}))
        .await;
    assert_eq!(naming.violations(), ["devices.0.id UNKNOWN_REFERENCE"]);

    let namesake = app.actor_of(TWIN, LAB_ADMIN).await;
    let held = namesake
        .ask("{ viewer { roles { id } } devices { totalCount } }")
        .await;
    assert_eq!(
        held.data(),
        json!({"viewer": {"roles": []}, "devices": {"totalCount": 0}})
    );
}
