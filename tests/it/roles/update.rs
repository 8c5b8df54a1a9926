use serde_json::{Value, json};

use super::{assert_role, delete_role, ids, read_role, unique_ids};
use crate::support::sample::*;
use crate::support::{Actor, App};

async fn lab_support(admin: &Actor) -> String {
    let input = json!({
        "name": "Support", "description": "First line", "clients": unique_ids(&[LAB]),
        "users": ids(&[DISPATCHER]), "devices": ids(&[LAB_SWITCH]),
        "deviceGroups": ids(&[LAB_WINDOWS]), "credentialSets": unique_ids(&[LAB_SSH]),
        "permissions": [{"id": 13}],
    });
    admin.create_role(PARTNER, input).await.id()
}

/// Sends each input in turn to one role, and checks what it then reads.
async fn assert_steps(steps: Vec<(Value, Value)>) {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = lab_support(&admin).await;
    for (input, expected) in steps {
        admin.update_role(&id, input).await.data();
        assert_role(&admin, &id, expected).await;
    }
}

#[tokio::test]
async fn omitted_and_null_fields_stay_and_lists_are_replaced() {
    assert_steps(vec![
        (json!({"name": " Desk "}), json!({"name": "Desk", "description": "First line", "users": ids(&[DISPATCHER])})),
        (json!({"name": null, "users": null, "allDevices": null, "devices": null}),
         json!({"name": "Desk", "users": ids(&[DISPATCHER]), "devices": ids(&[LAB_SWITCH])})),
        (json!({"users": ids(&[NETWORK_LEAD])}), json!({"users": ids(&[NETWORK_LEAD])})),
        (json!({"devices": [], "permissions": []}),
         json!({"devices": [], "allDevices": false, "deviceGroups": ids(&[LAB_WINDOWS]), "permissions": []})),
        (json!({"description": null}), json!({"description": null})),
    ]).await;
}

#[tokio::test]
async fn a_flag_empties_its_lists_and_a_list_clears_its_flag() {
    assert_steps(vec![
        (
            json!({"allDevices": false}),
            json!({"devices": ids(&[LAB_SWITCH])}),
        ),
        (
            json!({"allDevices": true}),
            json!({"devices": [], "deviceGroups": [], "credentialSets": ids(&[LAB_SSH])}),
        ),
        (json!({"devices": []}), json!({"allDevices": true})),
        (
            json!({"deviceGroups": ids(&[LAB_WINDOWS])}),
            json!({"allDevices": false, "devices": []}),
        ),
        (
            json!({"allCredentials": true}),
            json!({"allCredentials": true, "credentialSets": []}),
        ),
        (
            json!({"credentialSets": unique_ids(&[LAB_SSH])}),
            json!({"allCredentials": false}),
        ),
        (
            json!({"allClients": true}),
            json!({"allClients": true, "clients": []}),
        ),
        (
            json!({"clients": unique_ids(&[LAB])}),
            json!({"allClients": false, "clients": ids(&[LAB])}),
        ),
    ])
    .await;
}

#[tokio::test]
async fn exclusions_stay_for_as_long_as_all_clients_does() {
    let exclude = json!({"allClients": true, "excludedClients": unique_ids(&[CORP])});
    let excluded = json!({"excludedClients": ids(&[CORP])});
    let emptied = json!({"allClients": false, "excludedClients": []});
    assert_steps(vec![
        (exclude.clone(), excluded.clone()),
        (json!({"allClients": true}), excluded.clone()),
        (
            json!({"name": "Desk", "clients": [], "excludedClients": null}),
            excluded.clone(),
        ),
        (json!({"clients": unique_ids(&[LAB])}), emptied.clone()),
        (exclude, excluded),
        (
            json!({"allClients": false, "allDevices": true, "allCredentials": true}),
            emptied,
        ),
    ])
    .await;
}

#[tokio::test]
async fn an_entry_that_stays_but_no_longer_fits_is_refused_at_its_list() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = lab_support(&admin).await;
    let before = app.export(PARTNER).await;
    let moved = json!({"name": "Moved", "clients": unique_ids(&[CORP])});
    assert_eq!(
        admin.update_role(&id, moved).await.violations(),
        [
            "credentialSets WRONG_TENANT",
            "deviceGroups WRONG_TENANT",
            "devices WRONG_TENANT"
        ]
    );
    let both = json!({"allDevices": true, "devices": ids(&[LAB_SWITCH])});
    assert_eq!(
        admin.update_role(&id, both).await.violations(),
        ["devices CONTRADICTORY"]
    );
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn a_clients_role_always_names_that_client() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = admin.create_role(LAB, json!({"name": "Own"})).await.id();
    admin.update_role(&id, json!({"clients": []})).await.data();
    assert_role(&admin, &id, json!({"clients": ids(&[LAB]), "version": 1})).await;
}

#[tokio::test]
async fn a_default_role_is_deleted_only_once_its_flag_is_cleared() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = admin
        .create_role(LAB, json!({"name": "Standing", "defaultRole": true}))
        .await
        .id();
    assert_eq!(delete_role(&admin, &id).await.code(), "CONFLICT");
    admin
        .update_role(&id, json!({"defaultRole": false}))
        .await
        .data();
    assert_eq!(delete_role(&admin, &id).await.value(), id);
    assert_eq!(read_role(&admin, &id, "id").await, Value::Null);
    assert_eq!(delete_role(&admin, &id).await.code(), "NOT_FOUND");
}

#[tokio::test]
async fn a_role_made_again_under_a_deleted_id_inherits_nothing() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let id = lab_support(&admin).await;
    delete_role(&admin, &id).await.data();
    admin
        .create_role(PARTNER, json!({"uniqueId": id, "name": "Support"}))
        .await
        .data();
    let empty = json!({"users": [], "clients": [], "devices": [], "permissions": []});
    assert_role(&admin, &id, empty).await;
}
