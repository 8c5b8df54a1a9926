//! A mover keeps their id and history, and loses what they had.

use serde_json::json;

use super::world::{World, play};
use crate::console::Browser;
use crate::scim::Provider;

#[tokio::test]
async fn a_moved_user_leaves_every_group_and_role_and_keeps_their_keys() {
    let world = play("root addUsersToGroup(groupId: 'n-staff', userIds: ['nina']) -> OK").await;
    let browser = Browser::of(&world.actor("nina").await).await;
    let directory = Provider::issued_by(&world.actor("root").await, "north").await;
    let id = json!([{"op": "add", "path": "externalId", "value": "4711"}]);
    directory.patch("/Users/nina", id).await;
    world.app.set_time("2030-01-02T00:00:00Z");
    world
        .play(
            "root previewUserMove(id: 'nina', tenantId: 'south') { groupsLeft { id } rolesLost { id } restricted }
                -> [n-staff n-run owner false]
            root moveUser(id: 'nina', tenantId: 'south', expectedVersion: 1) -> CONFLICT
            root moveUser(id: 'nina', tenantId: 'south') { tenantId version assignedRoles { totalCount } groups { totalCount } }
                -> [south 3 0 0]
            nina checkAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 's1'}) { allowed } -> [false]
            sam apiKeys(userId: 'nina') -> [1]
            root addUsersToGroup(groupId: 's-staff', userIds: ['nina']) -> OK
            root moveUser(id: 'nina', tenantId: 'south') { version groups { totalCount } } -> [3 1]
            root auditEvents(filter: {objectId: 'nina'}) -> [3]
            root checkAccess(userId: 'nina', action: 'a:b', resource: {kind: DEVICE, id: 'n1'}, at: '2030-01-01T12:00:00Z') { allowed } -> [true]",
        )
        .await;
    assert_eq!(browser.get("check").await.status, 401);
    assert!(!world.export().await.to_string().contains("4711"));
}

#[tokio::test]
async fn moving_a_user_takes_the_rights_to_delete_and_to_create() {
    play(
        "nina moveUser(id: 'noah', tenantId: 'south') -> NOT_FOUND
        sam moveUser(id: 'noah', tenantId: 'south') -> NOT_FOUND
        root moveUser(id: 'noah', tenantId: 'nowhere') -> NOT_FOUND
        ada moveUser(id: 'noah', tenantId: 'south') -> FORBIDDEN
        max moveUser(id: 'nora', tenantId: 'south') -> FORBIDDEN
        max previewUserMove(id: 'nora', tenantId: 'south') -> FORBIDDEN
        root moveUser(id: 'root', tenantId: 'south') -> CONFLICT
        root suspendUser(id: 'noah') -> OK
        max moveUser(id: 'noah', tenantId: 'msp') { tenantId active suspended } -> [msp false true]
        root createPermissionSet(tenantId: 'msp', input: {id: 20, name: 'People', actions: ['users:manage']}) -> OK
        root createRole(tenantId: 'msp', input: {name: 'People', users: [{id: 'ada'}], clients: [{uniqueId: 'south'}], clientsOnly: true, permissions: [{id: 20}]}) -> OK
        ada moveUser(id: 'noah', tenantId: 'south') -> FORBIDDEN
        max moveUser(id: 'noah', tenantId: 'south') -> OK
        ada moveUser(id: 'noah', tenantId: 'north') -> FORBIDDEN",
    )
    .await;
}

#[tokio::test]
async fn a_moved_device_leaves_what_names_it() {
    play(
        "root previewDeviceMove(id: 'n1', clientId: 'south') { groupsLeft { id } rolesLost { id } rolesGained { id } }
            -> [n-top n-run owner tech owner]
        nora checkAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { allowed } -> [true]
        root moveDevice(id: 'n1', clientId: 'msp') -> NOT_FOUND
        root moveDevice(id: 'n1', clientId: 'south') { clientUniqueId roles { totalCount } groups { totalCount } } -> [south 0 0]
        nora checkAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { allowed } -> [false]
        tess device(id: 'n1') -> [null]
        nina device(id: 'n1') -> [null]
        sam device(id: 'n1') { id } -> [n1]",
    )
    .await;
}

#[tokio::test]
async fn what_a_device_gains_by_moving_must_be_held_on_it_beforehand() {
    play(
        "root deleteRole(id: 'owner') -> OK
        max moveDevice(id: 'n3', clientId: 'spare') -> OK
        root createRole(tenantId: 'msp', input: {name: 'South', users: [{id: 'max'}], clients: [{uniqueId: 'south'}], allDevices: true, permissions: [{id: 5}]}) -> OK
        max moveDevice(id: 'n2', clientId: 'south') -> FORBIDDEN
        max previewDeviceMove(id: 'n2', clientId: 'south') -> FORBIDDEN
        root createRole(tenantId: 'msp', input: {name: 'One', users: [{id: 'max'}], clients: [{uniqueId: 'north'}], devices: [{id: 'n2'}], permissions: [{id: 5}]}) -> OK
        max moveDevice(id: 'n2', clientId: 'south') -> OK
        tess moveDevice(id: 'n1', clientId: 'north') -> FORBIDDEN",
    )
    .await;
}

#[tokio::test]
async fn a_file_moves_a_user_with_only_what_it_gives_them() {
    let world = World::new().await;
    let nina = json!({"id": "nina", "tenantId": "south", "loginName": "nina"});
    let nora = json!({"id": "nora", "tenantId": "south", "loginName": "nora"});
    let role = json!({"id": "new", "tenantId": "south", "name": "New", "users": [{"id": "nora"}]});
    world
        .import(json!({"users": [nina, nora], "roles": [role]}))
        .await;
    world
        .play(
            "nina viewer { tenantId roles { id } } -> [south]
            nora viewer { tenantId roles { id } } -> [south new]
            root role(id: 'owner') { version users { id } } -> [2 sam]",
        )
        .await;
}

#[tokio::test]
async fn the_console_shows_what_a_move_changes_and_a_second_click_does_nothing() {
    let world = World::new().await;
    let browser = Browser::of(&world.actor("root").await).await;
    let choices = browser.get("devices/move?id=n1").await.links();
    let goes_to = |tenant| choices.contains(&format!("devices/move?id=n1&tenant={tenant}"));
    assert_eq!(["north", "south", "msp"].map(goes_to), [false, true, false]);
    let address = "devices/move?id=n1&tenant=south";
    let page = browser.get(address).await;
    for name in ["Top", "Runner", "Technician", "Owner"] {
        assert!(page.html.contains(name), "{name}");
    }
    for _click in 0..2 {
        let version = page.field("version");
        let answer = browser.save(address, &[("version", &version)]).await;
        assert_eq!(answer.status, 303);
    }
    let moved = "root device(id: 'n1') { clientUniqueId version } -> [south 2]";
    world.play(moved).await;
}
