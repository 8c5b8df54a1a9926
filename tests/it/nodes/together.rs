use serde_json::json;

use super::{Pair, populate, switch_role};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node};

#[tokio::test]
async fn nodes_that_start_together_on_an_empty_database_all_come_up() {
    for _ in 0..3 {
        let database = Database::new().await;
        let nodes = std::thread::scope(|scope| {
            let starting = [(); 4].map(|()| scope.spawn(|| Node::start(&database, &[])));
            starting.map(|thread| thread.join().unwrap())
        });
        let secret = populate(&database);
        for node in &nodes {
            let admin = Actor::new(&node.url, &secret);
            assert_eq!(admin.ask("{ viewer { id } }").await.id(), ADMIN);
        }
    }
}

#[tokio::test]
async fn a_subscription_hears_writes_on_another_node() {
    let Pair { here, there, .. } = &Pair::start().await;
    let mut socket = there.socket().await;
    let subscription = "subscription { roleChanged { operation role { name } } }";
    socket.subscribe("1", subscription).await;

    here.create_role(LAB, switch_role("r")).await.data();
    let created = json!({"operation": "CREATE", "role": {"name": "r"}});
    assert_eq!(socket.event().await, created);
    here.update_role("r", json!({"name": "New"})).await.data();
    let updated = json!({"operation": "UPDATE", "role": {"name": "New"}});
    assert_eq!(socket.event().await, updated);
}
