//! An event is judged by the tenant that it happened in, as that tenant then was.

use serde_json::{Value, json};

use super::world::{World, play};

const ADA_IS_KEPT_OUT_OF_SPARE: &str = "
    root addToRole(id: 'auditor', input: {excludedClients: [{uniqueId: 'spare'}]}) -> OK
    root createDevice(clientId: 'spare', input: {id: 'secret'}) -> OK
    root createRole(tenantId: 'msp', input: {uniqueId: 'r', name: 'R', clients: [{uniqueId: 'spare'}], devices: [{id: 'secret'}]}) -> OK";
const SPARE_GOES: &str = "
    root deleteDevice(id: 'secret') -> OK
    root deleteClient(id: 'spare') -> OK";

/// The snapshots of an object's events, newest first.
async fn snapshots(world: &World, user: &str, id: &str) -> Value {
    let call = format!("auditEvents(filter: {{objectId: '{id}'}}) {{ nodes {{ before after }} }}");
    world.call(user, &call).await.value()["nodes"].clone()
}

async fn whole_log(world: &World, user: &str) -> String {
    let call = "auditEvents(first: 1000) { nodes { objectId tenantId actorId before after } }";
    world.call(user, call).await.value().to_string()
}

async fn import(world: &World, mut sections: Value) {
    sections["partner"] = json!({"id": "msp"});
    world.app.import(&sections).await.unwrap();
}

#[tokio::test]
async fn an_excluded_client_stays_hidden_once_it_is_deleted() {
    let world = play(ADA_IS_KEPT_OUT_OF_SPARE).await;
    world.play(SPARE_GOES).await;
    world
        .play(
            "
        root updateRole(id: 'auditor', input: {name: 'Renamed'}) -> OK
        root auditEvents(filter: {tenantId: 'spare'}) { totalCount restricted } -> [4 false]
        ada auditEvents(filter: {tenantId: 'spare'}) { totalCount restricted } -> [0 true]
        ada auditEvents(filter: {tenantId: 'north'}) { restricted } -> [false]
        ada auditEvents(filter: {objectId: 'r'}) -> [3]",
        )
        .await;
    let (hers, all) = (
        whole_log(&world, "ada").await,
        whole_log(&world, "root").await,
    );
    for hidden in ["spare", "secret"] {
        assert!(all.contains(hidden) && !hers.contains(hidden), "{hers}");
    }
    world.play("
        root createClient(input: {uniqueId: 'spare', name: 'Another'}) -> OK
        ada auditEvents(filter: {tenantId: 'spare'}) { nodes { operation } } -> [CREATE]
        # She was not kept out of the second client with this id.
        root deleteClient(id: 'spare') -> OK
        ada auditEvents(filter: {tenantId: 'spare'}) { nodes { operation } } -> [DELETE CREATE]
        # Nor does a new role inherit the exclusion of an earlier one with its id.
        root deleteRole(id: 'auditor') -> OK
        root createRole(tenantId: 'msp', input: {uniqueId: 'auditor', name: 'New', users: [{id: 'ada'}],
            permissions: [{id: 3}], allClients: true, allDevices: true}) -> OK
        ada auditEvents(filter: {tenantId: 'spare'}) -> [6]").await;
}

#[tokio::test]
async fn an_exclusion_of_viewing_alone_outlives_the_client_too() {
    let world = play(ADA_IS_KEPT_OUT_OF_SPARE).await;
    world.play("
        root createPermissionSet(tenantId: 'msp', input: {id: 20, name: 'Log', actions: ['audit:view', 'clients:view']}) -> OK
        root createRole(tenantId: 'msp', input: {name: 'Log', users: [{id: 'ada'}], permissions: [{id: 20}], allClients: true}) -> OK").await;
    world.play(SPARE_GOES).await;
    world.play("ada auditEvents(filter: {tenantId: 'spare'}) { nodes { objectKind } } -> [CLIENT CLIENT]").await;
}

#[tokio::test]
async fn so_does_an_exclusion_of_auditing_alone() {
    let world = play(ADA_IS_KEPT_OUT_OF_SPARE).await;
    world
        .play("root addToRole(id: 'manager', input: {users: [{id: 'ada'}]}) -> OK")
        .await;
    world.play(SPARE_GOES).await;
    world
        .play("ada auditEvents(filter: {tenantId: 'spare'}) -> [0]")
        .await;
}

#[tokio::test]
async fn excluding_a_reused_id_closes_the_earlier_client_too() {
    play("
        root deleteClient(id: 'spare') -> OK
        root createClient(input: {uniqueId: 'spare', name: 'Another'}) -> OK
        ada auditEvents(filter: {tenantId: 'spare'}) -> [3]
        root addToRole(id: 'auditor', input: {excludedClients: [{uniqueId: 'spare'}]}) -> OK
        root createRole(tenantId: 'msp', input: {name: 'Named', users: [{id: 'ada'}], permissions: [{id: 3}], clients: [{uniqueId: 'spare'}]}) -> OK
        ada auditEvents(filter: {tenantId: 'spare'}) -> [1]").await;
}

#[tokio::test]
async fn viewing_the_old_tenant_does_not_show_what_moved_from_it() {
    let world = play("
        root createDevice(clientId: 'south', input: {id: 'd'}) -> OK
        root createRole(tenantId: 'msp', input: {name: 'North', users: [{id: 'max'}], permissions: [{id: 3}],
            clients: [{uniqueId: 'north'}]}) -> OK").await;
    import(
        &world,
        json!({"devices": [{"id": "d", "clientUniqueId": "north"}]}),
    )
    .await;
    world.play("max auditEvents(filter: {objectId: 'd'}) { nodes { operation before } } -> [UPDATE null]").await;
}

#[tokio::test]
async fn two_roles_do_not_combine_to_open_a_deleted_clients_devices() {
    let world = play(ADA_IS_KEPT_OUT_OF_SPARE).await;
    world.play("
        root createRole(tenantId: 'msp', input: {name: 'No devices', users: [{id: 'ada'}], permissions: [{id: 3}], allClients: true}) -> OK
        root createCredentialSet(clientId: 'spare', input: {uniqueId: 'secret-login', name: 'Login'}) -> OK
        root deleteCredentialSet(id: 'secret-login') -> OK").await;
    world.play(SPARE_GOES).await;
    world.play("ada auditEvents(filter: {tenantId: 'spare'}) { nodes { objectKind } restricted } -> [CLIENT CLIENT true]").await;
    let hers = whole_log(&world, "ada").await;
    assert!(!hers.contains("secret"), "{hers}");
}

#[tokio::test]
async fn who_is_kept_out_of_a_deleted_clients_history_cannot_hand_it_on() {
    let world = play(ADA_IS_KEPT_OUT_OF_SPARE).await;
    world.play("
        root createPermissionSet(tenantId: 'msp', input: {id: 20, name: 'Roles', actions: ['roles:manage', 'users:manage']}) -> OK
        root addToRole(id: 'auditor', input: {permissions: [{id: 20}]}) -> OK
        root createRole(tenantId: 'msp', input: {uniqueId: 'reused', name: 'Reused', allClients: true, excludedClients: [{uniqueId: 'spare'}]}) -> OK
        root createRole(tenantId: 'msp', input: {uniqueId: 'open', name: 'Open', permissions: [{id: 3}], allClients: true,
            userGroups: [{uniqueId: 'desk'}]}) -> OK").await;
    world.play(SPARE_GOES).await;
    world.play("
        root deleteRole(id: 'reused') -> OK
        ada createRole(tenantId: 'msp', input: {name: 'Mine', users: [{id: 'ada'}], permissions: [{id: 3}], allClients: true}) -> FORBIDDEN
        ada createRole(tenantId: 'msp', input: {uniqueId: 'reused', name: 'Mine', permissions: [{id: 3}], allClients: true}) -> FORBIDDEN
        ada addToRole(id: 'open', input: {users: [{id: 'ada'}]}) -> FORBIDDEN
        ada addUsersToGroup(groupId: 'desk', userIds: ['ada']) -> FORBIDDEN
        # Her own role is closed to that history, and these do not reach it.
        ada addToRole(id: 'auditor', input: {users: [{id: 'tess'}]}) -> OK
        ada createRole(tenantId: 'msp', input: {name: 'North', permissions: [{id: 3}], clients: [{uniqueId: 'north'}]}) -> OK
        ada createRole(tenantId: 'msp', input: {uniqueId: 'no-log', name: 'No log', permissions: [{id: 20}], allClients: true}) -> OK
        ada addToRole(id: 'no-log', input: {permissions: [{id: 3}]}) -> FORBIDDEN
        ada updatePermissionSet(id: 20, input: {actions: ['roles:manage', 'users:manage', 'audit:view']}) -> FORBIDDEN
        root addToRole(id: 'open', input: {users: [{id: 'ada', expiresAt: '2031-01-01T00:00:00Z'}]}) -> OK
        ada addToRole(id: 'no-log', input: {permissions: [{id: 3}]}) -> FORBIDDEN
        root addToRole(id: 'open', input: {users: [{id: 'ada', expiresAt: null}]}) -> OK
        ada addToRole(id: 'no-log', input: {permissions: [{id: 3}]}) -> OK").await;
}

#[tokio::test]
async fn a_new_client_with_an_old_id_inherits_no_past() {
    let world = play(ADA_IS_KEPT_OUT_OF_SPARE).await;
    world.play(SPARE_GOES).await;
    world.play("
        root createClient(input: {uniqueId: 'spare', name: 'Another'}) -> OK
        root createUser(tenantId: 'spare', input: {id: 'una', loginName: 'una'}) -> OK
        root addToRole(id: 'owner', input: {users: [{id: 'una'}]}) -> OK
        una auditEvents(filter: {tenantId: 'spare'}) { nodes { objectKind operation } restricted }
            -> [API_KEY CREATE USER CREATE CLIENT CREATE false]
        root createRole(tenantId: 'msp', input: {name: 'Named', users: [{id: 'pat'}], permissions: [{id: 3}],
            clients: [{uniqueId: 'spare'}], allDevices: true}) -> OK
        pat auditEvents(filter: {tenantId: 'spare'}) -> [3]").await;
    assert_eq!(
        snapshots(&world, "pat", "r").await[2]["after"]["clients"],
        json!([])
    );
}

#[tokio::test]
async fn a_moved_object_shows_its_new_tenant_nothing_of_the_old_one() {
    let world = World::new().await;
    let place = |client: &str, name: &str| {
        json!({
            "users": [{"id": "u", "tenantId": client, "loginName": name}],
            "userGroups": [{"id": "ug", "tenantId": client, "name": name, "users": [{"id": "u"}]}],
            "devices": [{"id": "d", "clientUniqueId": client, "generalInfo": {"hostName": name}}],
            "deviceGroups": [
                {"id": "child", "clientUniqueId": client, "name": name, "parent": {"id": "top"}, "devices": [{"id": "d"}]},
                {"id": "top", "clientUniqueId": client, "name": name},
            ],
            "credentialSets": [{"id": "c", "clientUniqueId": client, "name": name}],
            "permissionSets": [{"id": 20, "tenantId": client, "name": name}],
            "roles": [{"id": "r", "tenantId": client, "name": name, "devices": [{"id": "d"}]}],
        })
    };
    import(&world, place("south", "confidential")).await;
    world.play("u viewer -> OK").await;
    import(&world, place("north", "public")).await;
    let hers = whole_log(&world, "nina").await;
    assert!(
        !hers.contains("confidential") && !hers.contains("south"),
        "{hers}"
    );
    assert!(!whole_log(&world, "sam").await.contains("public"));
    let moved = &snapshots(&world, "nina", "child").await[0];
    assert_eq!(
        json!([
            moved["before"],
            moved["after"]["parent"],
            moved["after"]["devices"]
        ]),
        json!([null, {"id": "top"}, [{"id": "d"}]])
    );
    // The old tenant keeps its own history, and whoever audits both sees the whole move.
    let old = &snapshots(&world, "sam", "child").await[0]["after"];
    assert_eq!(old["devices"], json!([{"id": "d"}]));
    assert_eq!(snapshots(&world, "ada", "child").await[0]["before"], *old);

    // Naming the device today is no right to its time elsewhere.
    world.play("
        root createRole(tenantId: 'msp', input: {name: 'One device', users: [{id: 'pat'}], permissions: [{id: 3}],
            clients: [{uniqueId: 'north'}, {uniqueId: 'south'}], devices: [{id: 'd'}]}) -> OK
        pat auditEvents(filter: {objectId: 'd'}) { nodes { operation tenantId before } } -> [UPDATE north null]").await;
    assert_eq!(
        snapshots(&world, "pat", "r").await[1]["after"]["devices"],
        json!([])
    );
}

#[tokio::test]
async fn a_partners_role_does_not_tell_where_a_moved_device_was_named() {
    let world = World::new().await;
    for (client, day) in [("south", 2), ("north", 3)] {
        world.app.set_time(&format!("2030-01-0{day}T00:00:00Z"));
        import(&world, json!({
            "devices": [{"id": "d", "clientUniqueId": client}],
            "roles": [{"id": "r", "tenantId": "msp", "name": "R", "clients": [{"id": client}], "devices": [{"id": "d"}]}],
        })).await;
    }
    world.app.set_time("2030-01-04T00:00:00Z");
    world
        .play(
            "
        root updateRole(id: 'r', input: {name: 'Renamed'}) -> OK
        root addToRole(id: 'auditor', input: {excludedClients: [{uniqueId: 'south'}]}) -> OK",
        )
        .await;
    let events = snapshots(&world, "ada", "r").await;
    let named = [(0, "before"), (1, "after"), (1, "before"), (2, "after")]
        .map(|(event, side)| events[event][side]["devices"] != json!([]));
    assert_eq!(named, [true, true, false, false]);
}

#[tokio::test]
async fn a_reference_means_the_object_that_had_the_id_then() {
    let world = play("
        root addToRole(id: 'auditor', input: {excludedClients: [{uniqueId: 'south'}]}) -> OK
        root createRole(tenantId: 'msp', input: {uniqueId: 'r', name: 'R', allClients: true, devices: [{id: 's1'}, {id: 'n3'}]}) -> OK
        root deleteDevice(id: 's1') -> OK
        root deleteDevice(id: 'n3') -> OK
        root createDevice(clientId: 'north', input: {id: 's1'}) -> OK
        root createDevice(clientId: 'south', input: {id: 'n3'}) -> OK
        root deleteDevice(id: 'n3') -> OK").await;
    let events = snapshots(&world, "ada", "r").await;
    assert_eq!(events[2]["after"]["devices"], json!([{"id": "n3"}]));
    assert_eq!(events[1]["before"]["devices"], json!([{"id": "n3"}]));
}

#[tokio::test]
async fn a_new_user_with_an_old_id_did_none_of_it() {
    let world = play("
        root updatePermissionSet(id: 7, input: {actions: ['audit:view', 'devices:view']}) -> OK
        nina updateDevice(id: 'n1', input: {type: 'ROUTER'}) -> OK
        root auditEvents(filter: {actorId: 'nina'}) { nodes { actorId actor { loginName } } } -> [nina nina]
        root deleteUser(id: 'nina') -> OK
        root createUser(tenantId: 'north', input: {id: 'nina', loginName: 'newcomer'}) -> OK
        root createRole(tenantId: 'north', input: {name: 'Log', users: [{id: 'nina'}], permissions: [{id: 7}], allDevices: true}) -> OK
        root auditEvents(filter: {actorId: 'nina'}) { nodes { actorId actor { loginName } } } -> [nina null]").await;
    let newcomer = world.app.actor_of("msp", "nina").await;
    let ask = async |call| world.call_as(&newcomer, call).await.value();
    let event =
        ask("auditEvents(filter: {objectId: 'n1'}, first: 1) { nodes { operation actorId } }");
    assert_eq!(
        event.await["nodes"],
        json!([{"operation": "UPDATE", "actorId": null}])
    );
    assert_eq!(
        ask("auditEvents(filter: {actorId: 'nina'})").await["totalCount"],
        0
    );
}

/// The writes of `script` all land before the subscriber hears of the first.
async fn heard(world: &World, user: &str, script: &str) -> Vec<String> {
    let actor = world.actor(user).await;
    let credential = rolegraph::service::Credential::from_secret(&actor.secret).unwrap();
    let session = world.app.service.sign_in(credential).await.unwrap();
    let mut watch = session.watch_roles().await.unwrap();
    world.play(script).await;
    let mut heard = Vec::new();
    loop {
        watch.wait().await.unwrap();
        if let Some((_, event)) = watch.take().await.unwrap() {
            let name = event.role.as_ref().map_or("-", |it| it.name());
            heard.push(format!("{:?} {} {name}", event.operation, event.role_id));
            if name == "Last" {
                return heard;
            }
        }
    }
}

#[tokio::test]
async fn a_subscriber_hears_nothing_of_an_excluded_client_or_an_earlier_role() {
    let world = play(
        "root addToRole(id: 'auditor', input: {excludedClients: [{uniqueId: 'spare'}]}) -> OK",
    )
    .await;
    let script = "
        root createRole(tenantId: 'spare', input: {uniqueId: 'secret', name: 'Secret'}) -> OK
        root deleteRole(id: 'secret') -> OK
        root deleteClient(id: 'spare') -> OK
        root createRole(tenantId: 'north', input: {uniqueId: 'r', name: 'Last'}) -> OK";
    assert_eq!(
        heard(&world, "ada", script).await,
        ["Update auditor Auditor", "Create r Last"]
    );
    let script = "
        root updateRole(id: 'r', input: {name: 'Earlier'}) -> OK
        root deleteRole(id: 'r') -> OK
        root createRole(tenantId: 'north', input: {uniqueId: 'r', name: 'Last', users: [{id: 'noah'}]}) -> OK";
    assert_eq!(heard(&world, "noah", script).await, ["Create r Last"]);
}
