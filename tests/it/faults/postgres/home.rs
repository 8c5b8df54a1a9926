//! The database's encoding, and the schema that holds the tables.

use serde_json::json;

use super::Postgres;
use crate::nodes::populate;
use crate::support::sample::*;
use crate::support::{Actor, Database, Node};

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn an_encoding_that_cannot_hold_every_name_is_refused_at_the_start() {
    let server = Postgres::new();
    server.start();
    let encoded = |encoding: &str| {
        server.ask(&format!(
            "CREATE DATABASE {encoding} TEMPLATE template0 ENCODING '{encoding}'"
        ));
        Database::at(format!("{}?dbname={encoding}", server.url()))
    };
    for encoding in ["latin1", "win1252"] {
        let run = encoded(encoding).run(&["init"]);
        assert!(!run.succeeded && run.stderr.contains("UTF-8"), "{run:?}");
    }
    let unconverted = encoded("sql_ascii");
    let node = Node::start(&unconverted, &[]);
    let admin = Actor::new(&node.url, &populate(&unconverted));
    admin
        .create_role(LAB, json!({"name": "Łódź 東京"}))
        .await
        .id();
    let found = admin
        .ask(r#"{ roles(search: "東") { nodes { name } } }"#)
        .await;
    assert_eq!(found.value()["nodes"], json!([{"name": "Łódź 東京"}]));
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_schema_named_after_the_user_gets_no_second_set_of_tables() {
    let (server, database, secret) = Postgres::populated();
    let node = Node::start(&database, &[]);
    server.ask("CREATE SCHEMA postgres");
    database.key_for(ADMIN);
    assert_eq!(
        server.ask("SELECT count(*) FROM pg_tables WHERE schemaname = 'postgres'"),
        "0"
    );

    // As an earlier release left it. A node that is running keeps to its own, on new connections too.
    let apart = Database::at(format!("{}?options=--search_path%3Dpostgres", server.url()));
    drop(Node::start(&apart, &["--log", "off"]));
    assert_eq!(server.ask("SELECT count(*) FROM postgres.partners"), "0");
    database.key_for(ADMIN);
    let admin = Actor::new(&node.url, &secret);
    let roles = (0..8).map(|n| admin.create_role(LAB, json!({"name": n.to_string()})));
    for role in futures_util::future::join_all(roles).await {
        role.id();
    }
}
