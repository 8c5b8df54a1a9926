//! A list says when the caller's rights may cut it short.

use super::routes;
use super::world::play;

#[tokio::test]
async fn an_application_that_only_checks_is_told_that_its_lists_are_short() {
    play("
        root updatePermissionSet(id: 3, input: {actions: ['access:check']}) -> OK
        ada usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { totalCount restricted } -> [0 true]
        ada usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'unknown'}) { totalCount restricted } -> [0 true]
        ada usersWithAccess(action: 'access:check', resource: {kind: TENANT, id: 'msp'}) { nodes { id } restricted } -> [ada true]
        ada accessibleDevices(userId: 'nora', action: 'scripts:run') { totalCount restricted } -> [0 true]
        root updatePermissionSet(id: 3, input: {actions: ['access:check', 'users:view']}) -> OK
        ada usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { totalCount restricted } -> [0 true]
        root updatePermissionSet(id: 3, input: {actions: ['devices:view', 'users:view']}) -> OK
        ada usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { totalCount restricted } -> [0 true]
        root updatePermissionSet(id: 3, input: {actions: ['access:check', 'devices:view', 'users:view']}) -> OK
        ada usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { totalCount restricted } -> [3 false]
        ada usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'unknown'}) { totalCount restricted } -> [0 false]").await;
}

#[tokio::test]
async fn it_does_not_tell_a_hidden_users_client() {
    play("
        root updatePermissionSet(id: 3, input: {actions: ['access:check']}) -> OK
        root createPermissionSet(tenantId: 'msp', input: {id: 20, name: 'Devices', actions: ['devices:view']}) -> OK
        root createRole(tenantId: 'msp', input: {name: 'North', users: [{id: 'ada'}], permissions: [{id: 20}],
            clients: [{uniqueId: 'north'}], allDevices: true}) -> OK
        ada accessibleDevices(userId: 'nora', action: 'a:b') { restricted } -> [true]
        ada accessibleDevices(userId: 'sam', action: 'a:b') { restricted } -> [true]
        root updatePermissionSet(id: 3, input: {actions: ['access:check', 'users:view']}) -> OK
        ada accessibleDevices(userId: 'nora', action: 'a:b') { restricted } -> [false]").await;
}

#[tokio::test]
async fn it_follows_from_the_callers_rights_and_the_question() {
    let world = play("root viewer -> OK").await;
    // For root, ada, nina and tess.
    for (call, expected) in [
        ("clients", "- - yes yes"),
        ("users", "- - yes yes"),
        ("users(tenantId: 'north')", "- - - yes"),
        ("userGroups(tenantId: 'north')", "- - - yes"),
        ("devices", "- - yes yes"),
        ("devices(clientId: 'north')", "- - - yes"),
        ("devices(groupId: 'n-top')", "- - - -"),
        ("deviceGroups(parentId: 'n-top')", "- - - -"),
        ("credentialSets(clientId: 'north')", "- - - yes"),
        ("permissionSets", "- - yes yes"),
        ("permissionSets(tenantId: 'north')", "- - - yes"),
        ("roles(tenantId: 'north')", "- - - yes"),
        ("apiKeys", "- - yes yes"),
        ("auditEvents", "- - yes yes"),
        ("auditEvents(filter: {tenantId: 'north'})", "- - - yes"),
        (
            "auditEvents(filter: {tenantId: 'north', actorId: 'root'})",
            "- - yes yes",
        ),
        ("accessibleDevices(action: 'devices:reboot')", "- - - -"),
        (
            "usersWithAccess(action: 'a:b', resource: {kind: DEVICE, id: 'n1'})",
            "- - yes yes",
        ),
    ] {
        for (user, expected) in ["root", "ada", "nina", "tess"]
            .iter()
            .zip(expected.split(' '))
        {
            let step = format!("{user} {call} {{ restricted }} -> [{}]", expected == "yes");
            world.play(&step).await;
        }
    }
    world.play("
        nora accessibleDevices(action: 'scripts:run') { totalCount restricted } -> [0 true]
        nina accessibleDevices(userId: 'nora', action: 'scripts:run') { totalCount restricted } -> [1 false]
        nora role(id: 'n-run') { restricted effectiveUsers { restricted } } -> [true true]
        nina role(id: 'n-run') { restricted effectiveUsers { restricted } } -> [false false]
        nina role(id: 'owner') { restricted effectiveUsers { restricted } } -> [true true]
        ada role(id: 'owner') { restricted effectiveUsers { restricted } } -> [false false]
        nina user(id: 'nora') { rolesRestricted } -> [true]
        nora viewer { rolesRestricted } -> [false]
        ada user(id: 'nora') { rolesRestricted } -> [false]").await;
    for (user, expected) in [("nina", false), ("tess", true)] {
        let actor = world.actor(user).await;
        let page = routes::call(&world, &actor, "GET /north/resources/search").await;
        assert_eq!(page.value()["body"]["restricted"], expected, "{user}");
    }
}
