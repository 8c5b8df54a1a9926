//! A newcomer who gets a leaver's login gets nothing else of theirs.

use serde_json::{Value, json};

use super::world::{World, play};
use crate::scim::Provider;

/// nora has a key, a group, a role of her own and the external id `old`.
async fn start() -> (World, Provider) {
    let world = play(
        "root createRole(tenantId: 'north', input: {uniqueId: 'own', name: 'Own', users: [{id: 'nora'}]}) -> OK
        nora viewer -> OK",
    )
    .await;
    let directory = Provider::issued_by(&world.actor("root").await, "north").await;
    set(&directory, json!({"externalId": "old"})).await;
    (world, directory)
}

async fn set(directory: &Provider, value: Value) {
    let operations = json!([{"op": "replace", "value": value}]);
    directory.patch("/Users/nora", operations).await;
}

const HOLDS_NOTHING: &str = "
    root user(id: 'nora') { active assignedRoles { totalCount } groups { totalCount } } -> [true 0 0]
    root apiKeys(userId: 'nora') -> [0]
    nora viewer -> UNAUTHENTICATED";

const KEEPS_ALL: &str = "nora viewer { roles { id } } -> [n-run own]";

#[tokio::test]
async fn another_external_id_on_an_inactive_user_ends_all_that_they_had() {
    let (world, directory) = start().await;
    set(&directory, json!({"active": false})).await;
    for _retry in 0..2 {
        set(&directory, json!({"externalId": "new", "active": true})).await;
        world.play(HOLDS_NOTHING).await;
    }
    world
        .play(
            "root auditEvents(first: 4) { nodes { objectKind operation source } } -> [API_KEY DELETE PROVISIONING ROLE UPDATE PROVISIONING USER_GROUP UPDATE PROVISIONING USER UPDATE PROVISIONING]",
        )
        .await;
}

#[tokio::test]
async fn clearing_the_id_first_does_not_help_even_across_an_export() {
    let (world, directory) = start().await;
    let without_id = json!({"userName": "nora", "active": false});
    directory.expect(200, "PUT /Users/nora", without_id).await;
    let copy = World::of(&world.export().await).await;
    copy.actor("nora").await;
    for world in [world, copy] {
        let directory = Provider::issued_by(&world.actor("root").await, "north").await;
        set(&directory, json!({"externalId": "new"})).await;
        set(&directory, json!({"active": true})).await;
        world.play(HOLDS_NOTHING).await;
    }
}

#[tokio::test]
async fn a_change_of_directory_and_a_return_keep_everything() {
    let (world, directory) = start().await;
    set(&directory, json!({"externalId": "new"})).await;
    world.play(KEEPS_ALL).await;
    directory
        .expect(200, "PUT /Users/nora", json!({"userName": "nora"}))
        .await;
    set(&directory, json!({"externalId": "newer"})).await;
    set(&directory, json!({"active": false})).await;
    set(&directory, json!({"externalId": "newer", "active": true})).await;
    world.play(KEEPS_ALL).await;
}

#[tokio::test]
async fn a_suspended_leaver_is_replaced_too_and_the_suspension_stays() {
    let (world, directory) = start().await;
    world.play("root suspendUser(id: 'nora') -> OK").await;
    set(&directory, json!({"externalId": "new"})).await;
    let script = "root user(id: 'nora') { suspended } -> [true]
        root resumeUser(id: 'nora') -> OK";
    world.play(script).await;
    world.play(HOLDS_NOTHING).await;
}

#[tokio::test]
async fn a_file_gives_the_newcomer_only_what_it_names() {
    let (world, directory) = start().await;
    set(&directory, json!({"active": false})).await;
    let nora = json!({"id": "nora", "tenantId": "north", "loginName": "nora", "externalId": "new", "active": true});
    let group = json!({"id": "new", "tenantId": "north", "name": "New", "users": [{"id": "nora"}]});
    world
        .import(json!({"users": [nora], "userGroups": [group]}))
        .await;
    world
        .play(
            "root user(id: 'nora') { groups { nodes { id } } } -> [new]
            root removeUsersFromGroup(groupId: 'new', userIds: ['nora']) -> OK",
        )
        .await;
    world.play(HOLDS_NOTHING).await;
}

#[tokio::test]
async fn neither_a_return_without_an_id_nor_a_move_hides_the_newcomer() {
    let (world, directory) = start().await;
    set(&directory, json!({"active": false})).await;
    let without_id = json!({"userName": "nora", "active": true});
    directory.expect(200, "PUT /Users/nora", without_id).await;
    set(&directory, json!({"externalId": "new"})).await;
    world.play(HOLDS_NOTHING).await;

    let (world, directory) = start().await;
    set(&directory, json!({"active": false})).await;
    world
        .play("root moveUser(id: 'nora', tenantId: 'south') -> OK")
        .await;
    let directory = Provider::issued_by(&world.actor("root").await, "south").await;
    set(&directory, json!({"externalId": "new", "active": true})).await;
    world.play(HOLDS_NOTHING).await;
}

#[tokio::test]
async fn the_log_does_not_take_the_newcomer_for_the_author_of_the_leavers_changes() {
    let (world, directory) = start().await;
    let author =
        "root auditEvents(filter: {objectId: 'n-staff'}, first: 1) { nodes { actor { id } } }";
    let script = format!(
        "root addToRole(id: 'owner', input: {{users: [{{id: 'nora'}}]}}) -> OK
        nora removeUsersFromGroup(groupId: 'n-staff', userIds: ['nora']) -> OK
        {author} -> [nora]"
    );
    world.play(&script).await;
    set(&directory, json!({"active": false})).await;
    set(&directory, json!({"externalId": "new", "active": true})).await;
    world.play(&format!("{author} -> [null]")).await;
}
