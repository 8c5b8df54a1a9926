//! From an object to what names it, and the filters of `roles`, as limited callers see them.

use super::world::play;

#[tokio::test]
async fn a_way_back_holds_and_counts_only_what_the_caller_may_view() {
    play("
        root createRole(tenantId: 'msp', input: {uniqueId: 'remote', name: 'Remote', clients: [{uniqueId: 'north'}],
            devices: [{id: 'n1'}], deviceGroups: [{id: 'n-top'}], credentialSets: [{uniqueId: 'n-ssh'}]}) -> OK
        root addDevicesToGroup(groupId: 'n-side', deviceIds: ['n1']) -> OK
        root device(id: 'n1') { roles { nodes { id } totalCount restricted } } -> [n-run remote 2 false]
        nina device(id: 'n1') { roles { nodes { id } totalCount restricted } } -> [n-run 1 true]
        nina device(id: 'n1') { roles(first: 1) { pageInfo { hasNextPage } } } -> [false]
        tess device(id: 'n1') { roles { nodes { id } totalCount restricted } } -> [0 true]
        root device(id: 'n1') { groups { nodes { id } totalCount restricted } } -> [n-side n-top 2 false]
        tess device(id: 'n1') { groups { nodes { id } totalCount restricted } } -> [n-top 1 true]
        tess deviceGroup(id: 'n-top') { children { nodes { id } restricted } roles { nodes { id } } } -> [n-sub false tech]
        tess deviceGroup(id: 'n-top') { devicesConnection { nodes { id } restricted } } -> [n1 false]
        root credentialSet(id: 'n-ssh') { roles { nodes { id } } } -> [remote]
        nina credentialSet(id: 'n-ssh') { roles { totalCount } } -> [0]
        root client(id: 'north') { roles { nodes { id } } } -> [n-run remote tech]
        nina client(id: 'north') { roles { nodes { id } } } -> [n-run]
        root permissionSet(id: 6) { roles { nodes { id } restricted } } -> [n-run s-run false]
        nina permissionSet(id: 6) { roles { nodes { id } totalCount restricted } } -> [n-run 1 true]
        nina permissionSet(id: 7) { roles { totalCount restricted } } -> [0 false]
        nina userGroup(id: 'n-staff') { roles { nodes { id } } } -> [n-run]
        nina user(id: 'nora') { groups { nodes { id } restricted } } -> [n-staff false]
        nora viewer { groups { nodes { id } totalCount restricted } } -> [0 true]
        root role(id: 'owner') { usersConnection { nodes { id } restricted } } -> [nina sam false]
        nina role(id: 'owner') { usersConnection { nodes { id } totalCount restricted } } -> [nina 1 true]
        nina role(id: 'n-run') { devicesConnection { nodes { id } restricted } } -> [n1 false]
        nora role(id: 'n-run') { devicesConnection { totalCount restricted } } -> [0 true]").await;
}

#[tokio::test]
async fn roles_are_listed_across_tenants_and_filtered() {
    let world = play("
        root roles { nodes { id } restricted } -> [admin auditor manager n-run owner s-run tech false]
        nina roles { nodes { id } totalCount restricted } -> [n-run owner 2 true]
        noah roles { totalCount restricted } -> [0 true]
        root addToRole(id: 'auditor', input: {excludedClients: [{uniqueId: 'south'}]}) -> OK
        root roles(clientId: 'north') { nodes { id } } -> [admin auditor manager n-run owner tech]
        root roles(clientId: 'south') { nodes { id } } -> [admin manager owner s-run]
        root roles(permissionSetId: 6) { nodes { id } } -> [n-run s-run]
        root roles(permissionSetId: 6, clientId: 'south', search: 'run') { nodes { id } } -> [s-run]
        root roles(userGroupId: 'n-staff') { nodes { id } } -> [n-run]
        root addToRole(id: 'owner', input: {users: [{id: 'nora', expiresAt: '2030-01-02T00:00:00Z'}]}) -> OK
        root roles(userId: 'nora') { nodes { id } } -> [n-run owner]
        nora roles(userId: 'nora') { nodes { id } restricted } -> [n-run owner false]
        nina roles(userId: 'nora') { nodes { id } restricted } -> [n-run owner true]
        nina roles(userId: 'sam') -> NOT_FOUND
        nina roles(userGroupId: 's-staff') -> NOT_FOUND
        nina roles(clientId: 'south') -> NOT_FOUND
        nina roles(permissionSetId: 10) -> NOT_FOUND").await;
    world.app.set_time("2030-01-02T00:00:00Z");
    world
        .play(
            "
        root roles(userId: 'nora') { nodes { id } } -> [n-run]
        root updateUser(id: 'nora', input: {active: false}) -> OK
        root roles(userId: 'nora') { totalCount } -> [0]
        root user(id: 'nora') { assignedRoles { nodes { id } } } -> [owner]",
        )
        .await;
}

#[tokio::test]
async fn the_partner_and_the_actions_in_use() {
    play(
        "
        noah partner { id name viewerCan { update delete } } -> [msp Partner false false]
        root updatePermissionSet(id: 10, input: {actions: ['south:only']}) -> OK
        nina actions -> [* scripts:run tickets:view]
        sam actions -> [* scripts:run south:only]
        noah actions -> []
        root actions(search: ' SCRIPTS') -> [scripts:manage scripts:run]
        root actions(tenantId: 'south') -> [* scripts:run south:only]
        nina actions(tenantId: 'south') -> NOT_FOUND",
    )
    .await;
}
