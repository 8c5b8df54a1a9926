//! Counts SQL statements. Each measured request is the first read of a partner of its own, so no
//! cache can make it look cheaper.

use serde_json::{Value, json};

use super::{each, ids};
use crate::support::App;
use crate::support::sample::*;

const RELATIONS: [&str; 8] = [
    "users",
    "userGroups",
    "clients",
    "excludedClients",
    "devices",
    "deviceGroups",
    "credentialSets",
    "permissions",
];

/// The sample, with `count` roles that each name a user, group and device of their own.
fn directory_with(count: usize) -> Value {
    let mut directory = directory();
    for n in 0..count {
        let (id, own) = (format!("n{n}"), json!([{"id": format!("n{n}")}]));
        let role = json!({"uniqueId": id, "tenantId": LAB, "name": id, "users": own,
            "userGroups": own, "devices": own, "deviceGroups": ids(&[LAB_WINDOWS]),
            "credentialSets": ids(&[LAB_SSH]), "permissions": [{"id": 6}]});
        for (section, record) in [
            ("users", json!({"id": id, "tenantId": LAB, "loginName": id})),
            (
                "userGroups",
                json!({"id": id, "tenantId": LAB, "name": id, "users": own}),
            ),
            ("devices", json!({"id": id, "clientUniqueId": LAB})),
            ("roles", role),
        ] {
            directory[section].as_array_mut().unwrap().push(record);
        }
    }
    directory
}

async fn statements(app: &App, roles: usize, selection: &str) -> u64 {
    let partner = format!(
        "msp_{}",
        1_000 + app.service.operator().partners().await.unwrap().len()
    );
    let directory = directory_with(roles).to_string().replace(PARTNER, &partner);
    app.import(&serde_json::from_str(&directory).unwrap())
        .await
        .unwrap();
    let admin = app.actor_of(&partner, ADMIN).await;
    let query =
        format!(r#"{{ roles(tenantId: "{LAB}", first: 1000) {{ nodes {{ {selection} }} }} }}"#);
    let before = app.service.statements();
    let page = admin.ask(&query).await.value();
    assert_eq!(page["nodes"].as_array().unwrap().len(), roles);
    app.service.statements() - before
}

#[tokio::test]
async fn a_relation_costs_statements_only_when_it_is_selected() {
    let app = App::empty().await;
    let bare = statements(&app, 2, "id").await;
    let scalars = "id name description scope version allDevices users @skip(if: true) { id }";
    assert_eq!(statements(&app, 2, scalars).await, bare);
    for relation in RELATIONS {
        let cost = statements(&app, 2, &format!("{relation} {{ id }}")).await;
        // Its links, and at most one more for what they point at.
        assert!(
            (bare + 1..=bare + 2).contains(&cost),
            "{relation}: {cost}, not {bare}"
        );
    }
}

async fn assert_flat(selection: &str) {
    let app = App::empty().await;
    let one = statements(&app, 1, selection).await;
    for roles in [50, 1_000] {
        assert_eq!(
            statements(&app, roles, selection).await,
            one,
            "{roles} roles"
        );
    }
}

#[tokio::test]
async fn a_thousand_roles_cost_as_many_statements_as_one() {
    assert_flat(&RELATIONS.map(|it| format!("{it} {{ id }}")).join(" ")).await;
}

#[tokio::test]
async fn so_do_the_roles_of_their_users() {
    assert_flat("users { roles { name } }").await;
}

#[tokio::test]
async fn so_do_the_members_of_their_groups() {
    assert_flat("userGroups { users { loginName } }").await;
}

#[tokio::test]
async fn so_do_the_clients_of_their_devices() {
    assert_flat("devices { client { name } }").await;
}

#[tokio::test]
async fn so_does_a_relation_whose_fields_are_all_skipped() {
    assert_flat("users { id @skip(if: true) }").await;
}

#[tokio::test]
async fn each_mutation_field_sees_the_writes_before_it() {
    let app = App::sample().await;
    let query = r#"mutation($a: ID!, $b: ID!) {
        made: createRole(tenantId: "client_8", input: {uniqueId: "r", name: "Old", users: [{id: $a}]}) { ...holders }
        updateUser(id: $a, input: {loginName: "renamed"}) { id }
        changed: updateRole(id: "r", input: {name: "New", users: [{id: $a}, {id: $b}]}) { ...holders }
    }
    fragment holders on Role { users { loginName roles { name } } }"#;
    let variables = json!({"a": LAB_OPERATOR, "b": LAB_ADMIN});
    let data = app.admin().await.ask_with(query, variables).await.data();
    assert_eq!(
        data["made"]["users"],
        json!([{"loginName": "lab.operator", "roles": [{"name": "Old"}]}])
    );
    let holders = &data["changed"]["users"];
    assert_eq!(each(holders, "loginName"), json!(["renamed", "lab.admin"]));
    assert_eq!(
        each(holders, "roles"),
        json!([[{"name": "New"}], [{"name": "New"}]])
    );
}
#[tokio::test]
async fn so_do_their_groups_members_and_their_devices_clients() {
    assert_flat("userGroups { users { loginName } } devices { client { name } }").await;
}
