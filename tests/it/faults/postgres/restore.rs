use serde_json::json;

use super::Postgres;
use crate::faults::signal;
use crate::nodes::{allowed, switch_role};
use crate::support::sample::*;
use crate::support::{Actor, Node};

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_restored_database_does_not_meet_a_cache_from_its_future() {
    let (postgres, database, secret) = Postgres::populated();
    let url = postgres.url();
    let node = Node::start(&database, &[]);
    let admin = Actor::new(&node.url, &secret);
    postgres.run(&format!("pg_dump --format custom --file backup {url}"));
    let restore = format!("pg_restore --clean --single-transaction --dbname {url} backup");

    // The node has seen two writes since the backup. Others that it does not see leave the
    // revision behind that, level with it, and past it.
    for unseen_writes in 0..4 {
        admin.create_role(LAB, switch_role("r")).await.data();
        let future = Actor::new(&node.url, &database.key_for(ADMIN));
        assert!(allowed(&future, LAB_SWITCH).await);

        postgres.run(&restore);
        for _ in 0..unseen_writes {
            database.key_for(DISPATCHER);
        }
        assert!(!allowed(&admin, LAB_SWITCH).await, "{unseen_writes}");
        assert_eq!(future.ask("{ viewer { id } }").await.status, 401);
        let role = admin.ask(r#"{ role(id: "r") { id } }"#).await;
        assert_eq!(role.value(), json!(null));
        postgres.run(&restore);
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_subscriber_is_told_of_a_restore_even_if_the_revision_has_caught_up() {
    let (postgres, database, secret) = Postgres::populated();
    let url = postgres.url();
    let node = Node::start(&database, &[]);
    let admin = Actor::new(&node.url, &secret);
    let mut socket = admin.socket().await;
    socket
        .subscribe("1", "subscription { roleChanged { roleId } }")
        .await;
    postgres.run(&format!("pg_dump --format custom --file backup {url}"));
    admin.create_role(LAB, switch_role("r")).await.data();
    assert_eq!(socket.event().await, json!({"roleId": "r"}));

    signal("STOP", node.process.id());
    postgres.run(&format!(
        "pg_restore --clean --single-transaction --dbname {url} backup"
    ));
    for _ in 0..2 {
        database.key_for(DISPATCHER);
    }
    signal("CONT", node.process.id());
    let message = socket.receive().await;
    assert_eq!(
        message["payload"][0]["extensions"]["code"], "CONFLICT",
        "{message}"
    );
}
