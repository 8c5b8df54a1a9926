//! What the audit log records, and how it is read.

use sea_orm::ConnectionTrait;
use serde_json::{Value, json};

use super::world::{World, directory, play, values};

#[tokio::test]
async fn imports_keys_and_api_writes_are_recorded_and_outlive_what_they_describe() {
    let world = play("
        nina updateDevice(id: 'n3', input: {type: 'ROUTER'}) -> OK
        nina deleteDevice(id: 'n3') -> OK
        nina deleteDevice(id: 'n3') -> NOT_FOUND
        nina issueApiKey -> OK
        root auditEvents(filter: {objectId: 'n3'}) { nodes { source operation actorId } }
            -> [API DELETE nina API UPDATE nina IMPORT CREATE null]
        root auditEvents(filter: {objectKind: API_KEY, tenantId: 'north'}) { nodes { source actorId } } -> [API nina COMMAND_LINE null]
        root auditEvents(filter: {objectId: 'n-side', actorId: 'nina'}) { nodes { objectKind operation } } -> [DEVICE_GROUP UPDATE]
        root deleteUser(id: 'nina') -> OK
        root auditEvents(filter: {actorId: 'nina'}, first: 1) { nodes { actorId actor { id } } totalCount } -> [nina null 4]").await;
    let events = world
        .call(
            "root",
            "auditEvents(filter: {objectId: 'n3'}) { nodes { before after } }",
        )
        .await
        .value();
    let types = |event: &Value| json!([event["before"]["type"], event["after"]["type"]]);
    let types: Value = events["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .map(types)
        .collect();
    assert_eq!(
        types,
        json!([["ROUTER", null], ["DEVICE", "ROUTER"], [null, "DEVICE"]])
    );
}

#[tokio::test]
async fn a_write_that_cannot_be_recorded_does_not_happen() {
    let world = play("root viewer -> OK").await;
    let database = world.app.database.connect().await;
    database
        .execute_unprepared("ALTER TABLE audit_events RENAME COLUMN after_json TO gone")
        .await
        .unwrap();
    world.play("root deleteRole(id: 'tech') -> INTERNAL").await;
}

#[tokio::test]
async fn the_database_itself_refuses_to_edit_the_log() {
    let world = World::new().await;
    let database = world.app.database.connect().await;
    for statement in [
        "UPDATE audit_events SET source = 'api'",
        "DELETE FROM audit_events",
    ] {
        let error = database.execute_unprepared(statement).await.unwrap_err();
        assert!(
            error.to_string().contains("audit events cannot be"),
            "{error}"
        );
    }
}

#[tokio::test]
async fn since_includes_its_instant_and_until_does_not() {
    let world = play("root viewer -> OK").await;
    for (day, device) in [(2, "n1"), (3, "n2"), (4, "n3")] {
        world.app.set_time(&format!("2030-01-0{day}T00:00:00Z"));
        world
            .play(&format!(
                "root updateDevice(id: '{device}', input: {{type: 'ROUTER'}}) -> OK"
            ))
            .await;
    }
    world.play("
        root auditEvents(filter: {since: '2030-01-02T00:00:00Z', until: '2030-01-04T00:00:00Z'}) { nodes { objectId } } -> [n2 n1]
        root auditEvents(first: 0) { nodes { id } pageInfo { hasNextPage } } -> [true]
        root auditEvents(after: 'nonsense') -> BAD_USER_INPUT after INVALID").await;
}

/// The object ids on each page.
async fn pages(world: &World, user: &str, arguments: &str) -> Vec<Vec<String>> {
    let (mut pages, mut after) = (Vec::new(), Value::Null);
    loop {
        let call = format!(
            "auditEvents({arguments}, after: {after}) {{ nodes {{ objectId after }} pageInfo {{ hasNextPage endCursor }} }}"
        );
        let page = world.call(user, &call).await.value();
        let nodes = page["nodes"].as_array().unwrap();
        pages.push(values(
            &nodes.iter().map(|node| node["objectId"].clone()).collect(),
        ));
        if page["pageInfo"]["hasNextPage"] == false {
            return pages;
        }
        after = page["pageInfo"]["endCursor"].clone();
    }
}

#[tokio::test]
async fn pages_hold_every_event_once() {
    let world = World::new().await;
    let whole = pages(&world, "root", "first: 1000").await;
    // The partner, its 42 objects and root's key.
    assert_eq!((whole.len(), whole[0].len()), (1, 44));
    let paged = pages(&world, "root", "first: 11").await;
    assert_eq!((paged.len(), paged.concat()), (4, whole.concat()));
}

#[tokio::test]
async fn a_page_ends_early_once_it_shows_8_mib_of_snapshots() {
    // Each update of this role holds two snapshots of 276 kB, so the 16th passes 8 MiB.
    let ids: Vec<_> = (0..2000).map(|number| format!("{number:0128}")).collect();
    let mut directory = directory("msp");
    let devices = ids
        .iter()
        .map(|id| json!({"id": id, "clientUniqueId": "north"}));
    directory["devices"].as_array_mut().unwrap().extend(devices);
    directory["roles"].as_array_mut().unwrap().push(json!({
        "uniqueId": "big", "tenantId": "north", "name": "Big",
        "users": [{"id": "noah"}], "permissions": [{"id": 7}],
        "devices": Value::from_iter(ids.iter().map(|id| json!({"id": id}))),
    }));
    let world = World::of(&directory).await;
    world
        .play("root updatePermissionSet(id: 7, input: {actions: ['audit:view']}) -> OK")
        .await;
    for name in 1..=17 {
        world
            .play(&format!(
                "root updateRole(id: 'big', input: {{name: '{name}'}}) -> OK"
            ))
            .await;
    }
    let sizes = async |user| {
        let pages = pages(&world, user, "filter: {objectId: 'big'}").await;
        pages.iter().map(Vec::len).collect::<Vec<_>>()
    };
    assert_eq!(sizes("root").await, [16, 2]);
    // A short page would tell Noah of the devices that he may not view.
    assert_eq!(sizes("noah").await, [18]);
}
