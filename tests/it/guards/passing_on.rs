//! Nina of north and Sam of south hold the partner's CLIENT role `owner`, and pass it on.

use super::world::{World, play};

/// A second such role, which names both clients and a device of each.
async fn with_runner() -> World {
    play("root createRole(tenantId: 'msp', input: {uniqueId: 'shared', name: 'Shared', scope: CLIENT, permissions: [{id: 6}],
        clients: [{uniqueId: 'north'}, {uniqueId: 'south'}], devices: [{id: 'n1'}, {id: 's1'}],
        users: [{id: 'sam', expiresAt: '2030-01-05T00:00:00Z'}], userGroups: [{uniqueId: 's-staff'}]}) -> OK").await
}

#[tokio::test]
async fn a_role_that_one_holds_is_given_and_ended_in_ones_own_client() {
    with_runner().await.play("
        nina addToRole(id: 'shared', input: {users: [{id: 'noah'}]}) -> NOT_FOUND
        root addToRole(id: 'shared', input: {users: [{id: 'nina'}]}) -> OK
        nina role(id: 'shared') { viewerCan { update delete assign unassign } } -> [false false true true]
        nina addToRole(id: 'shared', input: {users: [{id: 'noah'}], userGroups: [{uniqueId: 'n-staff'}]}) { users { id } devices { id } } -> [nina noah n1]
        noah checkAccess(userId: 'noah', action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { allowed } -> [true]
        noah checkAccess(userId: 'noah', action: 'scripts:run', resource: {kind: DEVICE, id: 's1'}) { allowed } -> [false]
        # Holding it is not enough without the right to manage roles.
        noah role(id: 'shared') { viewerCan { assign unassign } } -> [false false]
        noah removeFromRole(id: 'shared', input: {users: [{id: 'nina'}]}) -> FORBIDDEN
        nina removeFromRole(id: 'shared', input: {users: [{id: 'noah'}]}, expectedVersion: 1) -> CONFLICT
        nina removeFromRole(id: 'shared', input: {users: [{id: 'noah'}]}) -> OK
        noah viewer { roles { id } } -> []
        root role(id: 'shared') { users { id } userGroups { id } clients { id } devices { id } permissions { id } }
            -> [nina sam n-staff s-staff north south n1 s1 6]").await;
}

#[tokio::test]
async fn nothing_else_of_the_role_can_be_changed() {
    play("
        nina addToRole(id: 'owner', input: {users: [{id: 'noah'}], permissions: [{id: 6}]}) -> FORBIDDEN
        nina addToRole(id: 'owner', input: {excludedClients: [{uniqueId: 'north'}]}) -> FORBIDDEN
        nina removeFromRole(id: 'owner', input: {permissions: [{id: 2}]}) -> FORBIDDEN
        nina updateRole(id: 'owner', input: {users: [{id: 'nina'}, {id: 'noah'}]}) -> FORBIDDEN
        nina deleteRole(id: 'owner') -> FORBIDDEN").await;
}

#[tokio::test]
async fn another_clients_holder_is_like_an_id_that_does_not_exist() {
    let world = with_runner().await;
    world
        .play("root addToRole(id: 'shared', input: {users: [{id: 'nina'}]}) -> OK")
        .await;
    let before = world.export().await;
    for (call, hidden) in [
        (
            "removeFromRole(id: 'shared', input: {users: [{id: '@'}]}) { version }",
            "sam",
        ),
        (
            "removeFromRole(id: 'shared', input: {userGroups: [{uniqueId: '@'}]}) { version }",
            "s-staff",
        ),
        (
            "addToRole(id: 'shared', input: {users: [{id: '@'}]}) { version }",
            "sam",
        ),
        (
            "addToRole(id: 'shared', input: {users: [{id: '@', expiresAt: '2030-01-02T00:00:00Z'}]}) { version }",
            "sam",
        ),
        (
            "addToRole(id: 'shared', input: {users: [{id: '@'}]}) { version }",
            "pat",
        ),
    ] {
        let mut answers = Vec::new();
        for id in [hidden, "nobody"] {
            let answer = world.call("nina", &call.replace('@', id)).await;
            let message = answer.body["errors"][0]["message"]
                .to_string()
                .replace(id, "@");
            answers.push((
                answer.code().to_owned(),
                message,
                answer.body["data"].clone(),
            ));
        }
        assert_eq!(answers[0], answers[1], "{call}");
        assert_eq!(answers[0].0 == "OK", call.starts_with("remove"), "{call}");
    }
    assert_eq!(world.export().await, before);
}

#[tokio::test]
async fn it_is_given_no_longer_than_one_holds_the_role_itself() {
    let world = with_runner().await;
    world.play("
        root addToRole(id: 'shared', input: {users: [{id: 'nina', expiresAt: '2030-01-02T00:00:00Z'}, {id: 'nora'}]}) -> OK
        nina role(id: 'shared') { viewerCan { assign unassign assignUntil } } -> [false true 2030-01-02T00:00:00Z]
        nina addToRole(id: 'shared', input: {users: [{id: 'noah'}]}) -> FORBIDDEN
        nina addToRole(id: 'shared', input: {users: [{id: 'nina', expiresAt: null}]}) -> FORBIDDEN
        nina addToRole(id: 'shared', input: {users: [{id: 'noah', expiresAt: '2030-01-02T00:00:01Z'}]}) -> FORBIDDEN
        nina addToRole(id: 'shared', input: {users: [{id: 'noah', expiresAt: '2030-01-02T00:00:00Z'}]}) -> OK
        nina addToRole(id: 'shared', input: {users: [{id: 'nora', expiresAt: '2030-01-09T00:00:00Z'}]}) -> OK").await;
    world.app.set_time("2030-01-02T00:00:00Z");
    world
        .play("nina removeFromRole(id: 'shared', input: {users: [{id: 'nora'}]}) -> NOT_FOUND")
        .await;
}

#[tokio::test]
async fn it_takes_the_right_to_view_the_clients_people() {
    play("
        root createPermissionSet(tenantId: 'msp', input: {id: 20, scope: CLIENT, name: 'Roles', actions: ['roles:manage']}) -> OK
        root createRole(tenantId: 'msp', input: {uniqueId: 'blind', name: 'Blind', scope: CLIENT, allClients: true,
            permissions: [{id: 20}], users: [{id: 'noah'}, {id: 'nora'}]}) -> OK
        noah removeFromRole(id: 'blind', input: {users: [{id: 'nora'}]}) -> FORBIDDEN").await;
}
