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
        nina updateClient(id: 'north', input: {name: 'Far North'}) -> OK
        sam updateClient(id: 'south', input: {name: 'Far\\u00a0North'}) -> FORBIDDEN
        max updateClient(id: 'north', input: {name: 'South'}) -> OK
        nina updateClient(id: 'north', input: {name: 'SOUTH'}) -> OK",
    )
    .await;
}

#[tokio::test]
async fn a_row_adds_a_member_only_to_groups_that_whoever_named_or_moved_it_held() {
    let world = play(
        "root createRole(tenantId: 'north', input: {name: 'Top', deviceGroups: [{id: 'n-top'}], permissions: [{id: 6}]}) -> OK
        root createUser(tenantId: 'north', input: {id: 'hire', loginName: 'hire.1'}) -> OK
        max updateUser(id: 'hire', input: {loginName: 'gone'}) -> OK
        max updateUser(id: 'noah', input: {loginName: 'hire.1'}) -> OK
        nina updateUser(id: 'hire', input: {loginName: 'hire.2'}) -> OK
        max createUser(tenantId: 'north', input: {id: 'hire.3', loginName: 'friend'}) -> OK
        max createUser(tenantId: 'north', input: {loginName: 'hire.4'}) { id } -> [USR0000000001]
        max createUser(tenantId: 'north', input: {id: 'friends-id', loginName: 'hire.5'}) -> OK
        root createUser(tenantId: 'south', input: {id: 'mover', loginName: 'hire.6'}) -> OK
        max moveUser(id: 'mover', tenantId: 'north') -> OK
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
    let warnings = import(
        "group-members",
        &(String::from_iter((1..=6).map(|n| format!("Staff,hire.{n}\n"))) + "Other,hire.1"),
    );
    assert!(
        warnings.contains(r#"user "noah" is not added: the user "max""#),
        "{warnings}"
    );
    let warnings = import("device-group-members", "Sub,host-n2");
    assert!(
        warnings.contains(r#"device "n3" is not added"#),
        "{warnings}"
    );
    world
        .play(
            "root userGroup(id: 'n-staff') { users { id } } -> [USR0000000001 hire nora]
            root user(id: 'noah') { groups { nodes { name } } } -> [Other]
            root deviceGroup(id: 'n-sub') { devices { id } } -> [n2]",
        )
        .await;
    import("device-group-members", "Sub,n3");
    let by_id = "root deviceGroup(id: 'n-sub') { devices { id } } -> [n2 n3]";
    world.play(by_id).await;
}

#[tokio::test]
async fn a_new_namesake_of_a_spared_group_shelters_nobody_and_no_clients_name_blocks_a_file() {
    let world = play(
        "max createUserGroup(tenantId: 'north', input: {uniqueId: 'twin', name: 'Staff'}) -> OK
        max addUsersToGroup(groupId: 'twin', userIds: ['noah']) -> OK
        sam updateClient(id: 'south', input: {name: 'Sales'}) -> OK",
    )
    .await;
    let database = &world.app.database;
    let rows = "loginName,department\nnina,Sales\nnew,Sales\n";
    std::fs::write(database.folder().join("in.csv"), rows).unwrap();
    let arguments =
        "import in.csv --partner msp --kind users --tenant north --prune --force --spare Staff";
    database.run(&Vec::from_iter(arguments.split(' '))).ok();
    let script = "root users(tenantId: 'north') { nodes { loginName active } }
        -> [new true nina true noah false nora true]";
    world.play(script).await;
}
