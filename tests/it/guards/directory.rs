//! Creating and changing what the directory holds.

use super::world::{World, play};

#[tokio::test]
async fn an_update_changes_what_is_sent_and_null_clears() {
    play("
        root createClient(input: {uniqueId: 'east', name: ' East '}) { name activated } -> [East true]
        root updateClient(id: 'east', input: {activated: false}) -> OK
        root client(id: 'east') { name activated } -> [East false]
        root createUser(tenantId: 'east', input: {id: 'eve', loginName: 'eve', firstName: 'Eve', email: 'e@example.com'}) -> OK
        root updateUser(id: 'eve', input: {lastName: 'East', email: null}) -> OK
        root user(id: 'eve') { tenantId firstName lastName email active } -> [east Eve East null true]
        root createUserGroup(tenantId: 'east', input: {uniqueId: 'e', name: 'Old', users: [{id: 'eve'}]}) -> OK
        root updateUserGroup(id: 'e', input: {name: 'New'}) -> OK
        root userGroup(id: 'e') { name users { id } } -> [New eve]
        root createDevice(clientId: 'east', input: {id: 'e', generalInfo: {hostName: 'old', ipAddresses: '192.0.2.1'}}) -> OK
        root updateDevice(id: 'e', input: {generalInfo: {hostName: 'new'}}) -> OK
        root device(id: 'e') { type generalInfo { hostName ipAddresses } } -> [DEVICE new 192.0.2.1]
        root createCredentialSet(clientId: 'east', input: {uniqueId: 'e', name: 'SSH', port: 22, timeoutMs: 5}) -> OK
        root updateCredentialSet(id: 'e', input: {secure: true, timeoutMs: null}) -> OK
        root credentialSet(id: 'e') { port secure timeoutMs } -> [22 true null]
        root createPermissionSet(tenantId: 'east', input: {id: 70, name: 'Set', actions: ['a:b']}) -> OK
        root updatePermissionSet(id: 70, input: {actions: ['c:d', 'c:d']}) -> OK
        root permissionSet(id: 70) { scope actions } -> [CLIENT c:d]").await;
}

#[tokio::test]
async fn bad_input_is_refused_with_its_path() {
    play("
        root createClient(input: {uniqueId: 'msp', name: 'Twin'}) -> CONFLICT uniqueId TAKEN
        root createUser(tenantId: 'north', input: {loginName: 'SAM'}) -> CONFLICT loginName TAKEN
        root updateUser(id: 'nina', input: {loginName: 'SAM'}) -> CONFLICT loginName TAKEN
        root updateUser(id: 'sam', input: {loginName: 'sam', firstName: 'Sam'}) -> OK
        nina createDevice(clientId: 'north', input: {id: 's1'}) -> CONFLICT id TAKEN
        root createDevice(clientId: 'msp', input: {}) -> NOT_FOUND
        root createUserGroup(tenantId: 'north', input: {name: ' ', users: [{id: 'sam'}]}) -> BAD_USER_INPUT name REQUIRED, users.0.id WRONG_TENANT
        root addDevicesToGroup(groupId: 'n-top', deviceIds: ['n3', 's1', 'x']) -> BAD_USER_INPUT deviceIds.1 WRONG_TENANT, deviceIds.2 UNKNOWN_REFERENCE
        root createPermissionSet(tenantId: 'north', input: {name: 'Set', scope: MSP, actions: ['a']}) -> BAD_USER_INPUT actions.0 INVALID, scope WRONG_SCOPE").await;
}

#[tokio::test]
async fn generated_ids_have_opsramps_shapes() {
    let world = World::new().await;
    let uuid = |rest: &str| rest.len() == 36 && uuid::Uuid::parse_str(rest).is_ok();
    for (call, prefix) in [
        (
            "createRole(tenantId: 'north', input: {name: 'New'})",
            "ROLE-",
        ),
        (
            "createUserGroup(tenantId: 'north', input: {name: 'New'})",
            "USRGRP-",
        ),
        (
            "createDeviceGroup(clientId: 'north', input: {name: 'New'})",
            "DGP-",
        ),
        ("createDevice(clientId: 'north', input: {})", ""),
    ] {
        let id = world.call("root", &format!("{call} {{ id }}")).await.id();
        assert!(id.strip_prefix(prefix).is_some_and(uuid), "{id}");
    }
    // A number is not used twice, even after a deletion.
    world
        .play(
            "
        root createUser(tenantId: 'north', input: {id: 'USR0000000010', loginName: 'a'}) -> OK
        root createUser(tenantId: 'north', input: {loginName: 'b'}) { id } -> [USR0000000011]
        root createPermissionSet(tenantId: 'north', input: {name: 'New'}) { id } -> [11]
        root createClient(input: {name: 'New'}) { id } -> [client_1]
        root deleteClient(id: 'client_1') -> OK
        root createClient(input: {name: 'New'}) { id } -> [client_2]",
        )
        .await;
}

#[tokio::test]
async fn a_moved_group_takes_its_devices_along_and_never_forms_a_cycle() {
    play("
        root moveDeviceGroup(id: 'n-top', parent: {id: 'n-top'}) -> BAD_USER_INPUT parent.id INVALID
        root moveDeviceGroup(id: 'n-top', parent: {id: 'n-sub'}) -> BAD_USER_INPUT parent.id INVALID
        root moveDeviceGroup(id: 'n-top', parent: {id: 's-top'}) -> BAD_USER_INPUT parent.id WRONG_TENANT
        root moveDeviceGroup(id: 'n-side', parent: {id: 'n-sub'}) { parent { id } } -> [n-sub]
        tess devices { nodes { id } } -> [n1 n2 n3]
        root moveDeviceGroup(id: 'n-sub') { parent { id } } -> [null]
        tess devices { nodes { id } } -> [n1]").await;
}

#[tokio::test]
async fn groups_nest_32_deep() {
    let world =
        play("root createDeviceGroup(clientId: 'north', input: {id: 'g1', name: 'G'}) -> OK").await;
    for depth in 2..=32 {
        let above = depth - 1;
        world.play(&format!(
            "root createDeviceGroup(clientId: 'north', input: {{id: 'g{depth}', name: 'G', parent: {{id: 'g{above}'}}}}) -> OK"
        )).await;
    }
    world.play("
        root createDeviceGroup(clientId: 'north', input: {name: 'G', parent: {id: 'g32'}}) -> LIMIT_EXCEEDED parent.id TOO_LARGE
        root moveDeviceGroup(id: 'g1', parent: {id: 'g32'}) -> BAD_USER_INPUT parent.id INVALID
        # n-top brings n-sub with it.
        root moveDeviceGroup(id: 'n-top', parent: {id: 'g31'}) -> LIMIT_EXCEEDED parent.id TOO_LARGE
        root moveDeviceGroup(id: 'n-top', parent: {id: 'g30'}) -> OK
        root updateRole(id: 'tech', input: {deviceGroups: [{id: 'g1'}]}) -> OK
        tess devices { nodes { id } } -> [n1 n2]").await;
}
