use serde_json::{Value, json};

use super::{ids, unique_ids};
use crate::support::App;
use crate::support::sample::*;

const CORP_SET: i32 = 30;

/// Each row is a tenant, an input less its name, and the one violation that it must get.
async fn assert_refused(cases: Vec<(&str, Value, &str)>) {
    let app = App::sample().await;
    let set = json!({"id": CORP_SET, "tenantId": CORP, "name": "Corp's own"});
    app.import(&json!({"partner": {"id": PARTNER}, "permissionSets": [set]}))
        .await
        .unwrap();
    let (admin, before) = (app.admin().await, app.export(PARTNER).await);
    for (tenant, mut input, violation) in cases {
        input
            .as_object_mut()
            .unwrap()
            .entry("name")
            .or_insert(json!("Refused"));
        let answer = admin.create_role(tenant, input.clone()).await;
        assert_eq!(answer.violations(), [violation], "{input}: {answer:?}");
        assert_eq!(answer.code(), "BAD_USER_INPUT", "{input}");
    }
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn text_must_be_storable() {
    assert_refused(vec![
        (LAB, json!({"name": ""}), "name REQUIRED"),
        (LAB, json!({"name": " \t\u{a0}\n"}), "name REQUIRED"),
        (LAB, json!({"name": "a\0b"}), "name INVALID"),
        (LAB, json!({"description": "a\0b"}), "description INVALID"),
        (LAB, json!({"uniqueId": ""}), "uniqueId INVALID"),
        (LAB, json!({"uniqueId": "a\0b"}), "uniqueId INVALID"),
        (
            LAB,
            json!({"users": ids(&["a\0b"])}),
            "users.0.id UNKNOWN_REFERENCE",
        ),
    ])
    .await;
}

#[tokio::test]
async fn flags_must_fit_the_kind_of_role_and_its_lists() {
    let (lab, corp) = (unique_ids(&[LAB]), unique_ids(&[CORP]));
    assert_refused(vec![
        (LAB, json!({"scope": "MSP"}), "scope WRONG_SCOPE"),
        (LAB, json!({"allClients": true}), "allClients WRONG_SCOPE"),
        (
            LAB,
            json!({"excludedClients": corp}),
            "excludedClients WRONG_SCOPE",
        ),
        (LAB, json!({"clientsOnly": true}), "clientsOnly WRONG_SCOPE"),
        (
            PARTNER,
            json!({"scope": "CLIENT", "clientsOnly": true}),
            "clientsOnly WRONG_SCOPE",
        ),
        (
            PARTNER,
            json!({"allClients": true, "clients": lab}),
            "clients CONTRADICTORY",
        ),
        (
            PARTNER,
            json!({"excludedClients": lab}),
            "excludedClients CONTRADICTORY",
        ),
        (
            LAB,
            json!({"allDevices": true, "devices": ids(&[LAB_SWITCH])}),
            "devices CONTRADICTORY",
        ),
        (
            LAB,
            json!({"allDevices": true, "deviceGroups": ids(&[LAB_WINDOWS])}),
            "deviceGroups CONTRADICTORY",
        ),
        (
            LAB,
            json!({"allCredentials": true, "credentialSets": unique_ids(&[LAB_SSH])}),
            "credentialSets CONTRADICTORY",
        ),
    ])
    .await;
}

#[tokio::test]
async fn holders_must_fit_the_kind_of_role() {
    let (user, group) = (
        "users.0.id WRONG_TENANT",
        "userGroups.0.uniqueId WRONG_TENANT",
    );
    let (lab, corp) = (unique_ids(&[LAB]), unique_ids(&[CORP]));
    let (staff, lab_staff) = (unique_ids(&[PARTNER_STAFF]), unique_ids(&[LAB_STAFF]));
    assert_refused(vec![
        (PARTNER, json!({"clients": lab, "users": ids(&[LAB_ADMIN])}), user),
        (PARTNER, json!({"clients": lab, "userGroups": lab_staff}), group),
        (LAB, json!({"users": ids(&[DISPATCHER])}), user),
        (LAB, json!({"users": ids(&[CORP_OPERATOR])}), user),
        (LAB, json!({"userGroups": staff}), group),
        (PARTNER, json!({"scope": "CLIENT", "allClients": true, "users": ids(&[DISPATCHER])}), user),
        (PARTNER, json!({"scope": "CLIENT", "clients": corp, "userGroups": lab_staff}), group),
        (PARTNER, json!({"scope": "CLIENT", "allClients": true, "excludedClients": lab, "users": ids(&[LAB_ADMIN])}), user),
    ]).await;
}

#[tokio::test]
async fn what_a_role_names_must_belong_to_its_clients() {
    let (device, switch) = ("devices.0.id WRONG_TENANT", ids(&[LAB_SWITCH]));
    assert_refused(vec![
        (
            LAB,
            json!({"clients": unique_ids(&[LAB, CORP])}),
            "clients.1.uniqueId WRONG_TENANT",
        ),
        (
            PARTNER,
            json!({"clients": unique_ids(&[PARTNER])}),
            "clients.0.uniqueId UNKNOWN_REFERENCE",
        ),
        (
            PARTNER,
            json!({"allClients": true, "excludedClients": unique_ids(&["gone"])}),
            "excludedClients.0.uniqueId UNKNOWN_REFERENCE",
        ),
        (CORP, json!({"devices": switch}), device),
        (PARTNER, json!({"devices": switch}), device),
        (
            PARTNER,
            json!({"allClients": true, "excludedClients": unique_ids(&[LAB]), "devices": switch}),
            device,
        ),
        (
            CORP,
            json!({"deviceGroups": ids(&[LAB_WINDOWS])}),
            "deviceGroups.0.id WRONG_TENANT",
        ),
        (
            LAB,
            json!({"credentialSets": unique_ids(&[CORP_SSH])}),
            "credentialSets.0.uniqueId WRONG_TENANT",
        ),
        (
            LAB,
            json!({"permissions": [{"id": 11}]}),
            "permissions.0.id WRONG_SCOPE",
        ),
        (
            PARTNER,
            json!({"permissions": [{"id": 6}]}),
            "permissions.0.id WRONG_SCOPE",
        ),
        (
            LAB,
            json!({"permissions": [{"id": CORP_SET}]}),
            "permissions.0.id WRONG_TENANT",
        ),
        (
            PARTNER,
            json!({"scope": "CLIENT", "allClients": true, "permissions": [{"id": CORP_SET}]}),
            "permissions.0.id WRONG_TENANT",
        ),
    ])
    .await;
}

#[tokio::test]
async fn every_violation_is_reported_at_once_where_it_was_sent() {
    let app = App::sample().await;
    let (admin, before) = (app.admin().await, app.export(PARTNER).await);
    let input = json!({
        "uniqueId": ADMIN_ROLE, "name": "partner administrator", "description": "x".repeat(4097),
        "clients": unique_ids(&[LAB, "gone"]),
        "users": [{"id": DISPATCHER, "expiresAt": "2001-01-01T00:00:00Z"}, {"id": ADMIN}, {"id": ADMIN}, {"id": "gone"}],
        "userGroups": unique_ids(&["gone"]),
        "devices": ids(&[LAB_SWITCH, CORP_ROUTER, "gone"]),
        "deviceGroups": ids(&["gone"]),
        "credentialSets": unique_ids(&["gone"]),
        "permissions": [{"id": 13}, {"id": 6}, {"id": -1}],
    });
    let answer = admin.create_role(PARTNER, input).await;
    assert_eq!(answer.code(), "BAD_USER_INPUT");
    assert_eq!(
        answer.violations(),
        [
            "clients.1.uniqueId UNKNOWN_REFERENCE",
            "credentialSets.0.uniqueId UNKNOWN_REFERENCE",
            "description TOO_LARGE",
            "deviceGroups.0.id UNKNOWN_REFERENCE",
            "devices.1.id WRONG_TENANT",
            "devices.2.id UNKNOWN_REFERENCE",
            "name TAKEN",
            "permissions.1.id WRONG_SCOPE",
            "permissions.2.id UNKNOWN_REFERENCE",
            "uniqueId TAKEN",
            "userGroups.0.uniqueId UNKNOWN_REFERENCE",
            "users.0.expiresAt IN_THE_PAST",
            "users.3.id UNKNOWN_REFERENCE",
        ]
    );
    assert_eq!(app.export(PARTNER).await, before);
}

#[tokio::test]
async fn an_unknown_tenant_or_role_wins_over_violations() {
    let app = App::sample().await;
    let (admin, blank) = (app.admin().await, json!({"name": ""}));
    for id in ["gone", "a\0b", ""] {
        assert_eq!(
            admin.create_role(id, blank.clone()).await.code(),
            "NOT_FOUND"
        );
        assert_eq!(
            admin.update_role(id, blank.clone()).await.code(),
            "NOT_FOUND"
        );
    }
}
