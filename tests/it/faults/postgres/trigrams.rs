//! When the search indexes cannot be made.

use std::io::Read;
use std::process::Stdio;

use sea_orm::{ConnectionTrait, TransactionTrait};
use serde_json::json;

use super::Postgres;
use crate::nodes::{import, populate};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node, rolegraph};

const INDEXES: &str = "SELECT count(*) FROM pg_indexes WHERE indexdef LIKE '%gin_trgm_ops%'";

/// Searches twice, and returns how often the log advised the extension.
async fn advice_when_searched(database: &Database, secret: &str) -> usize {
    let mut serve = rolegraph(database);
    serve.args(["serve", "--listen", "127.0.0.1:0", "--log", "warn"]);
    let mut node = Node::of(serve.stderr(Stdio::piped()));
    for _ in 0..2 {
        let query = r#"{ devices(search: "st-1499") { nodes { id } } }"#;
        let found = Actor::new(&node.url, secret).ask(query).await.value();
        assert_eq!(found["nodes"], json!([{"id": "z1499"}]));
    }
    let id = node.process.id().to_string();
    std::process::Command::new("kill").arg(id).status().unwrap();
    let (mut log, mut stderr) = (String::new(), node.process.stderr.take().unwrap());
    stderr.read_to_string(&mut log).unwrap();
    log.matches("run CREATE EXTENSION pg_trgm").count()
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn search_stays_right_and_the_log_says_once_why_it_is_slow_until_it_is_installed() {
    let server = Postgres::new();
    server.start();
    server.ask(&format!(
        "CREATE USER modest PASSWORD '{}'; CREATE SCHEMA AUTHORIZATION modest",
        server.password
    ));
    let database = Database::at(server.url().replacen("//postgres:", "//modest:", 1));
    let secret = populate(&database);
    let device = |n| json!({"id": format!("z{n}"), "clientUniqueId": LAB, "generalInfo": {"hostName": format!("host-{n}")}});
    let devices = Vec::from_iter((0..1_500).map(device));
    import(&database, json!({"devices": devices}));
    assert_eq!(advice_when_searched(&database, &secret).await, 1);

    server.ask("CREATE EXTENSION pg_trgm");
    assert_eq!(advice_when_searched(&database, &secret).await, 0);
    assert_eq!(server.ask(INDEXES), "2");
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn building_the_indexes_neither_ends_a_long_write_nor_waits_for_it() {
    let (server, database, _) = Postgres::populated();
    server.ask("DROP INDEX devices_search, users_search");
    let write = database.connect().await.begin().await.unwrap();
    let touch = |table| format!("UPDATE {table} SET version = version");
    write.execute_unprepared(&touch("users")).await.unwrap();
    database.run(&["key", "list"]).ok();
    write.execute_unprepared(&touch("devices")).await.unwrap();
    write.commit().await.unwrap();
    assert_eq!(server.ask(INDEXES), "1");
    database.run(&["key", "list"]).ok();
    assert_eq!(server.ask(INDEXES), "2");
}
