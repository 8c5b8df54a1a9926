//! `copy` moves all of one partner, and nothing else.

use serde_json::json;

use super::{assert_fails, export, file, import, sample_database};
use crate::console::Browser;
use crate::faults::writers::{Writers, assert_whole};
use crate::nodes::switch_role;
use crate::released::recording::{Recording, restore};
use crate::released::releases;
use crate::rest::tokens::ask_for_token;
use crate::support::sample::*;
use crate::support::{Actor, Database, Node, Run};

fn copy(partner: &str, from: &Database, to: &Database) -> Run {
    from.run(&["copy", "--partner", partner, "--to", &to.url])
}

/// When the tests run on PostgreSQL, this goes to SQLite and back.
#[tokio::test]
async fn a_copy_of_a_copy_gives_a_releases_recorded_answers() {
    for release in releases() {
        let (original, middle, last) = (
            Database::blank().await,
            Database::sqlite(),
            Database::new().await,
        );
        let folder = restore(&release, &original).await;
        for partner in original.texts("SELECT id FROM partners").await {
            copy(&partner, &original, &middle).ok();
            copy(&partner, &middle, &last).ok();
        }
        let recording = Recording::on(last, folder).await;
        recording.assert_same_records().await;
        recording.replay("reads.jsonl").await;
        recording.replay("writes.jsonl").await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn keys_sessions_and_the_past_travel_while_the_partner_is_written() {
    let (original, other) = (sample_database().await, Database::new().await);
    let devices = (0..1_200).map(|n| json!({"id": format!("d{n}"), "clientUniqueId": CORP}));
    import(&original, file(json!({"devices": Vec::from_iter(devices)}))).ok();
    original.run(&["init", "--partner", "stays"]).ok();
    other.run(&["init", "--partner", "there"]).ok();
    let (secret, node) = (original.key_for(ADMIN), Node::start(&original, &[]));
    let admin = Actor::new(&node.url, &secret);
    let (browser, token) = (
        Browser::of(&admin).await,
        ask_for_token(&node.url, &secret).await,
    );
    let mut role = switch_role("r");
    (role["scope"], role["clients"]) = ("CLIENT".into(), json!([{"uniqueId": LAB}]));
    admin.create_role(PARTNER, role).await.id();
    admin
        .ask(r#"mutation { deleteRole(id: "r") }"#)
        .await
        .data();
    let log = r#"{ auditEvents(filter: {objectId: "r"}) { nodes { id at before after } } }"#;
    let history = admin.ask(log).await.value();
    let then = format!(
        r#"{{ checkAccess(userId: "{LAB_OPERATOR}", action: "devices:view", at: {},
            resource: {{kind: DEVICE, id: "{LAB_SWITCH}"}}) {{ allowed }} }}"#,
        history["nodes"][1]["at"]
    );

    let writers = Writers::start(&admin, "w");
    writers.wait_for(5).await;
    let before = writers.acknowledged();
    let report = copy(PARTNER, &original, &other).ok();
    writers.stop().await;
    assert!(
        report.contains("1206  devices") && report.contains("verified"),
        "{report}"
    );
    assert_eq!(
        other.texts("SELECT id FROM partners ORDER BY id").await,
        [PARTNER, "there"]
    );

    let node = Node::start(&other, &[]);
    let admin = Actor::new(&node.url, token.body["access_token"].as_str().unwrap());
    assert_eq!(admin.ask(log).await.value(), history);
    assert_eq!(admin.ask(&then).await.value()["allowed"], true);
    let mut moved = Browser::at(&node.url);
    moved.cookie = browser.cookie;
    assert_eq!(moved.get("roles").await.status, 200);
    assert_whole(&admin, &before).await;
}

#[tokio::test]
async fn a_copy_that_cannot_be_exact_stores_nothing() {
    let (original, other) = (sample_database().await, Database::sqlite());
    assert_fails(&copy("nobody", &original, &other), &["nobody"]);
    assert!(!other.sqlite_file().unwrap().exists());
    assert_fails(&copy(PARTNER, &original, &original), &["already has"]);

    other.run(&["init", "--partner", "there"]).ok();
    other.execute("CREATE TRIGGER meddle AFTER INSERT ON role_users BEGIN UPDATE role_users SET expires_at = 1; END").await;
    assert_fails(&copy(PARTNER, &original, &other), &["role_users differs"]);
    assert_eq!(other.texts("SELECT id FROM partners").await, ["there"]);

    other.execute("DROP TRIGGER meddle").await;
    copy(PARTNER, &original, &other).ok();
    assert_eq!(export(&other), export(&original));
    assert_fails(&copy(PARTNER, &original, &other), &["already has"]);
}
