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

#[tokio::test]
async fn a_row_finds_a_renamed_member_only_for_groups_that_its_renamer_held() {
    let world = play(
        "root createRole(tenantId: 'north', input: {name: 'Top', deviceGroups: [{id: 'n-top'}], permissions: [{id: 6}]}) -> OK
        root createUser(tenantId: 'north', input: {id: 'hire', loginName: 'hire.1'}) -> OK
        max updateUser(id: 'hire', input: {loginName: 'gone'}) -> OK
        max updateUser(id: 'noah', input: {loginName: 'hire.1'}) -> OK
        nina updateUser(id: 'hire', input: {loginName: 'hire.2'}) -> OK
        max updateDevice(id: 'n2', input: {generalInfo: {hostName: 'gone'}}) -> OK
        max updateDevice(id: 'n3', input: {generalInfo: {hostName: 'host-n2'}}) -> OK",
    )
    .await;
    world.app.set_time("2030-01-02T00:00:00Z");
    world.play("root suspendUser(id: 'nina') -> OK").await;
    let import = |kind: &str, rows: &str| {
        let database = &world.app.database;
        std::fs::write(
            database.folder().join("in.csv"),
            format!("Group,Member\n{rows}\n"),
        )
        .unwrap();
        let place = ["--partner", "msp", "--tenant", "north"];
        let run = database.run(&[&["import", "in.csv", "--kind", kind], &place[..]].concat());
        assert!(run.succeeded, "{run:?}");
        run.stderr
    };
    let warnings = import("group-members", "Staff,hire.1\nStaff,hire.2\nOther,hire.1");
    assert!(
        warnings.contains(r#"user "noah" is not added, as the user "max""#),
        "{warnings}"
    );
    let warnings = import("device-group-members", "Sub,host-n2");
    assert!(
        warnings.contains(r#"device "n3" is not added"#),
        "{warnings}"
    );
    world
        .play(
            "root userGroup(id: 'n-staff') { users { id } } -> [hire nora]
            root user(id: 'noah') { groups { nodes { name } } } -> [Other]
            root deviceGroup(id: 'n-sub') { devices { id } } -> [n2]",
        )
        .await;
    import("device-group-members", "Sub,n3");
    let by_id = "root deviceGroup(id: 'n-sub') { devices { id } } -> [n2 n3]";
    world.play(by_id).await;
}
