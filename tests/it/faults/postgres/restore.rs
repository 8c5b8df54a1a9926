use serde_json::json;

use super::Postgres;
use crate::nodes::{allowed, populate, switch_role};
use crate::support::sample::*;
use crate::support::{Actor, Node};

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_restored_database_does_not_meet_a_cache_from_its_future() {
    let postgres = Postgres::new();
    postgres.start();
    let (database, url) = (postgres.database(), postgres.url());
    let secret = populate(&database);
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
