//! A small change to a long list stores little, reads whole, and passes the same guards.

use sea_orm::{ConnectionTrait, Statement};
use serde_json::{Value, json};

use super::world::{World, directory, play};
use crate::scim::Provider;

/// `n-staff`, `n-side` and the role `n-run` each name `size` more users or devices.
async fn crowded(size: usize) -> World {
    let mut crowded = directory("msp");
    let ids = Vec::from_iter((0..size).map(|n| json!({"id": format!("many-{n}")})));
    for id in ids.iter().map(|it| &it["id"]) {
        let mut push =
            |section: &str, record| crowded[section].as_array_mut().unwrap().push(record);
        push(
            "users",
            json!({"id": id, "tenantId": "north", "loginName": id}),
        );
        push("devices", json!({"id": id, "clientUniqueId": "north"}));
    }
    crowded["userGroups"][1]["users"] = json!(ids);
    crowded["deviceGroups"][2]["devices"] = json!(ids);
    crowded["roles"][5]["devices"] = json!(ids);
    World::of(&crowded).await
}

async fn stored_bytes(world: &World) -> i64 {
    let database = world.app.database.connect().await;
    let sum = "SELECT sum(length(coalesce(before_json, '') || coalesce(after_json, '')
        || coalesce(entries_json, '') || coalesce(touched, ''))) FROM audit_events";
    let row = database.query_one_raw(Statement::from_string(database.get_database_backend(), sum));
    row.await.unwrap().unwrap().try_get_by_index(0).unwrap()
}

#[tokio::test]
async fn one_more_entry_stores_little_and_its_event_still_reads_whole() {
    let world = crowded(500).await;
    let directory = Provider::issued_by(&world.actor("root").await, "north").await;
    world.actor("nina").await;
    let before = stored_bytes(&world).await;
    world.play("
        nina addUsersToGroup(groupId: 'n-staff', userIds: ['noah', 'many-1']) { usersConnection { totalCount } } -> [501]
        nina addDevicesToGroup(groupId: 'n-side', deviceIds: ['n1']) -> OK
        nina addToRole(id: 'n-run', input: {devices: [{id: 'n1'}]}) { devicesConnection { totalCount } } -> [501]
        nina deleteDevice(id: 'many-7') -> OK").await;
    let join =
        json!({"Operations": [{"op": "add", "path": "members", "value": [{"value": "nora"}]}]});
    directory.expect(204, "PATCH /Groups/n-staff", join).await;
    assert!(stored_bytes(&world).await - before < 5 * 1_000);

    let export = world.export().await;
    for (id, section, list, lengths) in [
        ("n-staff", "userGroups", "users", [501, 502, 500, 501]),
        ("n-side", "deviceGroups", "devices", [501, 500, 500, 501]),
        ("n-run", "roles", "devices", [501, 500, 500, 501]),
    ] {
        let call = format!(
            "auditEvents(filter: {{objectId: '{id}'}}, first: 2) {{ nodes {{ before after }} }}"
        );
        let events = world.call("root", &call).await.value()["nodes"].take();
        let length = |event: usize, side: &str| events[event][side][list].as_array().unwrap().len();
        assert_eq!(
            [
                length(0, "before"),
                length(0, "after"),
                length(1, "before"),
                length(1, "after")
            ],
            lengths
        );
        let is_it = |it: &&Value| it["id"] == id || it["uniqueId"] == id;
        let stored = export[section]
            .as_array()
            .unwrap()
            .iter()
            .find(is_it)
            .unwrap();
        assert_eq!(events[0]["after"][list], stored[list]);
    }
}

#[tokio::test]
async fn a_roles_limit_counts_the_entries_that_are_not_read() {
    crowded(10_000).await.play("
        root addToRole(id: 'n-run', input: {devices: [{id: 'n1'}]}) -> LIMIT_EXCEEDED devices TOO_LARGE
        root addToRole(id: 'n-run', input: {devices: [{id: 'many-1'}]}) { version } -> [1]").await;
}

#[tokio::test]
async fn entries_that_a_write_leaves_alone_still_count_for_the_guards() {
    play("
        root createRole(tenantId: '$partner', input: {name: 'Some', clients: [{uniqueId: 'north'}], users: [{id: 'max'}],
            devices: [{id: 'n2'}], permissions: [{id: 5}]}) -> OK
        max addToRole(id: 'n-run', input: {users: [{id: 'noah'}]}) -> FORBIDDEN
        root addUsersToGroup(groupId: 'desk', userIds: ['root']) -> OK
        root addToRole(id: 'admin', input: {userGroups: [{uniqueId: 'desk'}]}) -> OK
        root removeFromRole(id: 'admin', input: {users: [{id: 'root'}]}) -> OK
        root removeUsersFromGroup(groupId: 'desk', userIds: ['pat']) -> OK
        root removeUsersFromGroup(groupId: 'desk', userIds: ['root']) -> CONFLICT
        root addToRole(id: 'admin', input: {userGroups: [{uniqueId: 'desk', expiresAt: '2031-01-01T00:00:00Z'}]}) -> CONFLICT
        root removeFromRole(id: 'tech', input: {clients: [{uniqueId: 'north'}]}) -> BAD_USER_INPUT deviceGroups WRONG_TENANT
    ").await;
}

#[tokio::test]
async fn changes_are_the_fields_and_entries_that_differ_and_may_be_viewed() {
    let world = World::new().await;
    for also in ["", "before"] {
        let name = format!("Name{}", also.len());
        world.play(&format!("
            root updateRole(id: 'owner', input: {{name: '{name}', users: [{{id: 'nina'}}, {{id: 'sam'}}]}}) -> OK
            root updateRole(id: 'owner', input: {{name: 'Owner', users: [{{id: 'nina', expiresAt: '2031-01-01T00:00:00Z'}}, {{id: 'noah'}}]}}) -> OK")).await;
        let call = format!(
            "auditEvents(filter: {{objectId: 'owner'}}, first: 1) {{ nodes {{ {also} changes {{ field entryId before after }} }} }}"
        );
        let changes = world.call("ada", &call).await.value()["nodes"][0]["changes"].take();
        let expected = json!([
            {"field": "name", "entryId": null, "before": name, "after": "Owner"},
            {"field": "users", "entryId": "nina", "before": {"id": "nina"}, "after": {"id": "nina", "expiresAt": "2031-01-01T00:00:00Z"}},
            {"field": "users", "entryId": "noah", "before": null, "after": {"id": "noah"}},
            {"field": "users", "entryId": "sam", "before": {"id": "sam"}, "after": null},
        ]);
        assert_eq!(changes, expected);
        world.play("root addToRole(id: 'owner', input: {users: [{id: 'nina', expiresAt: null}]}) -> OK").await;
    }
    world.play("
        root updateDevice(id: 'n1', input: {generalInfo: {hostName: 'new'}}) -> OK
        ada auditEvents(first: 1) { nodes { changes { field before after } } } -> [generalInfo.hostName host-n1 new]
        root createRole(tenantId: '$partner', input: {name: 'Few', clients: [{uniqueId: 'north'}], permissions: [{id: 3}], users: [{id: 'pat'}]}) -> OK
        root addToRole(id: 'owner', input: {users: [{id: 'sam'}, {id: 'nora'}]}) -> OK
        pat auditEvents(first: 1, filter: {objectId: 'owner'}) { nodes { changes { entryId } } } -> [nora]").await;
}
