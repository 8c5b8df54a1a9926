//! Stored data opens: whole, with the same answers, and ready for writes.

use std::path::PathBuf;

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
