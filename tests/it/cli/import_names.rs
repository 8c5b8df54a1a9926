//! Names with invisible characters, which the first release told apart.

use sea_orm::ConnectionTrait;
use serde_json::{Value, json};

use super::{assert_fails, export, file, import, parse, sample_database};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node};

/// An export with a look-alike of a login and of a role, and a blank name of every kind.
async fn old_export() -> Value {
    let mut directory = parse(&export(&sample_database().await));
    directory["users"][1]["loginName"] = "admin\u{200b}".into();
    directory["users"][2]["loginName"] = "\u{200b}".into();
    directory["users"][3]["loginName"] = "\u{feff} So\u{ad}lo".into();
    directory["partner"]["name"] = "\u{200b}".into();
    directory["devices"][0]["type"] = "\u{200b}".into();
    for section in [
        "clients",
        "userGroups",
        "deviceGroups",
        "credentialSets",
        "permissionSets",
    ] {
        directory[section][0]["name"] = "\u{200b}".into();
    }
    let mut twin = directory["roles"][0].clone();
    twin["uniqueId"] = "twin".into();
    twin["name"] = "Partner\u{2060} Administrator".into();
    directory["roles"].as_array_mut().unwrap().push(twin);
    directory
}

/// That export, in the tables as they were before they had visible keys.
async fn old_database() -> Database {
    let database = Database::new().await;
    import(&database, old_export().await.to_string()).ok();
    let undo = "
        DROP INDEX users_by_visible_name; ALTER TABLE users DROP COLUMN visible_key;
        DROP INDEX roles_by_visible_name; ALTER TABLE roles DROP COLUMN visible_key;
        DELETE FROM seaql_migrations WHERE version = 'm0003_visible_names'";
    let connection = database.connect().await;
    for statement in undo.split(';') {
        connection.execute_unprepared(statement).await.unwrap();
    }
    database
}

fn new_user(login: &str) -> String {
    file(json!({"users": [{"id": "new", "tenantId": LAB, "loginName": login}]}))
}

#[tokio::test]
async fn an_export_with_such_names_is_restored_whole_with_warnings() {
    let (database, directory) = (Database::new().await, old_export().await);
    let run = import(&database, directory.to_string());
    let warnings = run.stderr.matches("should be renamed").count();
    assert_eq!(warnings, 10, "{}", run.stderr);
    run.ok();
    assert_eq!(parse(&export(&database)), directory);

    let again = import(&database, export(&database));
    assert_eq!(again.stderr, "");
    assert!(again.ok().contains(" 0 created, 0 replaced"));
}

#[tokio::test]
async fn no_other_file_brings_in_such_names() {
    let (empty, directory) = (Database::new().await, old_export().await);
    let causes = ["10 problems", "already used", "visible character"];
    let mut by_hand = directory.clone();
    by_hand["users"][0]["active"].take();
    assert_fails(&import(&empty, by_hand.to_string()), &causes);

    let mut duplicate = directory.clone();
    duplicate["users"][4]["loginName"] = "ADMIN\u{200b}".into();
    assert_fails(
        &import(&empty, duplicate.to_string()),
        &["1 problem", "users[4]"],
    );

    let stored = sample_database().await;
    assert_fails(&import(&stored, directory.to_string()), &causes);
    assert_fails(
        &import(&stored, new_user("admin\u{200b}")),
        &["already used"],
    );
}

#[tokio::test]
async fn stored_names_are_migrated_and_keep_working() {
    let database = old_database().await;
    assert_fails(&import(&database, new_user("solo")), &["already used"]);
    assert_fails(
        &import(&database, new_user("\u{2060}")),
        &["visible character"],
    );
    let mut directory = parse(&export(&database));
    assert_eq!(directory, old_export().await);
    directory["users"][1]["firstName"] = "Imported".into();
    directory["users"][2]["firstName"] = "Imported".into();
    assert!(
        import(&database, directory.to_string())
            .ok()
            .contains("2 replaced")
    );

    let node = Node::start(&database, &[]);
    let admin = Actor::new(&node.url, &database.key_for(ADMIN));
    let update = async |id: &str, input: Value| {
        let query = "mutation($id: ID!, $input: UpdateUserInput!) {
            updateUser(id: $id, input: $input) { id }
        }";
        admin
            .ask_with(query, json!({"id": id, "input": input}))
            .await
    };
    for id in [ADMIN, NETWORK_LEAD, DISPATCHER] {
        update(id, json!({"firstName": "Edited"})).await.data();
    }
    let device = r#"mutation($id: ID!) {
        updateDevice(id: $id, input: {generalInfo: {hostName: "renamed"}}) { id }
    }"#;
    let id = &directory["devices"][0]["id"];
    admin.ask_with(device, json!({"id": id})).await.data();
    admin
        .update_role("twin", json!({"description": "Edited"}))
        .await
        .data();
    admin
        .update_role("twin", json!({"name": "Twin"}))
        .await
        .data();

    let tidied = update(NETWORK_LEAD, json!({"loginName": "admin\u{2060}"})).await;
    assert_eq!(tidied.violations(), ["loginName TAKEN"]);
    for (id, login) in [
        (NETWORK_LEAD, "lead"),
        (DISPATCHER, "desk"),
        (LAB_OPERATOR, "Solo"),
    ] {
        update(id, json!({"loginName": login})).await.data();
    }
}

#[tokio::test]
async fn a_role_that_moves_is_judged_by_the_names_of_its_new_tenant() {
    let database = sample_database().await;
    let placed = |a: &str, b: &str, c: &str| {
        file(json!({"roles": [
            {"id": "a", "tenantId": a, "name": "Desk"},
            {"id": "b", "tenantId": b, "name": "Desk"},
            {"id": "c", "tenantId": c, "name": "Desk\u{200b}", "scope": "CLIENT"},
        ]}))
    };
    import(&database, placed(LAB, CORP, PARTNER)).ok();
    import(&database, placed(CORP, LAB, PARTNER)).ok();
    let crowded = import(&database, placed(CORP, LAB, LAB));
    assert_fails(&crowded, &["roles[2]", "already used"]);
}
