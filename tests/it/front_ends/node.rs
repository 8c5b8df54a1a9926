//! Global ids, and the subgraph schema that leaves `node` out.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{PARTNER, app_with, ask, directory};
use crate::support::{Actor, App, Node};

const NODE: &str = "query($id: ID!) { node(nodeId: $id) { __typename nodeId ...named ... on Role { users { id } } } }
    fragment named on Node { again: nodeId ... on AuditEvent { operation } }";

/// One of each kind, all with the id 1.
fn sections() -> Value {
    let one = json!([{"id": 1, "tenantId": "1", "clientUniqueId": "1", "name": "One", "loginName": "one"}]);
    json!({
        "clients": one, "users": one, "userGroups": one, "devices": one, "deviceGroups": one,
        "credentialSets": one, "permissionSets": one, "roles": one,
    })
}

/// Each type with the `nodeId` of one object.
async fn one_of_each(root: &Actor) -> Vec<Value> {
    let query = "{ partner { ...it } client(id: 1) { ...it } user(id: 1) { ...it } userGroup(id: 1) { ...it }
        device(id: 1) { ...it } deviceGroup(id: 1) { ...it } credentialSet(id: 1) { ...it }
        permissionSet(id: 1) { ...it } role(id: 1) { ...it } apiKeys { nodes { ...it } }
        auditEvents(first: 1) { nodes { ...it } } } fragment it on Node { __typename nodeId }";
    let data = root.ask(query).await.data();
    let first = |it: &Value| it.pointer("/nodes/0").unwrap_or(it).clone();
    data.as_object().unwrap().values().map(first).collect()
}

#[tokio::test]
async fn every_object_has_an_id_of_its_own_that_finds_it_again() {
    let (_app, root) = app_with(sections()).await;
    let objects = one_of_each(&root).await;
    let distinct =
        |field| BTreeSet::from_iter(objects.iter().map(|it: &Value| it[field].as_str().unwrap()));
    assert_eq!(distinct("nodeId").len(), objects.len());
    let schema =
        apollo_compiler::Schema::parse(include_str!("../../../schema.graphql"), "").unwrap();
    let with_id = schema
        .types
        .keys()
        .filter(|it| schema.type_field(it, "id").is_ok());
    assert_eq!(
        distinct("__typename"),
        with_id.map(|it| it.as_str()).collect()
    );

    for mut object in objects {
        let found = root
            .ask_with(NODE, json!({"id": object["nodeId"]}))
            .await
            .value();
        object["again"] = object["nodeId"].clone();
        match object["__typename"].as_str().unwrap() {
            "Role" => object["users"] = json!([]),
            "AuditEvent" => object["operation"] = "CREATE".into(),
            _ => {}
        }
        assert_eq!(found, object);
    }
}

#[tokio::test]
async fn a_hidden_deleted_or_foreign_node_is_null() {
    let (app, root) = app_with(sections()).await;
    let objects = one_of_each(&root).await;
    app.import(&directory("rival", sections())).await.unwrap();
    let (rival, limited) = (
        app.actor_of("rival", "root").await,
        app.actor_of(PARTNER, "1").await,
    );
    let is_null = async |actor: &Actor, object: &Value| {
        actor
            .ask_with(NODE, json!({"id": object["nodeId"]}))
            .await
            .value()
            .is_null()
    };
    for object in &objects {
        assert!(is_null(&rival, object).await, "{object}");
        let is_their_own =
            ["Partner", "Client", "User"].contains(&object["__typename"].as_str().unwrap());
        assert_eq!(is_null(&limited, object).await, !is_their_own, "{object}");
    }
    ask(&root, "mutation { deleteDevice(id: 1) }").await;
    assert!(is_null(&root, &objects[4]).await);
}

#[tokio::test]
async fn a_malformed_node_id_fails_in_its_own_place() {
    let (_app, root) = app_with(sections()).await;
    for id in ["", "1", "dXNlcg", "cGxhbmV0H21zcB8x", &"A".repeat(100_000)] {
        let query = "query($id: ID!) { node(nodeId: $id) { nodeId } viewer { id } }";
        let answer = root.ask_with(query, json!({"id": id})).await;
        assert_eq!(answer.violations(), ["nodeId INVALID"]);
        assert_eq!(
            answer.body["data"],
            json!({"node": null, "viewer": {"id": "root"}})
        );
    }
}

#[tokio::test]
async fn the_subgraph_has_no_node_and_shows_four_page_fields_only_when_asked() {
    let app = App::sample().await;
    let secret = app.admin().await.secret;
    for (flags, page_fields) in [(&[][..], 2), (&["--relay-page-info"], 4)] {
        let printed = app
            .database
            .run(&[&["schema", "--federation"], flags].concat())
            .ok();
        let server = Node::start(&app.database, flags);
        let admin = Actor::new(&server.url, &secret);
        assert_eq!(
            ask(&admin, "{ _service { sdl } }").await["sdl"]
                .as_str()
                .unwrap()
                .trim(),
            printed.trim()
        );

        let schema = apollo_compiler::Schema::builder().adopt_orphan_extensions();
        let schema = schema.parse(&printed, "").build().unwrap();
        assert_eq!(
            schema.get_object("PageInfo").unwrap().fields.len(),
            page_fields
        );
        assert!(!schema.types.contains_key("Node") && schema.type_field("Query", "node").is_err());
        assert!(!printed.contains("implements") && schema.type_field("Role", "nodeId").is_ok());
        let direct = ask(
            &admin,
            "{ clients(last: 1) { pageInfo { hasPreviousPage } } }",
        )
        .await;
        assert_eq!(direct["pageInfo"]["hasPreviousPage"], true);
    }
}
