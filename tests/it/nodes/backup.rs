//! Copying a SQLite database, and moving away from one.

use super::{allowed, populate, switch_role};
use crate::faults::writers::{Writers, assert_whole};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node};

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_taken_among_writes_restores_with_keys_and_audit_log() {
    let (live, restored) = (Database::sqlite(), Database::sqlite());
    let secret = populate(&live);
    let node = Node::start(&live, &[]);
    let writers = Writers::start(&Actor::new(&node.url, &secret), "w");
    writers.wait_for(10).await;
    let before_backup = writers.acknowledged();
    live.run(&["backup", "copy.db"]).ok();
    writers.wait_for(10).await;
    writers.stop().await;

    let place = restored.url.trim_start_matches("sqlite://");
    std::fs::copy(live.folder().join("copy.db"), place).unwrap();
    let node = Node::start(&restored, &[]);
    let admin = Actor::new(&node.url, &secret);
    assert_whole(&admin, &before_backup).await;
    admin.create_role(LAB, switch_role("later")).await.data();
}

#[test]
fn a_backup_that_cannot_be_made_says_why_and_leaves_no_file() {
    let database = Database::sqlite();
    let refused = |arguments: &[&str], why: &str| {
        let files = || database.folder().read_dir().unwrap().count();
        let before = files();
        let run = database.run(&[&["backup"], arguments].concat());
        assert!(!run.succeeded && run.stderr.contains(why), "{run:?}");
        assert_eq!(files(), before, "{arguments:?}");
    };
    refused(&["copy.db"], "there is no database");
    populate(&database);
    refused(&["missing/copy.db"], "its folder does not exist");
    refused(&["test.db"], "the file already exists");
    // It has no host or port that could be reached.
    let postgres = "--database-url=postgres://:no-port/none";
    refused(&["copy.db", postgres], "pg_dump");

    let earlier = database.folder().join("earlier.db");
    std::fs::write(&earlier, "an earlier backup").unwrap();
    refused(&["earlier.db"], "already exists");
    assert_eq!(std::fs::read(&earlier).unwrap(), b"an earlier backup");
    let damaged = "--database-url=sqlite://earlier.db";
    refused(&["copy.db", damaged], "not a database");
}

#[tokio::test]
async fn export_and_import_move_a_partner_from_sqlite_without_its_keys() {
    let (old, new) = (Database::sqlite(), Database::new().await);
    let old_secret = populate(&old);
    let node = Node::start(&old, &[]);
    let admin = Actor::new(&node.url, &old_secret);
    admin.create_role(LAB, switch_role("r")).await.data();

    let export = |database: &Database| database.run(&["export", "--partner", PARTNER]).ok();
    std::fs::write(new.folder().join("moved.json"), export(&old)).unwrap();
    new.run(&["import", "moved.json"]).ok();
    assert_eq!(export(&new), export(&old));

    let node = Node::start(&new, &[]);
    let with_old_key = Actor::new(&node.url, &old_secret);
    assert_eq!(with_old_key.ask("{ viewer { id } }").await.status, 401);
    let admin = Actor::new(&node.url, &new.key_for(ADMIN));
    assert!(allowed(&admin, LAB_SWITCH).await);
    assert!(!allowed(&admin, LAB_SERVER).await);
}
