//! A refusal for escalation says what is lacking, unless that is hidden.

use super::world::{World, play};

const HEADLINE: &str =
    "this would hand on, change or take away access that you do not hold yourself";

/// What the message says after its headline.
async fn reason(world: &World, user: &str, call: &str) -> String {
    let answer = world.call(user, call).await;
    assert_eq!(answer.code(), "FORBIDDEN", "{}", answer.body);
    let rest = answer.message().strip_prefix(HEADLINE);
    rest.unwrap_or_else(|| panic!("{}", answer.body)).to_owned()
}

#[tokio::test]
async fn it_names_one_action_and_the_place() {
    let world = play("
        root createRole(tenantId: 'msp', input: {uniqueId: 'lead', name: 'Lead', users: [{id: 'max'}], permissions: [{id: 5}],
            clients: [{uniqueId: 'north'}], clientsOnly: true, devices: [{id: 'n1'}]}) -> OK").await;
    let north = "clientsOnly: true, clients: [{uniqueId: 'north'}]";
    for (fields, place) in [
        (
            "clients: [{uniqueId: 'north'}]",
            "partner \"msp\". With clientsOnly, the role would not reach the partner",
        ),
        (
            "clientsOnly: true, clients: [{uniqueId: 'south'}]",
            "client \"south\"",
        ),
        (
            "clientsOnly: true, allClients: true",
            "all present and future clients",
        ),
        (
            "$north, allDevices: true",
            "all devices of client \"north\"",
        ),
        (
            "$north, allCredentials: true",
            "all credential sets of client \"north\"",
        ),
        ("$north, devices: [{id: 'n1'}, {id: 'n2'}]", "device \"n2\""),
        (
            "$north, deviceGroups: [{id: 'n-top'}]",
            "device group \"n-top\"",
        ),
    ] {
        let fields = fields.replace("$north", north);
        let call = format!(
            "createRole(tenantId: 'msp', input: {{name: 'New', permissions: [{{id: 5}}], {fields}}})"
        );
        let expected = format!(" without expiry: you lack scripts:run on {place}");
        assert_eq!(reason(&world, "max", &call).await, expected);
    }
    // This role reaches the partner already, so the flag would not help.
    world
        .play("root addToRole(id: 'tech', input: {permissions: [{id: 5}]}) -> OK")
        .await;
    assert_eq!(
        reason(
            &world,
            "max",
            "updateRole(id: 'tech', input: {clientsOnly: true})"
        )
        .await,
        " without expiry: you lack scripts:run on partner \"msp\""
    );
}

#[tokio::test]
async fn it_says_when_the_access_ends_too_soon() {
    let world = play("root addToRole(id: 'admin', input: {users: [{id: 'max', expiresAt: '2030-01-01T08:00:00Z'}]}) -> OK").await;
    let call =
        "addToRole(id: 'n-run', input: {users: [{id: 'noah', expiresAt: '2030-01-01T09:00:00Z'}]})";
    assert_eq!(
        reason(&world, "max", call).await,
        " until 2030-01-01T09:00:00Z: your scripts:run on client \"north\" ends too soon"
    );
}

#[tokio::test]
async fn it_names_no_hidden_role_action_or_place() {
    let world = play("
        root updatePermissionSet(id: 7, input: {actions: ['users:manage']}) -> OK
        root createRole(tenantId: 'north', input: {name: 'HR', users: [{id: 'noah'}], permissions: [{id: 7}]}) -> OK").await;
    let join = "addUsersToGroup(groupId: 'n-staff', userIds: ['noah'])";
    assert_eq!(reason(&world, "noah", join).await, " without expiry");
    // He may view a role that he holds, but not its permission set.
    world.play("root addToRole(id: 'n-run', input: {users: [{id: 'noah', expiresAt: '2031-01-01T00:00:00Z'}]}) -> OK").await;
    assert_eq!(reason(&world, "noah", join).await, " without expiry");
    world
        .play(
            "
        root removeFromRole(id: 'n-run', input: {users: [{id: 'noah'}]}) -> OK
        root updatePermissionSet(id: 7, input: {actions: ['users:manage', 'roles:view']}) -> OK",
        )
        .await;
    assert_eq!(
        reason(&world, "noah", join).await,
        " without expiry: you lack scripts:run on client \"north\""
    );
    // Now he may view the permission set of Nina's role, but not the role.
    let rename = "updateUser(id: 'nina', input: {firstName: 'N'})";
    assert_eq!(reason(&world, "noah", rename).await, " without expiry");
    // And now all that he lacks is a device that he may not view.
    world.play("root updatePermissionSet(id: 7, input: {actions: ['users:manage', 'roles:view', 'scripts:run']}) -> OK").await;
    assert_eq!(reason(&world, "noah", join).await, " without expiry");

    world
        .play(
            "root addToRole(id: 'manager', input: {excludedClients: [{uniqueId: 'south'}]}) -> OK",
        )
        .await;
    let wide = "createRole(tenantId: 'msp', input: {name: 'New', allClients: true, permissions: [{id: 4}]})";
    assert_eq!(
        reason(&world, "max", wide).await,
        " without expiry: you lack clients:view on all present and future clients"
    );
}

#[tokio::test]
async fn deleting_an_excluded_client_takes_all_that_the_role_would_gain() {
    for (flag, place) in [
        ("allDevices", "all devices"),
        ("allCredentials", "all credential sets"),
    ] {
        let world = play(&format!("
            root createRole(tenantId: 'msp', input: {{name: 'Wide', permissions: [{{id: 5}}], allClients: true,
                excludedClients: [{{uniqueId: 'spare'}}], {flag}: true}}) -> OK
            root createRole(tenantId: 'msp', input: {{name: 'Own', permissions: [{{id: 5}}], allClients: true, users: [{{id: 'max'}}]}}) -> OK")).await;
        assert_eq!(
            reason(&world, "max", "deleteClient(id: 'spare')").await,
            format!(" without expiry: you lack scripts:run on {place} of client \"spare\"")
        );
    }
}

#[tokio::test]
async fn it_does_not_tell_what_a_clients_hidden_users_hold() {
    let world = play("
        root createPermissionSet(tenantId: 'msp', input: {id: 20, name: 'Clients', actions: ['clients:manage', 'roles:view']}) -> OK
        root createRole(tenantId: 'msp', input: {name: 'Clients', permissions: [{id: 20}], allClients: true, users: [{id: 'pat'}]}) -> OK").await;
    let call = "updateClient(id: 'north', input: {activated: false})";
    assert_eq!(reason(&world, "pat", call).await, " without expiry");
    world.play("root updatePermissionSet(id: 20, input: {actions: ['clients:manage', 'roles:view', 'users:view']}) -> OK").await;
    assert_eq!(
        reason(&world, "pat", call).await,
        " without expiry: you lack scripts:run on client \"north\""
    );
}
