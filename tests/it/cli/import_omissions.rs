//! Leaving a field out never widens access.

use serde_json::{Value, json};

use super::{export, exported, file, import, sample_database};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node};

const END: &str = "2099-01-01T00:00:00Z";

/// A user, a client and a role, with `on` for the switches and these for the role's limits.
fn records(on: Value, clients_only: Value, excluded: Value, holder: Value) -> String {
    file(json!({
        "clients": [{"uniqueId": "closed", "name": "Closed", "activated": on}],
        "users": [{"id": "leaver", "tenantId": PARTNER, "loginName": "leaver", "active": on}],
        "roles": [{"uniqueId": "desk", "tenantId": PARTNER, "name": "Desk", "allClients": true,
            "clientsOnly": clients_only, "excludedClients": excluded, "users": [holder]}],
    }))
}

async fn restricted_database() -> Database {
    let database = sample_database().await;
    let holder = json!({"id": DISPATCHER, "expiresAt": END});
    let restricted = records(json!(false), json!(true), json!([{"id": CORP}]), holder);
    import(&database, restricted).ok();
    database
}

#[tokio::test]
async fn what_restricts_access_is_kept_and_mentioned_when_omitted_or_null() {
    let database = restricted_database().await;
    let before = export(&database);
    let null = records(
        Value::Null,
        Value::Null,
        Value::Null,
        json!({"id": DISPATCHER}),
    );
    let omitted = ["activated", "active", "clientsOnly", "excludedClients"]
        .iter()
        .fold(null.clone(), |text, name| {
            text.replace(&format!(",\"{name}\":null"), "")
        });
    assert!(!omitted.contains("null"));
    for text in [null, omitted] {
        for run in [
            import(&database, text),
            database.run(&["import", "--dry-run", "in.json"]),
        ] {
            for note in [
                r#"client "closed": kept the stored "activated": false"#,
                r#"user "leaver": kept the stored "active": false"#,
                r#"role "desk": kept the stored "clientsOnly": true"#,
                r#"role "desk": kept the stored "excludedClients""#,
                &format!(r#""expiresAt": "{END}" for user "{DISPATCHER}""#),
            ] {
                assert!(run.stderr.contains(note), "no {note} in {}", run.stderr);
            }
            assert!(run.ok().contains(" 0 created, 0 replaced"));
        }
        assert_eq!(export(&database), before);
    }

    let copy = Database::new().await;
    for target in [&database, &copy] {
        assert_eq!(import(target, &before).stderr, "");
        assert_eq!(export(target), before);
    }
}

#[tokio::test]
async fn a_leaver_signs_in_again_only_when_the_file_says_so() {
    let database = restricted_database().await;
    let node = Node::start(&database, &[]);
    let leaver = Actor::new(&node.url, &database.key_for("leaver"));
    let renamed = json!({"id": "leaver", "tenantId": PARTNER, "loginName": "returner"});
    import(&database, file(json!({"users": [renamed]}))).ok();
    assert_eq!(leaver.ask("{ viewer { id } }").await.status, 401);

    let holder = json!({"id": DISPATCHER, "expiresAt": null});
    let run = import(
        &database,
        records(json!(true), json!(false), json!([]), holder),
    );
    assert_eq!(run.stderr, "");
    assert_eq!(leaver.ask("{ viewer { id } }").await.status, 200);
    assert_eq!(exported(&database, "clients", "closed")["activated"], true);
    let role = exported(&database, "roles", "desk");
    assert_eq!(role["clientsOnly"], false);
    assert_eq!(role["excludedClients"], json!([]));
    assert_eq!(role["users"], json!([{"id": DISPATCHER}]));
}

#[tokio::test]
async fn exclusions_go_with_all_clients() {
    let database = restricted_database().await;
    let role = json!({"id": "desk", "tenantId": PARTNER, "name": "Desk", "clients": [{"id": LAB}]});
    import(&database, file(json!({"roles": [role]}))).ok();
    let role = exported(&database, "roles", "desk");
    assert_eq!(role["allClients"], false);
    assert_eq!(role["excludedClients"], json!([]));
}

#[tokio::test]
async fn a_large_file_gets_a_few_notes_and_a_count() {
    let database = sample_database().await;
    let users = |active: Value| {
        let user =
            |n| json!({"id": n, "tenantId": LAB, "loginName": format!("u{n}"), "active": active});
        file(json!({"users": (0..300).map(user).collect::<Vec<_>>()}))
    };
    import(&database, users(json!(false))).ok();
    let notes = import(&database, users(Value::Null)).stderr;
    assert_eq!(notes.lines().count(), 11, "{notes}");
    assert!(
        notes.contains("and 290 more users kept inactive"),
        "{notes}"
    );
}
