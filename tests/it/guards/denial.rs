//! Why not: each reason, the nearest roles, and what a caller may not learn from them.

use super::world::{World, play};

const WHY: &str = "{ denial { reason nearestRoles { role { id } lacks } } }";

fn why(caller: &str, user: &str, action: &str, device: &str, outcome: &str) -> String {
    format!(
        "{caller} checkAccess(userId: '{user}', action: '{action}', resource: {{kind: DEVICE, id: '{device}'}})
            {WHY} -> [{outcome}]\n"
    )
}

#[tokio::test]
async fn each_reason_is_told_apart_with_the_roles_that_come_near() {
    let world = World::new().await;
    for (user, action, device, outcome) in [
        ("nora", "scripts:run", "n1", "null"),
        ("noah", "scripts:run", "n1", "NO_ROLE"),
        (
            "nora",
            "scripts:run",
            "n2",
            "RESOURCE_NOT_COVERED n-run RESOURCE",
        ),
        ("nora", "scripts:run", "s1", "OUTSIDE_OWN_CLIENT"),
        (
            "nora",
            "scripts:edit",
            "n1",
            "ACTION_NOT_INCLUDED n-run ACTION",
        ),
        (
            "tess",
            "scripts:run",
            "n2",
            "ACTION_NOT_INCLUDED tech ACTION",
        ),
        ("nora", "scripts:edit", "n2", "NO_MATCHING_ROLE"),
        (
            "nora",
            "scripts:run",
            "typo",
            "RESOURCE_NOT_FOUND n-run RESOURCE",
        ),
    ] {
        world.play(&why("ada", user, action, device, outcome)).await;
    }
    world.play(&[
        "root createRole(tenantId: '$partner', input: {uniqueId: 'but', name: 'But', allClients: true, allDevices: true,
            excludedClients: [{uniqueId: 'south'}], permissions: [{id: 5}], users: [{id: 'tess'}]}) -> OK\n",
        &why("ada", "tess", "scripts:run", "s1", "CLIENT_EXCLUDED but CLIENT"),
        "root updateClient(id: 'north', input: {activated: false}) -> OK\n",
        &why("ada", "nora", "scripts:run", "n1", "CLIENT_DEACTIVATED n-run"),
        "root updateUser(id: 'nora', input: {active: false}) -> OK\n",
        &why("ada", "nora", "scripts:run", "n1", "USER_INACTIVE n-run"),
    ].concat()).await;
}

#[tokio::test]
async fn an_expired_assignment_is_nearer_than_any_other_role_and_says_when() {
    let world = play("
        root createRole(tenantId: 'north', input: {uniqueId: 'day', name: 'Day', allDevices: true, permissions: [{id: 6}],
            users: [{id: 'nora', expiresAt: '2030-01-02T00:00:00Z'}],
            userGroups: [{uniqueId: 'n-staff', expiresAt: '2030-01-03T00:00:00Z'}]}) -> OK").await;
    world.app.set_time("2030-01-03T00:00:00Z");
    world.play("
        nina checkAccess(userId: 'nora', action: 'scripts:run', resource: {kind: DEVICE, id: 'n2'})
            { denial { reason expiredAt nearestRoles { role { id } lacks viaUserGroup { id } } } }
            -> [ASSIGNMENT_EXPIRED 2030-01-03T00:00:00Z day ASSIGNMENT n-staff n-run RESOURCE n-staff]
        # She no longer holds that role, so she may not view it.
        nora checkAccess(action: 'scripts:run', resource: {kind: TENANT, id: 'south'})
            { denial { reason restricted nearestRoles { role { id } } } } -> [RESOURCE_NOT_FOUND true n-run]").await;
}

#[tokio::test]
async fn it_reveals_nothing_hidden_and_an_unknown_resource_reads_like_a_hidden_one() {
    let world = play("
        root createPermissionSet(tenantId: '$partner', input: {id: 40, name: 'Check', actions: ['access:check']}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'App', allClients: true, permissions: [{id: 40}], users: [{id: 'pat'}]}) -> OK
        root createRole(tenantId: '$partner', input: {uniqueId: 'secret', name: 'Secret', scope: CLIENT, allClients: true,
            permissions: [{id: 6}], users: [{id: 'noah'}]}) -> OK").await;
    let answer = async |caller, user, device| {
        let call = format!(
            "checkAccess(userId: '{user}', action: 'scripts:run', resource: {{kind: DEVICE, id: '{device}'}})
                {{ denial {{ reason message restricted expiredAt nearestRoles {{ role {{ id }} lacks }} }} }}"
        );
        world.call(caller, &call).await.value()
    };
    assert_eq!(
        answer("nina", "nora", "s1").await,
        answer("nina", "nora", "typo").await
    );
    assert_eq!(
        answer("nora", "nora", "n2").await,
        answer("nora", "nora", "typo").await
    );
    // The partner's role is hidden from the client's administrator, but not from its holder.
    world
        .play(&why("nina", "noah", "scripts:run", "n1", "UNDISCLOSED"))
        .await;
    world
        .play(&why(
            "ada",
            "noah",
            "scripts:run",
            "n1",
            "RESOURCE_NOT_COVERED secret RESOURCE",
        ))
        .await;

    let before = answer("pat", "nora", "n2").await;
    assert_eq!(before["denial"]["reason"], "UNDISCLOSED");
    world
        .play("root updateUser(id: 'nora', input: {active: false}) -> OK")
        .await;
    assert_eq!(answer("pat", "nora", "n2").await, before);
}

#[tokio::test]
async fn it_costs_no_statement_unless_selected_and_as_many_for_a_batch_as_for_one() {
    let app = crate::support::App::uncached().await;
    app.import(&super::world::directory("msp")).await.unwrap();
    let ada = app.actor_of("msp", "ada").await;
    let statements = async |devices: &[&str], selection| {
        let check = |id| {
            format!(r#"{{userId: "nora", action: "a:b", resource: {{kind: DEVICE, id: "{id}"}}}}"#)
        };
        let checks = String::from_iter(devices.iter().map(check));
        let before = app.service.statements();
        ada.ask(&format!(
            "{{ checkAccessMany(checks: [{checks}]) {selection} }}"
        ))
        .await
        .data();
        app.service.statements() - before
    };
    let explained = statements(&["n1"], WHY).await;
    assert!(statements(&["n1"], "{ allowed }").await < explained);
    assert_eq!(statements(&["n1", "n2", "n3", "s1"], WHY).await, explained);
}
