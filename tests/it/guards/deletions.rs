//! What stops a deletion, and what goes with it.

use super::world::play;

#[tokio::test]
async fn what_is_still_needed_cannot_be_deleted() {
    play(
        "
        root deletePermissionSet(id: 4) -> CONFLICT
        root deleteDeviceGroup(id: 'n-top') -> CONFLICT
        root updateRole(id: 'tech', input: {defaultRole: true}) -> OK
        root deleteRole(id: 'tech') -> CONFLICT
        root updateRole(id: 'tech', input: {defaultRole: false}) -> OK
        root deleteRole(id: 'tech') -> [tech]
        root deletePermissionSet(id: 4) -> [4]
        root deletePermissionSet(id: 4) -> NOT_FOUND
        root createCredentialSet(clientId: 'spare', input: {uniqueId: 'last', name: 'Last'}) -> OK
        root deleteClient(id: 'spare') -> CONFLICT
        root deleteCredentialSet(id: 'last') -> OK
        root deleteClient(id: 'spare') -> [spare]",
    )
    .await;
}

#[tokio::test]
async fn a_deleted_thing_leaves_every_list_that_named_it() {
    play("
        root createRole(tenantId: 'msp', input: {uniqueId: 'r', name: 'R', users: [{id: 'pat'}],
            userGroups: [{uniqueId: 'desk'}], clients: [{uniqueId: 'north'}, {uniqueId: 'spare'}],
            devices: [{id: 'n1'}], deviceGroups: [{id: 'n-side'}], credentialSets: [{uniqueId: 'n-ssh'}]}) -> OK
        root deleteUser(id: 'pat') -> OK
        root userGroup(id: 'desk') { users { id } } -> []
        root deleteUserGroup(id: 'desk') -> OK
        root deleteDevice(id: 'n1') -> OK
        root deleteDeviceGroup(id: 'n-side') -> OK
        root deleteCredentialSet(id: 'n-ssh') -> OK
        root deleteClient(id: 'spare') -> OK
        root role(id: 'r') { version users { id } userGroups { id } clients { id } devices { id }
            deviceGroups { id } credentialSets { id } allDevices allCredentials } -> [7 north false false]
        root devices(clientId: 'north') { nodes { id } } -> [n2 n3]").await;
}

#[tokio::test]
async fn a_new_thing_with_an_old_id_inherits_nothing() {
    play("
        nina viewer -> OK
        root deleteUser(id: 'nina') -> OK
        root createUser(tenantId: 'north', input: {id: 'nina', loginName: 'nina'}) { roles { id } } -> []
        nina viewer -> UNAUTHENTICATED
        root deleteDevice(id: 'n1') -> OK
        root createDevice(clientId: 'north', input: {id: 'n1'}) -> OK
        root usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}) { nodes { id } } -> [root]
        tess device(id: 'n1') -> [null]").await;
}
