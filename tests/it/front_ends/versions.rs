//! No lost update, on any kind.

use futures_util::future::join_all;
use rolegraph::service::Directory;
use serde_json::{Value, json};

use super::{PARTNER, app_with, ask};
use crate::support::App;

fn sections() -> Value {
    json!({
        "clients": [{"id": "c", "name": "C"}, {"id": "empty", "name": "Empty"}, {"id": "next", "name": "Next"}],
        "users": [{"id": "u", "tenantId": "c", "loginName": "u"}],
        "userGroups": [{"id": "ug", "tenantId": "c", "name": "G"}],
        "devices": [{"id": "d", "clientUniqueId": "c"}],
        "deviceGroups": [{"id": "dg", "clientUniqueId": "c", "name": "G"}, {"id": "top", "clientUniqueId": "c", "name": "T"}],
        "credentialSets": [{"id": "cs", "clientUniqueId": "c", "name": "S"}],
        "permissionSets": [{"id": 5, "tenantId": "c", "name": "P", "actions": ["a:b", "c:d"]}],
        "roles": [{"id": "r", "tenantId": "c", "name": "R"}],
    })
}

/// Each call with the version that its object has by then.
const WRITES: [(&str, i32); 28] = [
    ("updateClient(id: 'empty', input: {name: 'New'}", 1),
    ("updateUser(id: 'u', input: {firstName: 'New'}", 1),
    ("suspendUser(id: 'u'", 2),
    ("resumeUser(id: 'u'", 3),
    ("updateUserGroup(id: 'ug', input: {name: 'New'}", 1),
    ("addUsersToGroup(groupId: 'ug', userIds: ['u']", 2),
    ("removeUsersFromGroup(groupId: 'ug', userIds: ['u']", 3),
    ("updateDevice(id: 'd', input: {type: 'New'}", 1),
    ("updateDeviceGroup(id: 'dg', input: {name: 'New'}", 1),
    ("moveDeviceGroup(id: 'dg', parent: {id: 'top'}", 2),
    ("addDevicesToGroup(groupId: 'dg', deviceIds: ['d']", 3),
    ("removeDevicesFromGroup(groupId: 'dg', deviceIds: ['d']", 4),
    ("updateCredentialSet(id: 'cs', input: {port: 22}", 1),
    ("updatePermissionSet(id: 5, input: {actions: ['a:b']}", 1),
    ("updateRole(id: 'r', input: {name: 'New'}", 1),
    ("addToRole(id: 'r', input: {users: [{id: 'u'}]}", 2),
    ("removeFromRole(id: 'r', input: {users: [{id: 'u'}]}", 3),
    ("revokeApiKey(id: '$key'", 1),
    ("moveUser(id: 'u', tenantId: 'next'", 4),
    ("moveDevice(id: 'd', clientId: 'next'", 2),
    ("deleteClient(id: 'empty'", 2),
    ("deleteUser(id: 'u'", 5),
    ("deleteUserGroup(id: 'ug'", 4),
    ("deleteDevice(id: 'd'", 3),
    ("deleteDeviceGroup(id: 'dg'", 5),
    ("deleteCredentialSet(id: 'cs'", 2),
    ("deletePermissionSet(id: 5", 2),
    ("deleteRole(id: 'r'", 4),
];

#[tokio::test]
async fn every_update_and_delete_refuses_a_stale_version_and_raises_the_right_one() {
    let (app, root) = app_with(sections()).await;
    let key = ask(
        &root,
        "mutation { issueApiKey(userId: 'u') { key { id version } } }",
    )
    .await;
    assert_eq!(key["key"]["version"], 1);
    for (call, version) in WRITES {
        let selection = if call.starts_with("delete") {
            ""
        } else {
            "{ version }"
        };
        let call = call.replace("$key", key["key"]["id"].as_str().unwrap());
        let expecting = |it: i32| {
            format!("mutation {{ {call}, expectedVersion: {it}) {selection} }}").replace('\'', "\"")
        };
        let before = app.export(PARTNER).await;
        for stale in [version - 1, version + 1] {
            let answer = root.ask(&expecting(stale)).await;
            assert_eq!(answer.code(), "CONFLICT", "{call}");
            assert!(
                answer
                    .message()
                    .contains(&format!("at version {version}, not {stale}"))
            );
        }
        assert_eq!(app.export(PARTNER).await, before, "{call}");
        let written = root.ask(&expecting(version)).await.value();
        if !selection.is_empty() {
            assert_eq!(written["version"], version + 1, "{call}");
            let unchanged = root.ask(&expecting(version + 1)).await.value();
            assert_eq!(unchanged["version"], version + 1, "{call} again");
        }
    }
}

#[test]
fn only_a_mutation_that_creates_is_left_out() {
    let schema =
        apollo_compiler::Schema::parse(include_str!("../../../schema.graphql"), "").unwrap();
    for name in schema.get_object("Mutation").unwrap().fields.keys() {
        let tried = WRITES
            .iter()
            .any(|(call, _)| call.starts_with(&format!("{name}(")));
        assert!(
            tried || name.starts_with("create") || name.starts_with("issue"),
            "{name}"
        );
    }
}

#[tokio::test]
async fn of_several_who_edit_one_version_exactly_one_wins() {
    let (_app, root) = app_with(sections()).await;
    let edit = async |n| {
        let edit = format!(
            r#"mutation {{ updatePermissionSet(id: 5, expectedVersion: 1, input: {{actions: ["a:v{n}"]}}) {{ id }} }}"#
        );
        root.ask(&edit).await.code().to_owned()
    };
    let codes = join_all((0..6).map(edit)).await;
    let winner = codes.iter().position(|it| it == "OK").unwrap();
    assert_eq!(codes.iter().filter(|it| *it == "CONFLICT").count(), 5);
    let stored = ask(&root, "{ permissionSet(id: 5) { version actions } }").await;
    assert_eq!(
        stored,
        json!({"version": 2, "actions": [format!("a:v{winner}")]})
    );
}

#[tokio::test]
async fn a_version_is_the_same_by_every_way_and_rises_with_a_change_from_elsewhere() {
    let (app, root) = app_with(sections()).await;
    ask(
        &root,
        "mutation { addUsersToGroup(groupId: 'ug', userIds: ['u']) { id } }",
    )
    .await;
    ask(
        &root,
        "mutation { addToRole(id: 'r', input: {userGroups: [{uniqueId: 'ug'}]}) { id } }",
    )
    .await;
    let assert_version = async |version: i32| {
        let ways = r#"{ userGroup(id: "ug") { version } userGroups { nodes { version } }
            role(id: "r") { userGroups { version } userGroupsConnection { nodes { version } } } }"#;
        let (one, data) = (json!({"version": version}), root.ask(ways).await.data());
        let in_role = json!({"userGroups": [one], "userGroupsConnection": {"nodes": [one]}});
        assert_eq!(
            data,
            json!({"userGroup": one, "userGroups": {"nodes": [one]}, "role": in_role})
        );
    };
    assert_version(2).await;
    ask(&root, "mutation { deleteUser(id: 'u') }").await;
    assert_version(3).await;
    let import = async |name: &str, version: Option<i32>| {
        let group = json!({"id": "ug", "tenantId": "c", "name": name, "version": version});
        app.import(&json!({"partner": {"id": PARTNER}, "userGroups": [group]}))
            .await
            .unwrap();
    };
    for (name, in_file, version) in [
        ("A", None, 4),
        ("A", None, 4),
        ("B", Some(2), 5),
        ("C", Some(40), 40),
    ] {
        import(name, in_file).await;
        assert_version(version).await;
    }
}

#[tokio::test]
async fn versions_survive_an_export() {
    let (app, root) = app_with(sections()).await;
    ask(
        &root,
        "mutation { updateDevice(id: 'd', input: {type: 'New'}) { id } }",
    )
    .await;
    let (export, restored) = (app.export(PARTNER).await, App::empty().await);
    restored.import(&export).await.unwrap();
    assert_eq!(restored.export(PARTNER).await, export);
    let root = restored.actor_of(PARTNER, "root").await;
    assert_eq!(
        ask(&root, "{ device(id: 'd') { version } }").await["version"],
        2
    );
}

#[tokio::test]
async fn another_systems_version_is_ignored_and_the_highest_one_is_no_guard() {
    let (app, root) = app_with(sections()).await;
    for foreign in [
        json!("1.2.3"),
        json!("10"),
        json!(1.5),
        json!(0),
        json!(20240101120000_i64),
    ] {
        let file = json!({"partner": {"id": PARTNER}, "devices": [{"id": "new", "clientUniqueId": "c", "version": foreign}]});
        let parsed = Directory::parse(file.to_string().as_bytes()).unwrap();
        assert_eq!(
            Vec::from_iter(parsed.warnings()),
            [r#"devices: the unknown field "version" is ignored"#]
        );
        app.import(&file).await.unwrap();
        assert_eq!(
            ask(
                &root,
                "mutation { deleteDevice(id: 'new', expectedVersion: 1) }"
            )
            .await,
            "new"
        );
    }
    let role = json!({"id": "r", "tenantId": "c", "name": "R", "version": i32::MAX});
    app.import(&json!({"partner": {"id": PARTNER}, "roles": [role]}))
        .await
        .unwrap();
    let guarded = r#"mutation { updateRole(id: "r", expectedVersion: 2147483647, input: {name: "A"}) { id } }"#;
    assert_eq!(root.ask(guarded).await.code(), "CONFLICT");
    assert_eq!(
        root.update_role("r", json!({"name": "A"})).await.value()["version"],
        i32::MAX
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_role_that_is_met_again_never_has_a_newer_version_than_its_lists() {
    let (_app, root) = app_with(sections()).await;
    root.update_role("r", json!({"permissions": [{"id": 5}]}))
        .await
        .id();
    // Each version names one user more than the one before.
    let write = async {
        for n in 0..40 {
            let both = format!(
                "mutation {{
                createUser(tenantId: 'c', input: {{id: 'u{n}', loginName: 'u{n}'}}) {{ id }}
                addToRole(id: 'r', input: {{users: [{{id: 'u{n}'}}]}}) {{ id }}
            }}"
            );
            root.ask(&both.replace('\'', "\"")).await.data();
        }
    };
    let read = async || {
        let query = "{ role(id: 'r') { ...it permissions { roles { nodes { ...it } } } } }
            fragment it on Role { version users { id } usersConnection { totalCount } }";
        for _ in 0..2_000 {
            let role = ask(&root, query).await;
            let again = &role["permissions"][0]["roles"]["nodes"][0];
            let added = again["version"].as_u64().unwrap() - 2;
            assert!(
                again["users"].as_array().unwrap().len() as u64 >= added,
                "{again}"
            );
            assert!(
                again["usersConnection"]["totalCount"].as_u64() >= Some(added),
                "{again}"
            );
            if added == 40 {
                break;
            }
        }
    };
    tokio::join!(write, read(), read());
}
