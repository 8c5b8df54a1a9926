//! Deleting a client with all that it owns, and the preview of that.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::world::{World, directory, play, values};

const DELETE: &str = "deleteClient(id: 'north', cascade: true)";
const PREVIEW: &str = "previewClientDeletion(id: 'north') {
    deleted { kind totalCount objects { id: objectId } } changedRoles { totalCount objects { id: objectId } } restricted }";
const MANAGE: [&str; 5] = ["clients", "credentials", "devices", "roles", "users"];

/// A role of the partner that names something of every kind in north, and some of south.
const WIDE: &str = "
    root createRole(tenantId: 'msp', input: {uniqueId: 'wide', name: 'Wide', scope: CLIENT,
        clients: [{uniqueId: 'north'}, {uniqueId: 'south'}], users: [{id: 'noah'}, {id: 'sam'}],
        userGroups: [{uniqueId: 'n-staff'}], devices: [{id: 'n1'}, {id: 's1'}],
        deviceGroups: [{id: 'n-sub'}], credentialSets: [{uniqueId: 'n-ssh'}]}) -> OK";

fn push(directory: &mut Value, section: &str, record: Value) {
    directory[section].as_array_mut().unwrap().push(record);
}

#[tokio::test]
async fn it_leaves_what_the_single_deletions_would() {
    let (whole, singly) = (play(WIDE).await, play(WIDE).await);
    whole
        .play(&format!(
            "
            nora checkAccess(action: 'scripts:run', resource: {{kind: DEVICE, id: 'n1'}}) {{ allowed }} -> [true]
            tess device(id: 'n2') {{ id }} -> [n2]
            root updateRole(id: 'n-run', input: {{defaultRole: true, permissions: [{{id: 7}}]}}) -> OK
            root deleteClient(id: 'north') -> CONFLICT
            root deleteClient(id: 'north', cascade: false) -> CONFLICT
            root deleteClient(id: 'north', cascade: true, expectedVersion: 2) -> CONFLICT
            root previewClientDeletion(id: 'north', expectedVersion: 2) -> CONFLICT
            root deleteClient(id: 'msp', cascade: true) -> NOT_FOUND
            root deleteClient(id: 'north', cascade: true, expectedVersion: 1) -> [north]
            root {DELETE} -> NOT_FOUND
            nora viewer -> UNAUTHENTICATED
            tess device(id: 'n2') {{ id }} -> [null]
            root role(id: 'wide') {{ version clients {{ id }} users {{ id }} devices {{ id }} }} -> [2 south sam s1]
            root createClient(input: {{uniqueId: 'north', name: 'Another'}}) -> OK
            root createUser(tenantId: 'north', input: {{id: 'nora', loginName: 'nora'}}) {{ roles {{ id }} }} -> []
            nora viewer -> UNAUTHENTICATED
            tess client(id: 'north') -> [null]
            root {DELETE} -> [north]"
        ))
        .await;
    for (kind, ids) in [
        ("Role", "'n-run'"),
        ("PermissionSet", "7"),
        ("UserGroup", "'n-staff'"),
        ("User", "'nina' 'noah' 'nora'"),
        ("DeviceGroup", "'n-sub' 'n-top' 'n-side'"),
        ("Device", "'n1' 'n2' 'n3'"),
        ("CredentialSet", "'n-ssh'"),
        ("Client", "'north'"),
    ] {
        for id in ids.split(' ') {
            let step = format!("root delete{kind}(id: {id}) -> OK");
            singly.play(&step).await;
        }
    }
    let unversioned = |mut export: Value| {
        for role in export["roles"].as_array_mut().unwrap() {
            role["version"] = Value::Null;
        }
        export
    };
    let (whole, singly) = (whole.export().await, singly.export().await);
    assert_eq!(unversioned(whole), unversioned(singly));
}

#[tokio::test]
async fn the_preview_lists_what_then_gets_an_audit_event() {
    let world = play(WIDE).await;
    let issue = "issueApiKey(userId: 'nora') { key { id } }";
    let key = values(&world.call("root", issue).await.value()).remove(0);
    let before = world.export().await;
    world
        .play(&format!(
            "
            root {PREVIEW} -> [USER 3 nina noah nora USER_GROUP 1 n-staff DEVICE 3 n1 n2 n3 \
                DEVICE_GROUP 3 n-side n-sub n-top CREDENTIAL_SET 1 n-ssh PERMISSION_SET 1 7 \
                ROLE 1 n-run API_KEY 1 {key} 3 owner tech wide false]
            root previewClientDeletion(id: 'north', first: 1) {{
                changedRoles {{ totalCount truncated objects {{ name }} }} }} -> [3 true Owner]"
        ))
        .await;
    assert_eq!(world.export().await, before);

    world.app.set_time("2030-02-01T00:00:00Z");
    world.play(&format!("root {DELETE} -> OK")).await;
    let events = "auditEvents(filter: {since: '2030-02-01T00:00:00Z'}) {
        nodes { actor { id } operation objectId } }";
    let events = world.call("root", events).await.value();
    let events = events["nodes"].as_array().unwrap();
    let deleted = "north nina noah nora n-staff n1 n2 n3 n-side n-sub n-top n-ssh 7 n-run";
    let deleted = deleted.split(' ').chain([key.as_str()]);
    let changed = ["owner", "tech", "wide"].map(|id| format!("root UPDATE {id}"));
    let expected = deleted.map(|id| format!("root DELETE {id}")).chain(changed);
    let expected = BTreeSet::from_iter(expected);
    assert_eq!(events.len(), expected.len());
    let events = events.iter().map(|it| values(it).join(" "));
    assert_eq!(BTreeSet::from_iter(events), expected);
}

#[tokio::test]
async fn a_clients_administrator_may_delete_it_and_learns_of_no_hidden_role() {
    play(&format!(
        "
        nina previewClientDeletion(id: 'north') {{
            changedRoles {{ totalCount objects {{ objectId }} }} restricted }} -> [1 owner true]
        sam previewClientDeletion(id: 'south') {{
            changedRoles {{ totalCount objects {{ objectId }} }} restricted }} -> [1 owner true]
        nina {DELETE} -> [north]
        nina viewer -> UNAUTHENTICATED
        root clients {{ nodes {{ id }} }} -> [south spare]"
    ))
    .await;
}

#[tokio::test]
async fn it_takes_the_whole_of_every_kind_whatever_the_client_owns() {
    let lacks = MANAGE.into_iter().chain(["allDevices", "allCredentials"]);
    for lacking in lacks.chain(["nothing"]) {
        let verb = |area| if area == lacking { "view" } else { "manage" };
        let actions = MANAGE.map(|area| format!("{area}:{}", verb(area)));
        let mut directory = directory("msp");
        let set = json!({"id": 20, "tenantId": "msp", "scope": "MSP", "name": "Most", "actions": actions});
        let role = json!({"uniqueId": "most", "tenantId": "msp", "name": "Most", "allClients": true,
            "allDevices": lacking != "allDevices", "allCredentials": lacking != "allCredentials",
            "users": [{"id": "pat"}], "permissions": [{"id": 20}]});
        push(&mut directory, "permissionSets", set);
        push(&mut directory, "roles", role);
        let world = World::of(&directory).await;
        let of_empty = world.call("pat", &DELETE.replace("north", "spare")).await;
        if lacking == "nothing" {
            assert_eq!(of_empty.value(), "spare");
            continue;
        }
        assert_eq!(of_empty.code(), "FORBIDDEN", "{lacking}");
        for call in [DELETE, PREVIEW] {
            assert_eq!(world.call("pat", call).await.message(), of_empty.message());
        }
    }
}

/// max manages the whole directory, but cannot run scripts.
#[tokio::test]
async fn it_demands_what_each_single_deletion_does() {
    let of_client = "scope: CLIENT, allClients: true, permissions: [{id: 6}]";
    let of_partner = "clients: [{uniqueId: 'north'}, {uniqueId: 'south'}], permissions: [{id: 5}]";
    let excluding = "allClients: true, permissions: [{id: 5}]";
    for (tenant, base, lists, expected) in [
        ("north", "permissions: [{id: 6}]", "", "FORBIDDEN"),
        ("msp", of_client, "users: [{id: 'noah'}]", "FORBIDDEN"),
        (
            "msp",
            of_client,
            "userGroups: [{uniqueId: 'n-staff'}]",
            "FORBIDDEN",
        ),
        (
            "msp",
            of_partner,
            "deviceGroups: [{id: 'n-sub'}]",
            "FORBIDDEN",
        ),
        (
            "msp",
            excluding,
            "excludedClients: [{uniqueId: 'north'}]",
            "FORBIDDEN",
        ),
        ("msp", of_client, "users: [{id: 'sam'}]", "OK"),
        (
            "msp",
            of_partner,
            "devices: [{id: 'n1'}], deviceGroups: [{id: 's-top'}]",
            "OK",
        ),
    ] {
        play(&format!(
            "
            root deleteRole(id: 'n-run') -> OK
            root removeFromRole(id: 'owner', input: {{users: [{{id: 'nina'}}]}}) -> OK
            root createRole(tenantId: '{tenant}', input: {{name: 'Scripts', {base}, {lists}}}) -> OK
            max {PREVIEW} -> {expected}
            max {DELETE} -> {expected}"
        ))
        .await;
    }
}

#[tokio::test]
async fn a_temporary_administrator_may_not_and_a_refusal_names_no_hidden_role() {
    let world = play(&format!(
        "
        root addToRole(id: 'owner', input: {{users: [{{id: 'noah', expiresAt: '2031-01-01T00:00:00Z'}}]}}) -> OK
        noah {DELETE} -> FORBIDDEN
        root createRole(tenantId: 'msp', input: {{name: 'North', clients: [{{uniqueId: 'north'}}],
            clientsOnly: true, allDevices: true, allCredentials: true, users: [{{id: 'pat'}}], permissions: [{{id: 8}}]}}) -> OK
        root deleteRole(id: 'n-run') -> OK
        pat {DELETE} -> FORBIDDEN"
    ))
    .await;
    for call in [DELETE, PREVIEW] {
        let answer = world.call("pat", call).await;
        assert!(!answer.message().contains("you lack"), "{}", answer.body);
    }
}

#[tokio::test]
async fn its_history_is_closed_to_the_next_client_with_its_id_and_to_roles_that_excluded_it() {
    play(&format!(
        "
        root updateRole(id: 'auditor', input: {{excludedClients: [{{uniqueId: 'north'}}]}}) -> OK
        root {DELETE} -> OK
        root role(id: 'auditor') {{ excludedClients {{ id }} }} -> []
        root auditEvents(filter: {{tenantId: 'north', objectKind: DEVICE}}) {{ totalCount }} -> [6]
        ada auditEvents(filter: {{tenantId: 'north'}}) {{ totalCount }} -> [0]
        root createClient(input: {{uniqueId: 'north', name: 'Another'}}) -> OK
        root createUser(tenantId: 'north', input: {{id: 'new', loginName: 'new'}}) -> OK
        root addToRole(id: 'owner', input: {{users: [{{id: 'new'}}]}}) -> OK
        new auditEvents {{ nodes {{ operation }} }} -> [CREATE CREATE CREATE]"
    ))
    .await;
}

#[tokio::test]
async fn a_large_client_takes_few_statements() {
    let mut directory = directory("msp");
    let ids = Vec::from_iter((0..20_000).map(|n| json!({"id": format!("d{n}")})));
    for id in &ids {
        let device = json!({"id": id["id"], "clientUniqueId": "north"});
        push(&mut directory, "devices", device);
    }
    // More than one batch of groups, with the parent first by id.
    let top = json!({"id": "a", "clientUniqueId": "north", "name": "All", "devices": ids});
    push(&mut directory, "deviceGroups", top);
    for n in 0..5_100 {
        let id = format!("g{n}");
        let group = json!({"id": id, "clientUniqueId": "north", "name": id, "parent": {"id": "a"}});
        push(&mut directory, "deviceGroups", group);
    }
    let world = World::of(&directory).await;
    world.play("nina viewer -> OK").await;
    let before = world.app.service.statements();
    world.play(&format!("nina {DELETE} -> [north]")).await;
    let statements = world.app.service.statements() - before;
    assert!(statements < 100, "{statements}");
    let left = "root devices { nodes { id } } -> [s1]
        root deviceGroups { nodes { id } } -> [s-top]";
    world.play(left).await;
}
