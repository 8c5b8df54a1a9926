//! Each route to escalation. Max manages the whole directory, so only the access in question
//! stands in his way: each write is refused until he holds `scripts:run` himself.

use super::world::{World, play};

/// Runners may run scripts on `n-empty`, `n-top` and all below it. The desk, and so Pat, are runners.
const RUNNERS: &str = "
    root createDeviceGroup(clientId: 'north', input: {id: 'n-empty', name: 'Empty'}) -> OK
    root createRole(tenantId: 'msp', input: {uniqueId: 'runner', name: 'Runner',
        userGroups: [{uniqueId: 'desk'}], permissions: [{id: 5}],
        clients: [{uniqueId: 'north'}], deviceGroups: [{id: 'n-top'}, {id: 'n-empty'}]}) -> OK";

async fn refused_until_held(calls: &[&str]) {
    let world = play(RUNNERS).await;
    let max_tries = async |world: &World, outcome: &str| {
        for call in calls {
            world.play(&format!("max {call} -> {outcome}")).await;
        }
    };
    max_tries(&world, "FORBIDDEN").await;
    world
        .play(
            "
        root createRole(tenantId: 'msp', input: {uniqueId: 'loan', name: 'Loan',
            users: [{id: 'max', expiresAt: '2031-01-01T00:00:00Z'}], permissions: [{id: 5}],
            clients: [{uniqueId: 'north'}], allDevices: true}) -> OK",
        )
        .await;
    max_tries(&world, "FORBIDDEN").await;
    world
        .play(
            "
        max addToRole(id: 'loan', input: {users: [{id: 'max', expiresAt: null}]}) -> FORBIDDEN
        root addToRole(id: 'loan', input: {users: [{id: 'max', expiresAt: null}]}) -> OK",
        )
        .await;
    max_tries(&world, "OK").await;
}

#[tokio::test]
async fn writing_a_role() {
    refused_until_held(&[
        "createRole(tenantId: 'north', input: {name: 'New', permissions: [{id: 6}]})",
        "addToRole(id: 'tech', input: {permissions: [{id: 5}]})",
        "updateRole(id: 'runner', input: {allDevices: true})",
        "updateRole(id: 'n-run', input: {permissions: []})",
        "deleteRole(id: 'runner')",
    ])
    .await;
}

#[tokio::test]
async fn assigning_a_role() {
    refused_until_held(&[
        "addToRole(id: 'n-run', input: {users: [{id: 'noah'}]})",
        "updateRole(id: 'n-run', input: {users: [{id: 'nina', expiresAt: '2040-01-01T00:00:00Z'}]})",
        "addToRole(id: 'runner', input: {users: [{id: 'max'}]})",
    ]).await;
}

#[tokio::test]
async fn editing_a_permission_set_in_use() {
    refused_until_held(&[
        "updatePermissionSet(id: 4, input: {actions: ['clients:view', 'devices:manage', 'scripts:run']})",
        "updatePermissionSet(id: 5, input: {actions: []})",
    ]).await;
}

#[tokio::test]
async fn changing_the_members_of_a_user_group() {
    refused_until_held(&[
        "addUsersToGroup(groupId: 'desk', userIds: ['max'])",
        "removeUsersFromGroup(groupId: 'n-staff', userIds: ['nora'])",
    ])
    .await;
}

#[tokio::test]
async fn adding_to_a_device_group_or_to_one_below_it() {
    refused_until_held(&[
        "addDevicesToGroup(groupId: 'n-top', deviceIds: ['n3'])",
        "addDevicesToGroup(groupId: 'n-sub', deviceIds: ['n3'])",
        "createDeviceGroup(clientId: 'north', input: {name: 'New', parent: {id: 'n-sub'}, devices: [{id: 'n3'}]})",
    ]).await;
}

#[tokio::test]
async fn moving_a_device_group_in() {
    refused_until_held(&["moveDeviceGroup(id: 'n-side', parent: {id: 'n-sub'})"]).await;
}

#[tokio::test]
async fn deleting_a_group() {
    refused_until_held(&[
        "deleteDeviceGroup(id: 'n-empty')",
        "deleteUserGroup(id: 'desk')",
    ])
    .await;
}

#[tokio::test]
async fn changing_or_deleting_another_user() {
    refused_until_held(&[
        "updateUser(id: 'pat', input: {email: 'max@example.com'})",
        "updateUser(id: 'pat', input: {active: false, firstName: 'Gone'})",
        "deleteUser(id: 'nora')",
    ])
    .await;
}

#[tokio::test]
async fn waking_a_user_or_switching_a_client() {
    play(
        "
        root deleteRole(id: 'owner') -> OK
        max updateClient(id: 'north', input: {activated: false}) -> FORBIDDEN
        root updateClient(id: 'north', input: {activated: false}) -> OK
        root updateUser(id: 'nora', input: {active: false}) -> OK
        max updateClient(id: 'north', input: {activated: true}) -> FORBIDDEN
        max updateUser(id: 'nora', input: {active: true}) -> FORBIDDEN
        root addToRole(id: 'manager', input: {permissions: [{id: 5}]}) -> OK
        max updateClient(id: 'north', input: {activated: true}) -> OK
        max updateUser(id: 'nora', input: {active: true}) -> OK
        max updateClient(id: 'north', input: {activated: false}) -> OK",
    )
    .await;
}

#[tokio::test]
async fn a_change_that_moves_no_access_needs_none() {
    play(RUNNERS)
        .await
        .play(
            "
        max updateClient(id: 'north', input: {name: 'New'}) -> OK
        max updateUserGroup(id: 'desk', input: {description: 'New'}) -> OK
        max updateDeviceGroup(id: 'n-top', input: {description: 'New'}) -> OK
        max updatePermissionSet(id: 5, input: {name: 'New'}) -> OK
        max updatePermissionSet(id: 7, input: {actions: ['*']}) -> OK
        max addDevicesToGroup(groupId: 'n-side', deviceIds: ['n1']) -> OK
        max moveDeviceGroup(id: 'n-top', parent: {id: 'n-side'}) -> OK
        max deleteUser(id: 'noah') -> OK",
        )
        .await;
}
