//! Stored data opens: whole, with the same answers, and ready for writes.

use std::path::PathBuf;

use serde_json::json;
use sha2::{Digest, Sha256};

use super::difference::assert_same;
use super::recording::Recording;
use super::{read, read_json, releases, root};

#[tokio::test]
async fn a_released_database_opens_whole_and_gives_the_same_answers() {
    for release in releases() {
        let recording = Recording::open_database(&release).await;
        recording.assert_same_records().await;
        recording.replay("reads.jsonl").await;

        let file = recording.folder.join("keys.json");
        let keys = recording.app.database.run(&["key", "list", "--json"]).ok();
        let keys = serde_json::from_str(&keys).unwrap();
        assert_same(&read_json(&file), &keys, &file.display().to_string());
    }
}

#[tokio::test]
async fn every_row_of_a_released_database_can_be_ordered_and_searched() {
    for release in releases() {
        let recording = Recording::open_database(&release).await;
        let admin = recording.app.actor_of("acme", "USR0000000001").await;
        for (list, name) in [
            ("clients", "name"),
            ("users", "name: loginName"),
            ("userGroups", "name"),
            ("devices", "generalInfo { name: hostName }"),
            ("deviceGroups", "name"),
            ("credentialSets", "name"),
            ("permissionSets", "name"),
            ("roles", "name"),
            ("apiKeys", "name"),
        ] {
            let query = format!("query($search: String) {{
                all: {list} {{ totalCount }}
                found: {list}(orderBy: {{field: NAME}}, search: $search, first: 1000) {{ nodes {{ id version {name} }} }}
            }}");
            let data = admin.ask(&query).await.data();
            let nodes = data["found"]["nodes"].as_array().unwrap();
            assert_eq!(data["all"]["totalCount"], nodes.len(), "{list}");
            assert!(!nodes.is_empty(), "{list}");
            for node in nodes {
                assert!(node["version"].as_i64() >= Some(1));
                let name = node.get("generalInfo").unwrap_or(node)["name"].as_str();
                let search = json!({"search": name.map(|it| format!(" {} ", it.to_uppercase()))});
                let found = admin.ask_with(&query, search).await.data();
                assert!(
                    found["found"]["nodes"].as_array().unwrap().contains(node),
                    "{node}"
                );
            }
        }
    }
}

#[tokio::test]
async fn a_released_database_takes_writes() {
    for release in releases() {
        let recording = Recording::open_database(&release).await;
        recording.replay("writes.jsonl").await;
    }
}

#[tokio::test]
async fn a_released_export_changes_nothing_in_the_database_that_it_came_from() {
    for release in releases() {
        let recording = Recording::open_database(&release).await;
        for report in recording.import_exports().await {
            assert_eq!((report.created, report.replaced), (0, 0), "{release:?}");
        }
    }
}

#[tokio::test]
async fn a_released_export_opens_whole_gives_the_same_answers_and_takes_writes() {
    for folder in releases().into_iter().flat_map(both_databases) {
        let recording = Recording::open_exports(folder).await;
        recording.assert_same_records().await;
        recording.replay("reads.jsonl").await;
        recording.replay("writes.jsonl").await;
    }
}

/// An export must also open on the other kind of database.
fn both_databases(release: PathBuf) -> [PathBuf; 2] {
    ["sqlite", "postgres"].map(|kind| release.join(kind))
}

#[test]
fn a_released_migration_is_never_edited() {
    for release in releases() {
        for line in read(&release.join("migrations.sha256")).lines() {
            let (released, file) = line.split_once("  ").unwrap();
            let now = hex::encode(Sha256::digest(read(&root().join(file))));
            assert!(
                now == released,
                "{file} is released: restore it, and add a migration instead"
            );
        }
    }
}
