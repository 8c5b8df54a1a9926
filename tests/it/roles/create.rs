use rolegraph::model::Timestamp;
use serde_json::{Value, json};

use super::{assert_role, ids, selection_of, unique_ids};
use crate::support::App;
use crate::support::sample::*;

fn with_instants(value: Value) -> Value {
    match value {
        Value::String(text) => text
            .parse::<Timestamp>()
            .map_or(json!(text), |it| json!(it.micros())),
        Value::Array(items) => items.into_iter().map(with_instants).collect(),
        Value::Object(fields) => fields
            .into_iter()
            .map(|(name, it)| (name, with_instants(it)))
            .collect(),
        other => other,
    }
}

#[tokio::test]
async fn the_four_documented_requests_return_their_graphs() {
    let app = App::sample().await;
    let admin = app.admin().await;
    assert_eq!(documented_roles().len(), 4);
    for case in documented_roles() {
        let query = format!(
            "mutation($tenant: ID!, $input: CreateRoleInput!) {{
                createRole(tenantId: $tenant, input: $input) {{ {} }}
            }}",
            selection_of(&case["expected"])
        );
        let variables = json!({"tenant": case["tenantId"], "input": case["request"]});
        let role = admin.ask_with(&query, variables).await.value();
        assert_eq!(
            with_instants(role),
            with_instants(case["expected"].clone()),
            "{}",
            case["case"]
        );
    }
}

#[tokio::test]
async fn a_role_with_only_a_name_names_nothing_and_has_its_tenants_scope() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (tenant, scope, clients) in [(PARTNER, "MSP", ids(&[])), (LAB, "CLIENT", ids(&[LAB]))] {
        let id = admin
            .create_role(tenant, json!({"name": " Support "}))
            .await
            .id();
        assert!(uuid::Uuid::parse_str(id.strip_prefix("ROLE-").unwrap()).is_ok());
        let expected = json!({
            "uniqueId": id, "tenantId": tenant, "name": "Support", "description": null,
            "scope": scope, "version": 1, "defaultRole": false, "clientsOnly": false,
            "allClients": false, "allDevices": false, "allCredentials": false,
            "clients": clients, "excludedClients": [], "users": [], "userGroups": [],
            "devices": [], "deviceGroups": [], "credentialSets": [], "permissions": [],
        });
        assert_role(&admin, &id, expected).await;
    }
}

#[tokio::test]
async fn each_kind_of_role_reaches_what_the_model_says() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let both = unique_ids(&[LAB, CORP]);
    let roles = [
        (
            PARTNER,
            json!({"name": "MSP", "clients": both, "allDevices": true,
            "users": ids(&[DISPATCHER]), "permissions": [{"id": 13}]}),
        ),
        (
            LAB,
            json!({"name": "Own", "clients": unique_ids(&[LAB]), "allDevices": true,
            "users": ids(&[LAB_ADMIN]), "permissions": [{"id": 6}]}),
        ),
        (
            PARTNER,
            json!({"name": "Shared", "scope": "CLIENT", "clients": both, "allDevices": true,
            "users": ids(&[LAB_OPERATOR, CORP_OPERATOR]), "permissions": [{"id": 6}]}),
        ),
    ];
    for (tenant, input) in roles {
        admin.create_role(tenant, input).await.data();
    }
    let query = r#"query($lab: ID!, $corp: ID!) {
        lab: device(id: $lab) { id } corp: device(id: $corp) { id }
    }"#;
    for (user, expected) in [
        (DISPATCHER, [true, true]),
        (LAB_ADMIN, [true, false]),
        (LAB_OPERATOR, [true, false]),
        (CORP_OPERATOR, [false, true]),
        (NETWORK_LEAD, [false, false]),
    ] {
        let devices = json!({"lab": LAB_SWITCH, "corp": CORP_ROUTER});
        let seen = app.actor(user).await.ask_with(query, devices).await.data();
        assert_eq!(
            ["lab", "corp"].map(|it| !seen[it].is_null()),
            expected,
            "{user}"
        );
    }
}

#[tokio::test]
async fn lists_read_back_once_each_and_in_bytewise_order() {
    let app = App::sample().await;
    let sorted = ["10", "9", "B", "_", "a", "a-b", "ab", "é"];
    let devices = sorted.map(|id| json!({"id": id, "clientUniqueId": LAB}));
    app.import(&json!({"partner": {"id": PARTNER}, "devices": devices}))
        .await
        .unwrap();
    let admin = app.admin().await;
    let input = json!({
        "uniqueId": "from-elsewhere", "name": "Ordered",
        "devices": ids(&["é", "ab", "a", "9", "_", "a", "B", "a-b", "10"]),
        "permissions": [{"id": 20}, {"id": 6}, {"id": 14}, {"id": 6}],
    });
    admin.create_role(LAB, input).await.data();
    let expected =
        json!({"devices": ids(&sorted), "permissions": [{"id": 6}, {"id": 14}, {"id": 20}]});
    assert_role(&admin, "from-elsewhere", expected).await;
}
