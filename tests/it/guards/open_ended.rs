//! Holding all that something covers today is not enough to hand it on.

use super::world::World;

const NORTH: &str = "permissions: [{id: 5}], clients: [{uniqueId: 'north'}]";

/// Whether Max may create a role with `wanted`, when he holds one role for each of `held`.
async fn hand_on(world: &mut World, held: &[&str], wanted: &str, outcome: &str) {
    world.start_over().await;
    let mut script = String::new();
    for (number, fields) in held.iter().enumerate() {
        script += &format!(
            "root createRole(tenantId: '$partner', input: {{name: 'Held {number}', users: [{{id: 'max'}}], {fields}}}) -> OK\n"
        );
    }
    script += &format!(
        "max createRole(tenantId: '$partner', input: {{name: 'New', {wanted}}}) -> {outcome}"
    );
    world.play(&script.replace("$north", NORTH)).await;
}

#[tokio::test]
async fn an_open_ended_thing_needs_itself_or_wider() {
    let every_client = "permissions: [{id: 5}], clients: [{uniqueId: 'north'}, {uniqueId: 'south'}, {uniqueId: 'spare'}]";
    let all_clients = "permissions: [{id: 5}], allClients: true";
    let but_spare =
        "permissions: [{id: 5}], allClients: true, excludedClients: [{uniqueId: 'spare'}]";
    let clients_only = "permissions: [{id: 5}], allClients: true, clientsOnly: true";
    let every_device = "$north, devices: [{id: 'n1'}, {id: 'n2'}, {id: 'n3'}]";
    let every_group = "$north, deviceGroups: [{id: 'n-top'}, {id: 'n-side'}]";
    let (top, sub) = (
        "$north, deviceGroups: [{id: 'n-top'}]",
        "$north, deviceGroups: [{id: 'n-sub'}]",
    );
    let all_devices = "$north, allDevices: true";
    let every_credential = "$north, credentialSets: [{uniqueId: 'n-ssh'}]";
    let all_credentials = "$north, allCredentials: true";
    let (run, manage, everything) = (
        "permissions: [{id: 5}]",
        "permissions: [{id: 9}]",
        "permissions: [{id: 1}]",
    );
    let mut world = World::new().await;
    for (narrower, wider) in [
        (every_client, all_clients),
        (but_spare, all_clients),
        (clients_only, all_clients),
        (every_device, all_devices),
        (every_group, all_devices),
        ("$north, devices: [{id: 'n2'}]", sub),
        (sub, top),
        (every_credential, all_credentials),
        (run, manage),
        (manage, everything),
    ] {
        hand_on(&mut world, &[narrower], wider, "FORBIDDEN").await;
        hand_on(&mut world, &[wider], narrower, "OK").await;
        hand_on(&mut world, &[wider], wider, "OK").await;
    }
}

#[tokio::test]
async fn each_pair_may_come_from_another_role_but_actions_and_reach_do_not_mix() {
    let mut world = World::new().await;
    let held = [
        "$north, devices: [{id: 'n1'}]",
        "$north, deviceGroups: [{id: 'n-side'}]",
    ];
    hand_on(
        &mut world,
        &held,
        "$north, devices: [{id: 'n1'}, {id: 'n3'}]",
        "OK",
    )
    .await;
    // His role as manager covers n2, but without the action.
    hand_on(
        &mut world,
        &held,
        "$north, devices: [{id: 'n2'}]",
        "FORBIDDEN",
    )
    .await;
}

#[tokio::test]
async fn deleting_a_client_must_not_widen_a_role_that_excludes_it() {
    let script = "
        root createPermissionSet(tenantId: '$partner', input: {id: 77, name: 'Clients', actions: ['clients:manage']}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'Clerk', users: [{id: 'max'}], allClients: true, permissions: [{id: 77}]}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'Nearly all', users: [{id: 'max'}], permissions: [{id: 1}],
            allClients: true, excludedClients: [{uniqueId: 'spare'}], allDevices: true, allCredentials: true}) -> OK
        max deleteClient(id: 'spare') -> FORBIDDEN
        root createRole(tenantId: '$partner', input: {name: 'The rest', users: [{id: 'max'}], permissions: [{id: 1}],
            clients: [{uniqueId: 'spare'}], allDevices: true, allCredentials: true}) -> OK
        max deleteClient(id: 'spare') -> OK";
    World::new().await.play(script).await;
}
