//! A partner keeps a full administrator, and errors come in a fixed order.

use super::world::{World, play};

const DEMOTIONS: [&str; 13] = [
    "deleteRole(id: 'admin')",
    "updateRole(id: 'admin', input: {users: []})",
    "removeFromRole(id: 'admin', input: {users: [{id: 'root'}]})",
    "addToRole(id: 'admin', input: {users: [{id: 'root', expiresAt: '2099-01-01T00:00:00Z'}]})",
    "updateRole(id: 'admin', input: {permissions: [{id: 8}]})",
    "updateRole(id: 'admin', input: {allClients: false})",
    "updateRole(id: 'admin', input: {clientsOnly: true})",
    "updateRole(id: 'admin', input: {allDevices: false})",
    "updateRole(id: 'admin', input: {allCredentials: false})",
    "addToRole(id: 'admin', input: {excludedClients: [{uniqueId: 'spare'}]})",
    "updatePermissionSet(id: 1, input: {actions: ['roles:manage']})",
    "updateUser(id: 'root', input: {active: false})",
    "deleteUser(id: 'root')",
];

#[tokio::test]
async fn the_last_administrator_cannot_go_by_any_route_until_there_is_another() {
    let mut world = World::new().await;
    for call in DEMOTIONS {
        world.start_over().await;
        world.play(&format!("
            root {call} -> CONFLICT
            root createPermissionSet(tenantId: '$partner', input: {{id: 50, name: 'All', actions: ['*']}}) -> OK
            root createRole(tenantId: '$partner', input: {{name: 'Second', users: [{{id: 'pat'}}],
                permissions: [{{id: 50}}], allClients: true, allDevices: true, allCredentials: true}}) -> OK
            root {call} -> OK")).await;
    }
}

#[tokio::test]
async fn an_administrator_through_a_group_counts_and_an_inactive_or_expiring_one_does_not() {
    play("
        root updateUser(id: 'tess', input: {active: false}) -> OK
        root addToRole(id: 'admin', input: {users: [{id: 'tess'}, {id: 'ada', expiresAt: '2099-01-01T00:00:00Z'}]}) -> OK
        root deleteUser(id: 'root') -> CONFLICT
        root addToRole(id: 'admin', input: {userGroups: [{uniqueId: 'desk'}]}) -> OK
        root deleteUser(id: 'root') -> OK
        pat removeUsersFromGroup(groupId: 'desk', userIds: ['pat']) -> CONFLICT
        pat deleteUserGroup(id: 'desk') -> CONFLICT
        pat deleteUser(id: 'pat') -> CONFLICT
        pat addToRole(id: 'admin', input: {userGroups: [{uniqueId: 'desk', expiresAt: '2099-01-01T00:00:00Z'}]}) -> CONFLICT
        # The partner is no client, so it cannot be switched off as one.
        pat updateClient(id: 'msp', input: {activated: false}) -> NOT_FOUND
        pat deleteClient(id: 'msp') -> NOT_FOUND").await;
}

#[tokio::test]
async fn of_two_administrators_who_act_at_once_one_remains() {
    let mut world = World::new().await;
    for (call, refusal, each_other) in [
        (
            "removeFromRole(id: 'admin', input: {users: [{id: '$user'}]})",
            "NOT_FOUND",
            true,
        ),
        ("deleteUser(id: '$user')", "UNAUTHENTICATED", true),
        (
            "updateUser(id: '$user', input: {active: false})",
            "UNAUTHENTICATED",
            true,
        ),
        (
            "removeFromRole(id: 'admin', input: {users: [{id: '$user'}]})",
            "CONFLICT",
            false,
        ),
        ("deleteUser(id: '$user')", "CONFLICT", false),
    ]
    .repeat(3)
    {
        world.start_over().await;
        world
            .play("root addToRole(id: 'admin', input: {users: [{id: 'pat'}]}) -> OK")
            .await;
        let (root, pat) = (world.actor("root").await, world.actor("pat").await);
        let targets = if each_other {
            ["pat", "root"]
        } else {
            ["root", "pat"]
        };
        let [by_root, by_pat] = targets.map(|user| call.replace("$user", user));
        let (first, second) =
            tokio::join!(world.call_as(&root, &by_root), world.call_as(&pat, &by_pat));
        let codes = [first.code(), second.code()];
        assert!(
            codes == ["OK", refusal] || codes == [refusal, "OK"],
            "{call}: {codes:?}"
        );
    }
}

#[tokio::test]
async fn the_first_error_that_applies_wins() {
    play("
        pat updateRole(id: 'admin', expectedVersion: 9, input: {name: ' ', users: []}) -> NOT_FOUND
        ada updateRole(id: 'admin', expectedVersion: 9, input: {name: ' ', users: []}) -> FORBIDDEN
        max updateRole(id: 'admin', expectedVersion: 9, input: {name: ' ', users: []}) -> CONFLICT
        max updateRole(id: 'admin', expectedVersion: 1, input: {name: ' ', users: []}) -> BAD_USER_INPUT name REQUIRED
        max updateRole(id: 'admin', expectedVersion: 1, input: {users: []}) -> FORBIDDEN
        root updateRole(id: 'admin', expectedVersion: 1, input: {users: []}) -> CONFLICT").await;
}
