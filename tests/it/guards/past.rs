//! Who had it then: what stays true after deletions and moves, and who may ask.

use serde_json::json;

use super::world::World;

const DAY_1: &str = "at: '2030-01-01T12:00:00Z'";

async fn on_day_2(script: &str) -> World {
    let world = World::new().await;
    world.app.set_time("2030-01-02T00:00:00Z");
    world.play(&script.replace("$day1", DAY_1)).await;
    world
}

fn check(caller: &str, user: &str, device: &str, at: &str, outcome: &str) -> String {
    format!(
        "{caller} checkAccess(userId: '{user}', action: 'scripts:run', resource: {{kind: DEVICE, id: '{device}'}}, {at}) {{ allowed }} -> {outcome}\n"
    )
}

#[tokio::test]
async fn deleted_users_and_devices_are_answered_for_with_their_relations_as_they_were() {
    on_day_2(&[
        "root deleteUser(id: 'nora') -> OK
        root deleteDevice(id: 'n1') -> OK
        root updateRole(id: 'n-run', input: {name: 'Renamed'}) -> OK
        root updateClient(id: 'north', input: {name: 'Renamed'}) -> OK\n",
        &check("nina", "nora", "n1", DAY_1, "[true]"),
        &check("nina", "nora", "n2", DAY_1, "[false]"),
        &check("nina", "nora", "n1", "at: '2030-01-02T00:00:00Z'", "NOT_FOUND"),
        &check("nina", "nora", "n1", "at: '2029-01-01T00:00:00Z'", "NOT_FOUND"),
        &check("nina", "nina", "n2", "at: '2030-01-02T00:00:00.000001Z'", "BAD_USER_INPUT at INVALID"),
        "nina accessibleDevices(userId: 'nora', action: 'scripts:run', $day1) { restricted nodes {
            id version client { name } groups { nodes { id children { nodes { id } } } } viewerCan { delete } } }
            -> [false n1 0 North n-top n-sub false]
        nina usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}, search: 'NORA', $day1) {
            nodes { id roles { name devices { id } effectiveUsers { totalCount } } } } -> [nora Runner n1 1]",
    ].concat()).await;
}

#[tokio::test]
async fn an_id_that_is_used_again_gives_no_right_to_its_past() {
    let world = on_day_2("
        root deleteUser(id: 'nora') -> OK
        root createUser(tenantId: 'south', input: {id: 'nora', loginName: 'another'}) -> OK
        root deleteDevice(id: 'n2') -> OK
        root createDevice(clientId: 'north', input: {id: 'n2'}) -> OK
        root addDevicesToGroup(groupId: 'n-sub', deviceIds: ['n2']) -> OK
        root createPermissionSet(tenantId: '$partner', input: {id: 40, name: 'Past', actions: ['access:check', 'audit:view', 'users:view']}) -> OK
        root addToRole(id: 'tech', input: {permissions: [{id: 40}]}) -> OK
        tess accessibleDevices(userId: 'nina', action: 'a:b') { nodes { id } } -> [n1 n2]
        tess accessibleDevices(userId: 'nina', action: 'a:b', $day1) { restricted nodes { id } } -> [true n1]").await;
    world
        .play(
            &[
                check("sam", "nora", "n1", DAY_1, "NOT_FOUND"),
                check("nina", "nora", "n1", DAY_1, "[true]"),
                check("tess", "nina", "n1", DAY_1, "[true]"),
                // A check that she may not know the answer to is refused, whether or not the device existed.
                check("tess", "nina", "n2", DAY_1, "FORBIDDEN"),
                check("tess", "nina", "typo", DAY_1, "FORBIDDEN"),
                check("nina", "nina", "s1", DAY_1, "[false]"),
                check("nina", "nina", "typo", DAY_1, "[false]"),
            ]
            .concat(),
        )
        .await;
}

#[tokio::test]
async fn a_deleted_clients_past_is_closed_to_its_successor_and_to_a_role_that_excluded_it() {
    let world = on_day_2("
        root createRole(tenantId: '$partner', input: {name: 'But', allClients: true, allDevices: true, allCredentials: true,
            excludedClients: [{uniqueId: 'north'}], permissions: [{id: 3}], users: [{id: 'pat'}]}) -> OK
        root deleteClient(id: 'north', cascade: true) -> OK
        root createClient(input: {uniqueId: 'north', name: 'Another'}) -> OK
        root createUser(tenantId: 'north', input: {id: 'nina', loginName: 'nina'}) -> OK
        root addToRole(id: 'owner', input: {users: [{id: 'nina'}]}) -> OK").await;
    let report = "accessReport(tenantId: 'north', $day1) { totalCount }".replace("$day1", DAY_1);
    let users = format!(
        "usersWithAccess(action: 'scripts:run', resource: {{kind: DEVICE, id: 'n1'}}, {DAY_1}) {{ restricted nodes {{ id }} }}"
    );
    for (caller, checked, reported, listed) in [
        ("ada", "[true]", "[6]", "[false nina nora root]"),
        ("pat", "NOT_FOUND", "NOT_FOUND", "[true]"),
        ("nina", "NOT_FOUND", "NOT_FOUND", "[true]"),
    ] {
        world
            .play(&check(caller, "nora", "n1", DAY_1, checked))
            .await;
        world
            .play(&format!(
                "{caller} {report} -> {reported}\n{caller} {users} -> {listed}"
            ))
            .await;
    }
}

#[tokio::test]
async fn it_takes_todays_audit_view_and_access_check_in_the_tenant_of_that_time() {
    let world = on_day_2("
        root createPermissionSet(tenantId: '$partner', input: {id: 40, name: 'Audit', actions: ['audit:view', 'users:view', 'devices:view']}) -> OK
        root createPermissionSet(tenantId: '$partner', input: {id: 41, name: 'Check', actions: ['access:check', 'users:view']}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'A', clients: [{uniqueId: 'north'}], allDevices: true, permissions: [{id: 40}], users: [{id: 'pat'}]}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'B', clients: [{uniqueId: 'south'}], permissions: [{id: 41}], users: [{id: 'pat'}]}) -> OK").await;
    let moved = json!({"id": "noah", "tenantId": "south", "loginName": "noah"});
    world
        .app
        .import(&json!({"partner": {"id": "msp"}, "users": [moved]}))
        .await
        .unwrap();
    world
        .play(
            &[
                check("pat", "nora", "n1", DAY_1, "FORBIDDEN"),
                check("pat", "sam", "s1", DAY_1, "FORBIDDEN"),
                check("sam", "noah", "s1", DAY_1, "NOT_FOUND"),
                check("nina", "noah", "n1", DAY_1, "[false]"),
                "root removeFromRole(id: 'auditor', input: {users: [{id: 'ada'}]}) -> OK\n"
                    .to_owned(),
                check("ada", "nora", "n1", DAY_1, "FORBIDDEN"),
            ]
            .concat(),
        )
        .await;
}

#[tokio::test]
async fn writes_of_one_instant_or_of_a_slow_clock_keep_the_order_in_which_they_were_made() {
    let join = "root addUsersToGroup(groupId: 'n-staff', userIds: ['noah']) -> OK\n";
    let leave = "root removeUsersFromGroup(groupId: 'n-staff', userIds: ['noah']) -> OK\n";
    let world = on_day_2(&[join, leave, join].concat()).await;
    world.app.set_time("2030-01-03T00:00:00Z");
    world.play(leave).await;
    // Another node's clock is half a day behind.
    world.app.set_time("2030-01-02T12:00:00Z");
    world
        .play("root addToRole(id: 'n-run', input: {devices: [{id: 'n2'}]}) -> OK")
        .await;
    world.app.set_time("2030-01-04T00:00:00Z");
    world.play(&[
        &check("ada", "noah", "n1", "at: '2030-01-01T23:59:59.999999Z'", "[false]"),
        &check("ada", "noah", "n1", "at: '2030-01-02T00:00:00Z'", "[true]"),
        &check("ada", "noah", "n2", "at: '2030-01-02T18:00:00Z'", "[false]"),
        &check("ada", "noah", "n2", "at: '2030-01-03T00:00:00Z'", "[false]"),
        &check("ada", "nora", "n2", "at: '2030-01-03T00:00:00Z'", "[true]"),
        "root auditEvents(first: 1, filter: {objectKind: ROLE}) { nodes { objectId at } } -> [n-run 2030-01-03T00:00:00Z]",
    ].concat()).await;
}

#[tokio::test]
async fn an_earlier_user_with_the_callers_id_is_someone_else() {
    let world = on_day_2("
        root deleteUser(id: 'nora') -> OK
        root createUser(tenantId: 'north', input: {id: 'nora', loginName: 'another'}) -> OK
        root createPermissionSet(tenantId: 'north', input: {id: 40, name: 'Past', actions: ['audit:view', 'users:view', 'devices:view', 'roles:view']}) -> OK
        root createRole(tenantId: 'north', input: {name: 'Past', allDevices: true, permissions: [{id: 40}], users: [{id: 'nora'}, {id: 'noah'}]}) -> OK
        nora accessReport($day1) { totalCount } -> [0]
        nora usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}, $day1) { totalCount } -> [0]").await;
    world
        .play(&check("nora", "nora", "n1", DAY_1, "FORBIDDEN"))
        .await;
    world
        .play(&check("noah", "noah", "n1", DAY_1, "[false]"))
        .await;
}

#[tokio::test]
async fn a_list_is_restricted_if_a_deleted_clients_users_may_be_viewed_but_not_checked() {
    on_day_2("
        root deleteClient(id: 'north', cascade: true) -> OK
        root createClient(input: {uniqueId: 'north', name: 'Another'}) -> OK
        root updatePermissionSet(id: 3, input: {actions: ['audit:view', 'clients:view', 'credentials:view', 'devices:view', 'roles:view', 'users:view']}) -> OK
        root createPermissionSet(tenantId: '$partner', input: {id: 40, name: 'Check', actions: ['access:check']}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'New', clients: [{uniqueId: 'north'}], permissions: [{id: 40}], users: [{id: 'ada'}]}) -> OK
        ada usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}, $day1) { restricted nodes { id } } -> [true root]
        ada accessReport(tenantId: 'north', $day1) { restricted totalCount } -> [true 4]").await;
}

#[tokio::test]
async fn a_tenant_is_known_to_who_audits_its_users() {
    on_day_2("
        root createPermissionSet(tenantId: '$partner', input: {id: 40, name: 'Audit', actions: ['access:check', 'audit:view', 'roles:view', 'users:view']}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'A', clients: [{uniqueId: 'north'}], permissions: [{id: 40}], users: [{id: 'pat'}]}) -> OK
        pat accessReport(tenantId: 'north', $day1) { totalCount } -> [6]
        pat accessReport(tenantId: 'north', at: '2029-01-01T00:00:00Z') { totalCount } -> NOT_FOUND
        pat accessReport(tenantId: 'south', $day1) { totalCount } -> NOT_FOUND").await;
}

#[tokio::test]
async fn a_review_does_not_tell_when_the_users_of_an_unaudited_client_were_off() {
    on_day_2("
        root createPermissionSet(tenantId: '$partner', input: {id: 40, name: 'View', actions: ['clients:view', 'roles:view', 'users:view']}) -> OK
        root createPermissionSet(tenantId: '$partner', input: {id: 41, name: 'Audit', actions: ['audit:view']}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'V', allClients: true, permissions: [{id: 40}], users: [{id: 'pat'}]}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'A', permissions: [{id: 41}], users: [{id: 'pat'}]}) -> OK
        root updateUser(id: 'nina', input: {active: false}) -> OK
        root updateUser(id: 'sam', input: {active: false}) -> OK
        pat accessReview(tenantId: '$partner', kind: ROLE_WITHOUT_HOLDERS) { restricted nodes { role { id } } } -> [false owner]
        ada accessReview(tenantId: '$partner', kind: ROLE_WITHOUT_HOLDERS, at: '2030-01-02T00:00:00Z') { restricted nodes { role { id } } } -> [false owner]
        pat accessReview(tenantId: '$partner', kind: ROLE_WITHOUT_HOLDERS, at: '2030-01-02T00:00:00Z') { restricted totalCount } -> [true 0]").await;
}

#[tokio::test]
async fn a_batch_of_past_checks_takes_as_many_statements_as_one() {
    let app = crate::support::App::uncached().await;
    app.set_time("2030-01-01T00:00:00Z");
    app.import(&super::world::directory("msp")).await.unwrap();
    let nina = app.actor_of("msp", "nina").await;
    let statements = async |count| {
        let check = r#"{userId: "nora", action: "a:b", resource: {kind: DEVICE, id: "n1"}}"#;
        let (checks, before) = (check.repeat(count), app.service.statements());
        let query = format!(
            r#"{{ checkAccessMany(checks: [{checks}], at: "2030-01-01T00:00:00Z") {{ allowed }} }}"#
        );
        nina.ask(&query).await.data();
        app.service.statements() - before
    };
    assert_eq!(statements(50).await, statements(1).await);
}
