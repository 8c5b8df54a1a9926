//! Pat is an administrator until eight o'clock, and can do nothing that outlasts that.

use super::world::{World, play};

async fn until_eight(script: &str) -> World {
    let world = play("root addToRole(id: 'admin', input: {users: [{id: 'pat', expiresAt: '2030-01-01T08:00:00Z'}]}) -> OK").await;
    world
        .play(&script.replace("@", "expiresAt: '2030-01-01T"))
        .await;
    world
}

#[tokio::test]
async fn access_is_given_up_to_the_instant_at_which_ones_own_ends() {
    let world = until_eight("
        pat addToRole(id: 'n-run', input: {users: [{id: 'noah', @01:00:00Z'}]}) -> OK
        pat addToRole(id: 'n-run', input: {users: [{id: 'noah', @08:00:00.000001Z'}]}) -> FORBIDDEN
        pat addToRole(id: 'n-run', input: {users: [{id: 'noah', expiresAt: null}]}) -> FORBIDDEN
        pat addToRole(id: 'n-run', input: {users: [{id: 'noah', @08:00:00Z'}, {id: 'nina'}]}) -> FORBIDDEN
        pat addToRole(id: 'n-run', input: {users: [{id: 'noah', @08:00:00Z'}]}) -> OK
        pat addToRole(id: 'n-run', input: {users: [{id: 'noah'}]}) { version } -> [3]
        pat addToRole(id: 'tech', input: {userGroups: [{uniqueId: 'desk', @09:00:00Z'}]}) -> FORBIDDEN
        pat addToRole(id: 'tech', input: {userGroups: [{uniqueId: 'desk', @07:00:00Z'}]}) -> OK
        pat addToRole(id: 'admin', input: {users: [{id: 'pat', @09:00:00Z'}]}) -> FORBIDDEN
        noah viewer { roles { id } } -> [n-run]").await;
    world.app.set_time("2030-01-01T08:00:00Z");
    world.play("noah viewer { roles { id } } -> []").await;
}

#[tokio::test]
async fn a_new_role_is_judged_by_its_last_assignment() {
    until_eight("
        pat createRole(tenantId: 'north', input: {name: 'A', permissions: [{id: 6}], users: [{id: 'noah', @01:00:00Z'}, {id: 'nora', @09:00:00Z'}]}) -> FORBIDDEN
        pat createRole(tenantId: 'north', input: {name: 'A', permissions: [{id: 6}], users: [{id: 'noah', @01:00:00Z'}], defaultRole: true}) -> FORBIDDEN
        pat createRole(tenantId: 'north', input: {name: 'A', permissions: [{id: 6}]}) -> FORBIDDEN
        pat createRole(tenantId: 'north', input: {name: 'A', permissions: [{id: 6}], users: [{id: 'noah', @01:00:00Z'}]}) -> OK").await;
}

#[tokio::test]
async fn whatever_lasts_takes_lasting_access() {
    until_eight("
        root createRole(tenantId: 'msp', input: {uniqueId: 'brief', name: 'Brief', permissions: [{id: 5}], allClients: true,
            excludedClients: [{uniqueId: 'spare'}], userGroups: [{uniqueId: 'desk', @01:00:00Z'}]}) -> OK
        pat addUsersToGroup(groupId: 'desk', userIds: ['tess']) -> FORBIDDEN
        pat addToRole(id: 'brief', input: {users: [{id: 'tess', @01:00:00Z'}], devices: [{id: 'n1'}]}) -> FORBIDDEN
        pat updateRole(id: 'brief', input: {users: [{id: 'tess', @01:00:00Z'}], allDevices: true}) -> FORBIDDEN
        pat updateRole(id: 'brief', input: {name: 'Renamed'}) -> FORBIDDEN
        pat removeFromRole(id: 'brief', input: {excludedClients: [{uniqueId: 'spare'}]}) -> FORBIDDEN
        pat deleteClient(id: 'spare') -> FORBIDDEN
        pat updatePermissionSet(id: 5, input: {actions: ['scripts:manage']}) -> FORBIDDEN
        pat deleteRole(id: 'brief') -> FORBIDDEN").await;
}

#[tokio::test]
async fn ending_or_shortening_takes_the_access_only_now() {
    until_eight("
        max removeFromRole(id: 'n-run', input: {userGroups: [{uniqueId: 'n-staff'}]}) -> FORBIDDEN
        max addToRole(id: 'n-run', input: {userGroups: [{uniqueId: 'n-staff', @20:00:00Z'}]}) -> FORBIDDEN
        pat addToRole(id: 'n-run', input: {userGroups: [{uniqueId: 'n-staff', @20:00:00Z'}]}) -> OK
        pat addToRole(id: 'n-run', input: {userGroups: [{uniqueId: 'n-staff', @21:00:00Z'}]}) -> FORBIDDEN
        pat removeFromRole(id: 'n-run', input: {userGroups: [{uniqueId: 'n-staff'}]}) -> OK
        pat removeFromRole(id: 'admin', input: {users: [{id: 'root'}]}) -> CONFLICT
        pat addToRole(id: 'admin', input: {users: [{id: 'pat', @02:00:00Z'}]}) -> OK
        pat removeFromRole(id: 'admin', input: {users: [{id: 'pat'}]}) -> OK
        pat viewer { roles { id } } -> []").await;
}

#[tokio::test]
async fn an_expired_assignment_of_a_group_keeps_nobody_in_it() {
    let world = play("
        root addUsersToGroup(groupId: 'desk', userIds: ['tess']) -> OK
        root createPermissionSet(tenantId: 'msp', input: {id: 20, name: 'Users', actions: ['users:manage']}) -> OK
        root createRole(tenantId: 'msp', input: {name: 'Users', permissions: [{id: 20}], users: [{id: 'pat'}]}) -> OK
        root addToRole(id: 'admin', input: {userGroups: [{uniqueId: 'desk', expiresAt: '2030-01-01T08:00:00Z'}]}) -> OK").await;
    world.app.set_time("2030-01-01T09:00:00Z");
    world
        .play(
            "
        pat removeUsersFromGroup(groupId: 'desk', userIds: ['tess']) -> FORBIDDEN
        pat removeUsersFromGroup(groupId: 'desk', userIds: ['pat']) -> OK
        pat addUsersToGroup(groupId: 'desk', userIds: ['pat']) -> FORBIDDEN",
        )
        .await;
}

#[tokio::test]
async fn an_administrator_through_a_group_steps_down_by_leaving_it() {
    play("
        root addToRole(id: 'admin', input: {userGroups: [{uniqueId: 'desk', expiresAt: '2030-01-01T08:00:00Z'}]}) -> OK
        root addUsersToGroup(groupId: 'desk', userIds: ['tess']) -> OK
        pat removeUsersFromGroup(groupId: 'desk', userIds: ['tess']) -> FORBIDDEN
        pat removeUsersFromGroup(groupId: 'desk', userIds: ['pat', 'tess']) -> FORBIDDEN
        pat removeUsersFromGroup(groupId: 'desk', userIds: ['pat']) -> OK
        pat viewer { roles { id } } -> []").await;
}
