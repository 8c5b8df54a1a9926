//! A SQLite file that cannot be written for a while.

use sea_orm::{ConnectionTrait, TransactionTrait};

use super::status_of;
use super::writers::{CREATE, assert_whole, role};
use crate::nodes::populate;
use crate::support::{Actor, Database, Node};

#[tokio::test]
async fn a_locked_file_is_named_as_the_cause_and_reads_go_on() {
    let database = Database::sqlite();
    let secret = populate(&database);
    let node = Node::start(&database, &[]);
    let admin = Actor::new(&node.url, &secret);
    let other_program = database.connect().await;
    let lock = other_program.begin().await.unwrap();
    let write = "UPDATE partners SET revision = revision";
    lock.execute_unprepared(write).await.unwrap();

    let refused = admin.ask_with(CREATE, role("r")).await;
    assert_eq!(refused.code(), "UNAVAILABLE");
    assert!(refused.message().contains("locked"), "{refused:?}");
    assert!(assert_whole(&admin, &[]).await.is_empty());
    assert_eq!(status_of(&admin, "/readyz").await, 200);

    lock.rollback().await.unwrap();
    let stored = admin.ask_with(CREATE, role("r")).await.id();
    assert_whole(&admin, &[stored]).await;
}

#[cfg(unix)]
#[tokio::test]
async fn a_full_disk_is_named_as_the_cause_and_writes_resume_when_there_is_room() {
    let database = Database::sqlite();
    let secret = populate(&database);
    // No file may pass 2,048 blocks. Without the signal, a write past that fails as on a full disk.
    let script = r#"trap '' XFSZ && ulimit -f 2048 && exec "$0" serve --listen 127.0.0.1:0"#;
    let node = Node::of(
        std::process::Command::new("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_rolegraph")])
            .env("ROLEGRAPH_DATABASE_URL", &database.url)
            .env("ROLEGRAPH_LOG", "off"),
    );
    let admin = Actor::new(&node.url, &secret);
    let mut acknowledged = Vec::new();
    for n in 0..60 {
        let answer = admin.ask_with(CREATE, role(&format!("r{n}"))).await;
        match answer.code() {
            "OK" => acknowledged.push(answer.id()),
            code => assert!(
                code == "UNAVAILABLE" && answer.message().contains("full"),
                "{answer:?}"
            ),
        }
    }
    assert!((1..60).contains(&acknowledged.len()), "{acknowledged:?}");
    assert_whole(&admin, &acknowledged).await;

    // Emptying the write-ahead log, which is the file that grew, makes room.
    let other_program = database.connect().await;
    let checkpoint = other_program.execute_unprepared("PRAGMA wal_checkpoint(TRUNCATE)");
    checkpoint.await.unwrap();
    acknowledged.push(admin.ask_with(CREATE, role("later")).await.id());
    assert_whole(&admin, &acknowledged).await;
}
