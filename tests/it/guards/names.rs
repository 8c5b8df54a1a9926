//! Files match by name, so giving a name can be a grant.

use super::world::play;

#[tokio::test]
async fn renaming_a_user_group_takes_its_roles() {
    play(
        "max updateUserGroup(id: 'n-staff', input: {name: 'Everyone'}) -> FORBIDDEN
        max updateUserGroup(id: 'n-staff', input: {name: 'Staff', description: 'Ours'}) -> OK
        max updateUserGroup(id: 's-staff', input: {name: 'Everyone'}) -> OK
        max userGroups { nodes { id viewerCan { update } } } -> [desk true n-staff false s-staff true]
        nina updateUserGroup(id: 'n-staff', input: {name: 'Everyone'}) -> OK",
    )
    .await;
}

#[tokio::test]
async fn naming_a_device_group_takes_the_roles_above_it_on_all_devices() {
    play(
        "root createRole(tenantId: 'north', input: {name: 'Top', deviceGroups: [{id: 'n-top'}], permissions: [{id: 6}]}) -> OK
        root createRole(tenantId: 'msp', input: {name: 'Top', users: [{id: 'max'}], clients: [{uniqueId: 'north'}],
            deviceGroups: [{id: 'n-top'}], permissions: [{id: 5}]}) -> OK
        max updateDeviceGroup(id: 'n-top', input: {name: 'Side'}) -> FORBIDDEN
        max updateDeviceGroup(id: 'n-sub', input: {name: 'Side'}) -> FORBIDDEN
        max updateDeviceGroup(id: 'n-sub', input: {description: 'Ours'}) -> OK
        max updateDeviceGroup(id: 'n-side', input: {name: 'Old'}) -> OK
        max createDeviceGroup(clientId: 'north', input: {name: 'Side', parent: {id: 'n-top'}}) -> FORBIDDEN
        max createDeviceGroup(clientId: 'north', input: {id: 'new', name: 'Side'}) -> OK
        max moveDeviceGroup(id: 'new', parent: {id: 'n-top'}) -> FORBIDDEN
        nina updateDeviceGroup(id: 'n-sub', input: {name: 'Below'}) -> OK",
    )
    .await;
}

#[tokio::test]
async fn only_the_providers_people_give_a_client_another_tenants_name() {
    play(
        "nina updateClient(id: 'north', input: {name: 'South'}) -> FORBIDDEN
        nina updateClient(id: 'north', input: {name: ' SOU\u{200b}TH '}) -> FORBIDDEN
        nina updateClient(id: 'north', input: {name: 'partner'}) -> FORBIDDEN
        nina updateClient(id: 'north', input: {name: 'Northern'}) -> OK
        max updateClient(id: 'north', input: {name: 'South'}) -> OK
        nina updateClient(id: 'north', input: {name: 'SOUTH'}) -> OK",
    )
    .await;
}
