//! What `viewerCan` says to each sort of caller. A property test holds it to the writes themselves.

use super::world::play;

#[tokio::test]
async fn it_knows_of_escalation_obstacles_and_the_last_administrator() {
    play("
        root role(id: 'admin') { viewerCan { update delete assign assignUntil deactivate } } -> [true false true null null]
        root viewer { viewerCan { update delete deactivate issueApiKey assign } } -> [true false false true null]
        root permissionSet(id: 6) { viewerCan { update delete } } -> [true false]
        root permissionSet(id: 7) { viewerCan { update delete } } -> [true true]
        root clients { nodes { viewerCan { delete } } } -> [false false true]
        root deviceGroups(clientId: 'north') { nodes { id viewerCan { delete } } } -> [n-side true n-sub true n-top false]
        ada role(id: 'n-run') { viewerCan { update delete assign } } -> [false false false]
        # max manages the directory, but cannot run scripts.
        max role(id: 'n-run') { viewerCan { update delete assign } } -> [false false false]
        max role(id: 'tech') { viewerCan { update delete assign } } -> [true true true]
        max user(id: 'nora') { viewerCan { update delete deactivate issueApiKey } } -> [false false true false]
        max userGroup(id: 'n-staff') { viewerCan { update delete assign } } -> [false false false]
        max deviceGroup(id: 'n-sub') { viewerCan { assign } } -> [true]
        root addToRole(id: 'n-run', input: {deviceGroups: [{id: 'n-top'}]}) -> OK
        max deviceGroup(id: 'n-sub') { viewerCan { update assign } } -> [false false]
        tess device(id: 'n2') { viewerCan { update delete } } -> [true true]
        tess deviceGroup(id: 'n-sub') { viewerCan { update delete assign } } -> [false false false]
        noah apiKeys { nodes { viewerCan { update delete } } } -> [true false]").await;
}

#[tokio::test]
async fn a_temporary_administrator_learns_until_when_they_may_assign() {
    play("
        root addToRole(id: 'admin', input: {users: [{id: 'pat', expiresAt: '2030-01-02T00:00:00Z'}]}) -> OK
        root addToRole(id: 'auditor', input: {users: [{id: 'pat', expiresAt: '2030-01-03T00:00:00Z'}]}) -> OK
        root addToRole(id: 'tech', input: {users: [{id: 'pat', expiresAt: '2030-01-04T00:00:00Z'}]}) -> OK
        pat role(id: 'n-run') { viewerCan { update unassign assign assignUntil } } -> [false true false 2030-01-02T00:00:00Z]
        pat role(id: 'auditor') { viewerCan { assignUntil } } -> [2030-01-03T00:00:00Z]
        pat role(id: 'tech') { viewerCan { assignUntil } } -> [2030-01-04T00:00:00Z]").await;
}

#[tokio::test]
async fn creating_is_judged_for_a_tenant_and_a_hidden_one_allows_nothing() {
    play("
        root viewerCan(tenantId: 'msp') { create { role user client device } } -> [true true true false]
        root viewerCan(tenantId: 'north') { update create { role user client device } } -> [true true true false true]
        nina viewerCan(tenantId: 'north') { create { role permissionSet userGroup deviceGroup credentialSet } } -> [true true true true true]
        nina viewerCan(tenantId: 'msp') { create { role client } } -> [false false]
        nina viewerCan(tenantId: 'south') { update delete deactivate create { role } } -> [false false false false]
        root viewerCan(tenantId: 'nowhere') { update delete deactivate create { role } } -> [false false false false]
        tess clients { nodes { viewerCan { create { device } } } } -> [false]
        root updatePermissionSet(id: 4, input: {actions: ['users:manage']}) -> OK
        tess client(id: 'north') -> [null]
        tess viewerCan(tenantId: 'north') { update create { user role } } -> [false true false]").await;
}

#[tokio::test]
async fn the_last_administrator_may_hold_their_role_through_a_group() {
    play("
        root addToRole(id: 'admin', input: {userGroups: [{uniqueId: 'desk'}]}) -> OK
        root users(tenantId: 'msp') { nodes { viewerCan { delete } } } -> [true true true true true]
        root removeFromRole(id: 'admin', input: {users: [{id: 'root'}]}) -> OK
        pat users(tenantId: 'msp') { nodes { id viewerCan { delete } } } -> [ada true max true pat false root true tess true]
        pat userGroup(id: 'desk') { viewerCan { update delete } } -> [true false]").await;
}
