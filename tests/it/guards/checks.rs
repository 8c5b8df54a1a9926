//! Asking what a user may do.

use sea_orm::ConnectionTrait;

use super::world::{World, play};

#[tokio::test]
async fn a_check_names_every_grant_and_never_mixes_roles() {
    play("
        ada checkAccess(userId: 'nora', action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'})
            { allowed grants { roleId permissionSetId viaUserGroupId viaDeviceGroupId } } -> [true n-run 6 n-staff null]
        tess checkAccess(action: 'devices:reboot', resource: {kind: DEVICE, id: 'n2'})
            { allowed grants { roleId permissionSetId viaUserGroupId viaDeviceGroupId } } -> [true tech 4 null n-top]
        root createRole(tenantId: 'north', input: {name: 'Tickets', users: [{id: 'nora'}], permissions: [{id: 7}], allDevices: true}) -> OK
        nora checkAccessMany(checks: [
            {action: 'scripts:run', resource: {kind: DEVICE, id: 'n2'}},
            {action: 'tickets:view', resource: {kind: DEVICE, id: 'n2'}},
            {action: 'tickets:view', resource: {kind: DEVICE, id: 'unknown'}},
            {action: 'tickets:view', resource: {kind: TENANT, id: 'north'}},
            {action: 'tickets:view', resource: {kind: TENANT, id: 'msp'}},
            {action: 'tickets:view', resource: {kind: CREDENTIAL_SET, id: 'n-ssh'}}
        ]) { allowed } -> [false true false true false false]
        ada accessibleDevices(userId: 'sam', action: 'a:b') { nodes { id } } -> [s1]
        ada usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { nodes { id } } -> [nina nora root]").await;
}

#[tokio::test]
async fn a_bad_question_is_an_error_and_not_a_no() {
    let world = play("
        root checkAccess(action: 'Devices:View', resource: {kind: DEVICE, id: 'n1'}) -> BAD_USER_INPUT action INVALID
        root accessibleDevices(action: 'devices') -> BAD_USER_INPUT action INVALID
        root usersWithAccess(action: '', resource: {kind: DEVICE, id: 'n1'}) -> BAD_USER_INPUT action INVALID
        root checkAccessMany(checks: [{action: 'a:b', resource: {kind: DEVICE, id: 'n1'}},
            {action: 'a:*', resource: {kind: DEVICE, id: 'n1'}}]) -> BAD_USER_INPUT checks.1.action INVALID
        root checkAccess(userId: 'unknown', action: 'a:b', resource: {kind: DEVICE, id: 'n1'}) -> NOT_FOUND
        # Max may view Nora, but not check her.
        max checkAccess(userId: 'nora', action: 'a:b', resource: {kind: DEVICE, id: 'n1'}) -> FORBIDDEN").await;
    let batch = |size| {
        let checks = "{action: 'a:b', resource: {kind: DEVICE, id: 'n1'}} ".repeat(size);
        format!("root checkAccessMany(checks: [{checks}]) {{ allowed }}")
    };
    world
        .play(&format!(
            "{} -> [{}]",
            batch(1000),
            ["true"; 1000].join(" ")
        ))
        .await;
    world
        .play(&format!(
            "{} -> LIMIT_EXCEEDED checks TOO_LARGE",
            batch(1001)
        ))
        .await;
}

#[tokio::test]
async fn a_failed_look_up_is_an_error_that_shows_no_sql() {
    let world = play("tess viewer -> OK").await;
    let database = world.app.database.connect().await;
    database
        .execute_unprepared("ALTER TABLE device_group_members RENAME TO gone")
        .await
        .unwrap();
    for call in [
        "checkAccess(action: 'devices:view', resource: {kind: DEVICE, id: 'n2'})",
        "checkAccessMany(checks: [{action: 'devices:view', resource: {kind: DEVICE, id: 'n2'}}])",
        "accessibleDevices(action: 'devices:view')",
    ] {
        let answer = world.call("tess", call).await;
        assert_eq!(answer.code(), "INTERNAL", "{call}");
        assert!(!answer.body.to_string().contains("device_group_members"));
    }
}

#[tokio::test]
async fn an_assignment_ends_at_its_instant_and_stays_listed() {
    let world = play("
        root updateRole(id: 'n-run', input: {users: [{id: 'noah', expiresAt: '2030-02-01T00:00:00Z'}],
            userGroups: [{uniqueId: 'n-staff', expiresAt: '2030-02-01T00:00:00Z'}]}) -> OK").await;
    world.app.set_time("2030-01-31T23:59:59.999999Z");
    expect_runners(&world, true).await;
    world.app.set_time("2030-02-01T00:00:00Z");
    expect_runners(&world, false).await;
    world
        .play(
            "root role(id: 'n-run') { version users { id } userGroups { id } } -> [2 noah n-staff]",
        )
        .await;
}

async fn expect_runners(world: &World, held: bool) {
    let count = usize::from(held);
    for user in ["noah", "nora"] {
        world.play(&format!("
            {user} checkAccess(action: 'scripts:run', resource: {{kind: DEVICE, id: 'n1'}}) {{ allowed }} -> [{held}]
            {user} roles(tenantId: 'north') -> [{count}]
            root accessibleDevices(userId: '{user}', action: 'scripts:run') -> [{count}]")).await;
    }
    world
        .play(&format!(
            "root role(id: 'n-run') {{ effectiveUsers {{ totalCount }} }} -> [{}]",
            2 * count
        ))
        .await;
}

#[tokio::test]
async fn a_deactivated_clients_users_hold_nothing_but_the_partner_still_reaches_it() {
    play("
        root updateClient(id: 'north', input: {activated: false}) -> OK
        root usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { nodes { id } } -> [root]
        root checkAccess(userId: 'nina', action: 'a:b', resource: {kind: DEVICE, id: 'n1'}) { allowed } -> [false]
        tess device(id: 'n1') { id } -> [n1]").await;
}
