//! What a caller may not view looks exactly like what does not exist.

use serde_json::{Value, json};

use super::world::{World, directory, play};

/// The directory, had the client south never existed.
fn without_south() -> Value {
    let mut directory = directory("msp");
    for list in directory
        .as_object_mut()
        .unwrap()
        .values_mut()
        .filter_map(Value::as_array_mut)
    {
        list.retain(|it| {
            ["uniqueId", "tenantId", "clientUniqueId"]
                .iter()
                .all(|key| it[key] != "south")
        });
    }
    let mut roles = directory["roles"].as_array_mut().unwrap().iter_mut();
    roles.find(|role| role["uniqueId"] == "owner").unwrap()["users"] = json!([{"id": "nina"}]);
    directory
}

const PROBES: &str = "
    client(id: 'south')
    user(id: 'sam')
    userGroup(id: 's-staff')
    device(id: 's1')
    deviceGroup(id: 's-top')
    credentialSet(id: 's-ssh')
    permissionSet(id: 10)
    role(id: 's-run')
    role(id: 'owner') { users { id } assignments { user { id } } effectiveUsers(first: 1) $page }
    viewer { roles { users { roles { id } } } }
    clients(first: 1) $page
    users(first: 3) $page
    userGroups(first: 1) $page
    devices(first: 3) $page
    deviceGroups(first: 3) $page
    credentialSets(first: 1) $page
    permissionSets(first: 3) $page
    users(search: 'sam') $page
    devices(search: 'host') $page
    users(last: 1, orderBy: {field: NAME}) $page
    devices(last: 1, orderBy: {field: NAME, direction: DESC}) $page
    roles $page
    roles(clientId: 'south')
    roles(userId: 'sam')
    roles(userGroupId: 's-staff')
    roles(permissionSetId: 10)
    roles(permissionSetId: 6) $page
    role(id: 'owner') { usersConnection(last: 1) $page }
    permissionSet(id: 6) { roles(last: 1) $page viewerCan { update delete } }
    viewerCan(tenantId: 'south') { update delete deactivate create { user } }
    actions
    node(nodeId: 'ZGV2aWNlH21zcB9zMQ')
    roles(tenantId: 'south')
    users(tenantId: 'south')
    users(groupId: 's-staff')
    devices(clientId: 'south')
    devices(groupId: 's-top')
    deviceGroups(parentId: 's-top')
    permissionSets(tenantId: 'south')
    apiKeys(userId: 'sam')
    auditEvents(filter: {tenantId: 'south'})
    auditEvents(filter: {objectId: 's1'})
    checkAccess(userId: 'sam', action: 'a:b', resource: {kind: DEVICE, id: 'n1'})
    checkAccess(action: 'a:b', resource: {kind: DEVICE, id: 's1'}) { allowed }
    accessibleDevices(userId: 'sam', action: 'a:b')
    usersWithAccess(action: 'a:b', resource: {kind: DEVICE, id: 's1'})
    usersWithAccess(action: 'a:b', resource: {kind: TENANT, id: 'north'}) $page
    previewRoleChange(update: {id: 'n-run', input: {users: [{id: 'sam'}]}}) { violations { code message } }
    createUser(tenantId: 'south', input: {loginName: 'new'})
    createDevice(clientId: 'south', input: {})
    createRole(tenantId: 'south', input: {name: 'Runner'})
    updateRole(id: 's-run', expectedVersion: 9, input: {})
    addToRole(id: 'n-run', input: {users: [{id: 'sam'}], clients: [{uniqueId: 'south'}], devices: [{id: 's1'}], permissions: [{id: 10}]})
    removeFromRole(id: 'n-run', input: {devices: [{id: 's1'}]}) { version }
    addUsersToGroup(groupId: 'n-staff', userIds: ['sam'])
    addDevicesToGroup(groupId: 'n-top', deviceIds: ['s1'])
    moveDeviceGroup(id: 'n-top', parent: {id: 's-top'})
    deleteClient(id: 'south')
    deletePermissionSet(id: 10)
    issueApiKey(userId: 'sam')";

#[tokio::test]
async fn every_answer_is_the_same_whether_or_not_a_hidden_client_exists() {
    let (with, without) = (World::new().await, World::of(&without_south()).await);
    for probe in PROBES.trim().lines() {
        let probe = probe.replace(
            "$page",
            "{ nodes { id } totalCount restricted pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }",
        );
        for user in ["nina", "tess", "noah"] {
            let (hidden, absent) = (
                with.call(user, &probe).await,
                without.call(user, &probe).await,
            );
            assert_eq!(
                (hidden.status, &hidden.body),
                (absent.status, &absent.body),
                "{user} {probe}"
            );
            // A probe that does not even validate would prove nothing.
            assert!(
                hidden.body["errors"].is_null() || hidden.body["errors"][0]["path"].is_array(),
                "{probe}: {}",
                hidden.body
            );
        }
    }
}

#[tokio::test]
async fn nested_fields_leave_out_what_is_hidden() {
    play("
        nora role(id: 'n-run') { name devices { id } userGroups { id } permissions { id } assignments { expiresAt } } -> [Runner]
        nora role(id: 'n-run') { effectiveUsers { nodes { id } } } -> [nora]
        root updateRole(id: 'tech', input: {deviceGroups: [{id: 'n-sub'}]}) -> OK
        root updatePermissionSet(id: 4, input: {actions: ['devices:view']}) -> OK
        tess deviceGroup(id: 'n-sub') { parent { id } client { id } devices { id } } -> [null null n2]").await;
}

#[tokio::test]
async fn a_role_that_names_something_hidden_cannot_be_changed() {
    play("
        root createRole(tenantId: 'msp', input: {uniqueId: 'wide', name: 'Wide', allClients: true, excludedClients: [{uniqueId: 'south'}]}) -> OK
        root addToRole(id: 'manager', input: {excludedClients: [{uniqueId: 'south'}]}) -> OK
        max updateRole(id: 'wide', input: {excludedClients: []}) -> FORBIDDEN
        max deleteRole(id: 'wide') -> FORBIDDEN
        root removeFromRole(id: 'wide', input: {excludedClients: [{uniqueId: 'south'}]}) -> OK
        max deleteRole(id: 'wide') -> [wide]").await;
}

#[tokio::test]
async fn a_mutation_returns_its_object_even_when_it_ends_the_callers_view() {
    play("
        max removeFromRole(id: 'manager', input: {users: [{id: 'max'}]}) { name version permissions { id } } -> [Manager 2]
        max role(id: 'manager') -> [null]
        nina updateUser(id: 'nina', input: {active: false}) { id active } -> [nina false]
        nina viewer -> UNAUTHENTICATED
        sam updateClient(id: 'south', input: {activated: false}) { name } -> [South]
        sam viewer -> UNAUTHENTICATED").await;
}
