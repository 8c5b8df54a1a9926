//! Cutting access off takes only the right to manage the object, and opens no way up.

use super::keys::issue;
use super::world::{World, play};

/// Noah is the north's HR clerk, and Ada also the partner's.
const HR: &str = "
    root createPermissionSet(tenantId: 'msp', input: {id: 20, name: 'HR', actions: ['users:manage']}) -> OK
    root createPermissionSet(tenantId: 'north', input: {id: 21, name: 'HR', actions: ['users:manage']}) -> OK
    root createRole(tenantId: 'msp', input: {name: 'HR', users: [{id: 'ada'}], permissions: [{id: 20}]}) -> OK
    root createRole(tenantId: 'north', input: {name: 'HR', users: [{id: 'noah'}], permissions: [{id: 21}]}) -> OK";

#[tokio::test]
async fn everyone_lists_and_revokes_their_own_keys_and_no_others() {
    let world = World::new().await;
    let (leaked, thief) = issue(&world, "root", "userId: 'noah', name: 'leaked'").await;
    let (other, _) = issue(&world, "root", "userId: 'nora'").await;
    world
        .play(&format!(
            "
        noah apiKeys {{ nodes {{ userId }} restricted }} -> [noah noah true]
        noah apiKeys(userId: 'noah') {{ totalCount restricted }} -> [2 false]
        noah apiKeys(userId: 'nora') -> NOT_FOUND
        noah revokeApiKey(id: '{other}') -> NOT_FOUND
        noah revokeApiKey(id: '{leaked}') {{ name revokedAt }} -> [leaked 2030-01-01T00:00:00Z]
        noah issueApiKey -> FORBIDDEN"
        ))
        .await;
    assert_eq!(world.call_as(&thief, "viewer").await.status, 401);
}

#[tokio::test]
async fn hr_switches_a_leaver_off_and_revokes_their_key_but_does_no_more() {
    let world = play(HR).await;
    let (key, nina) = issue(&world, "root", "userId: 'nina'").await;
    world
        .play(&format!("noah revokeApiKey(id: '{key}') -> OK"))
        .await;
    assert_eq!(world.call_as(&nina, "viewer").await.status, 401);
    world
        .play(
            "
        noah updateUser(id: 'nina', input: {active: false, email: 'noah@example.com'}) -> FORBIDDEN
        noah updateUser(id: 'nina', input: {active: false, loginName: 'nina'}) { active } -> [false]
        noah updateUser(id: 'nina', input: {active: false}) { active } -> [false]
        nina viewer -> UNAUTHENTICATED
        noah updateUser(id: 'nina', input: {active: true}) -> FORBIDDEN
        noah updateUser(id: 'nina', input: {loginName: 'noah2'}) -> FORBIDDEN
        noah deleteUser(id: 'nina') -> FORBIDDEN
        noah updateUser(id: 'sam', input: {active: false}) -> NOT_FOUND",
        )
        .await;
}

#[tokio::test]
async fn a_clients_administrator_switches_off_a_holder_of_the_partners_client_role() {
    play("
        root createRole(tenantId: 'north', input: {name: 'Office', users: [{id: 'noah'}], permissions: [{id: 7}]}) -> OK
        root updatePermissionSet(id: 7, input: {actions: ['users:manage', 'roles:manage']}) -> OK
        noah role(id: 'owner') -> [null]
        noah updateUser(id: 'nina', input: {active: false}) -> OK").await;
}

#[tokio::test]
async fn only_a_full_administrator_cuts_off_another() {
    let world = play(HR).await;
    let (key, _) = issue(&world, "root", "userId: 'pat'").await;
    world.play(&format!("
        root addToRole(id: 'admin', input: {{userGroups: [{{uniqueId: 'desk'}}], users: [{{id: 'max', expiresAt: '2031-01-01T00:00:00Z'}}]}}) -> OK
        ada updateUser(id: 'pat', input: {{active: false}}) -> FORBIDDEN
        ada revokeApiKey(id: '{key}') -> FORBIDDEN
        max updateUser(id: 'pat', input: {{active: false}}) -> FORBIDDEN
        max revokeApiKey(id: '{key}') -> FORBIDDEN
        # Max is an administrator only for a while.
        ada updateUser(id: 'max', input: {{active: false}}) -> OK
        root revokeApiKey(id: '{key}') -> OK
        root updateUser(id: 'pat', input: {{active: false}}) -> OK")).await;
}

#[tokio::test]
async fn a_technician_takes_devices_out_of_a_group_but_cannot_put_them_back() {
    play(
        "
        root updateRole(id: 'tech', input: {allDevices: true}) -> OK
        root updateRole(id: 'n-run', input: {devices: [], deviceGroups: [{id: 'n-top'}]}) -> OK
        tess removeDevicesFromGroup(groupId: 'n-top', deviceIds: ['n1']) -> OK
        tess addDevicesToGroup(groupId: 'n-top', deviceIds: ['n1']) -> FORBIDDEN
        tess moveDeviceGroup(id: 'n-sub') -> OK
        tess moveDeviceGroup(id: 'n-sub', parent: {id: 'n-top'}) -> FORBIDDEN
        root accessibleDevices(userId: 'nora', action: 'scripts:run') -> [0]
        root moveDeviceGroup(id: 'n-side', parent: {id: 'n-top'}) -> OK
        tess deleteDeviceGroup(id: 'n-side') -> OK
        tess deleteDeviceGroup(id: 'n-top') -> FORBIDDEN",
    )
    .await;
}

#[tokio::test]
async fn an_expired_assignment_still_guards_its_user_group_and_client() {
    let world = play(HR).await;
    world.play("
        root deleteRole(id: 'owner') -> OK
        root updateRole(id: 'n-run', input: {users: [{id: 'nina', expiresAt: '2030-01-02T00:00:00Z'}],
            userGroups: [{uniqueId: 'n-staff', expiresAt: '2030-01-02T00:00:00Z'}]}) -> OK").await;
    world.app.set_time("2030-01-03T00:00:00Z");
    let calls = [
        "noah addUsersToGroup(groupId: 'n-staff', userIds: ['noah'])",
        "noah updateUser(id: 'nina', input: {loginName: 'noah2'})",
        "noah updateUser(id: 'nora', input: {loginName: 'noah3'})",
        "noah deleteUserGroup(id: 'n-staff')",
        "max updateClient(id: 'north', input: {activated: false})",
    ];
    for call in calls {
        world.play(&format!("{call} -> FORBIDDEN")).await;
    }
    world
        .play("root updateRole(id: 'n-run', input: {users: [], userGroups: []}) -> OK")
        .await;
    for call in calls {
        world.play(&format!("{call} -> OK")).await;
    }
}

#[tokio::test]
async fn only_a_full_administrator_changes_their_own_login_name() {
    play("
        nina updateUser(id: 'nina', input: {loginName: 'friend'}) -> FORBIDDEN
        max updateUser(id: 'max', input: {loginName: 'friend', active: false}) -> FORBIDDEN
        nina updateUser(id: 'nina', input: {loginName: ' nina ', firstName: 'Nina'}) -> OK
        root addToRole(id: 'admin', input: {users: [{id: 'max', expiresAt: '2031-01-01T00:00:00Z'}]}) -> OK
        max updateUser(id: 'max', input: {loginName: 'friend'}) -> FORBIDDEN
        root updateUser(id: 'root', input: {loginName: 'friend'}) -> OK").await;
}
