//! Rolegraph as a subgraph. Who may see each kind of entity is in the table of guards.

use serde_json::{Value, json};

use super::crowded;
use crate::support::App;
use crate::support::sample::*;

const ENTITIES: &str = "query($keys: [_Any!]!) { _entities(representations: $keys) {
    ... on Role { id users { id } } ... on Device { id } } }";

fn key(kind: &str, id: &str) -> Value {
    json!({"__typename": kind, "id": id})
}

#[tokio::test]
async fn entities_are_batched_and_each_fails_in_its_own_place() {
    let app = App::empty().await;
    app.import(&crowded()).await.unwrap();
    let keys = [
        key("Device", CORP_ROUTER),
        key("Device", "unknown"),
        key("Planet", "x"),
        json!(5),
        key("Device", LAB_DESKTOP),
    ];
    let operator = app.actor(LAB_OPERATOR).await;
    let body = operator
        .ask_with(ENTITIES, json!({"keys": keys}))
        .await
        .body;
    assert_eq!(
        body["data"]["_entities"],
        json!([null, null, null, null, {"id": LAB_DESKTOP}])
    );
    let paths: Vec<_> = body["errors"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["path"])
        .collect();
    assert_eq!(json!(paths), json!([["_entities", 2], ["_entities", 3]]));

    let (admin, mut costs) = (app.admin().await, Vec::new());
    for count in [1, 300] {
        let keys: Vec<_> = (0..count).map(|n| key("Role", &format!("r{n}"))).collect();
        let before = app.service.statements();
        let found = admin
            .ask_with(ENTITIES, json!({"keys": keys}))
            .await
            .value();
        assert_eq!(
            found[0],
            json!({"id": "r0", "users": [{"id": LAB_OPERATOR}]})
        );
        costs.push(app.service.statements() - before);
    }
    assert!(costs[1] <= costs[0], "{costs:?}");
}

#[tokio::test]
async fn the_command_prints_the_subgraph_that_the_server_describes() {
    let app = App::sample().await;
    let printed = app.database.run(&["schema", "--federation"]).ok();
    let served = app.admin().await.ask("{ _service { sdl } }").await.value();
    assert_eq!(printed.trim(), served["sdl"].as_str().unwrap().trim());
    for entity in
        "Role User UserGroup Client Device DeviceGroup CredentialSet PermissionSet".split(' ')
    {
        assert!(
            printed.contains(&format!(r#"type {entity} @key(fields: "id")"#)),
            "{entity}"
        );
    }
    assert!(printed.contains("type PageInfo @shareable"));
    assert!(!printed.contains("_entities"));
}
