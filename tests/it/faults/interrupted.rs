//! A write is all or nothing, whichever end goes away.

use std::time::Duration;

use super::writers::{CREATE, Writers, assert_whole, role};
use crate::nodes::populate;
use crate::support::{Actor, Database, Node};

#[tokio::test(flavor = "multi_thread")]
async fn twenty_kills_lose_no_acknowledged_role_and_leave_no_half_of_one() {
    let database = Database::new().await;
    let secret = populate(&database);
    let mut random = fastrand::Rng::with_seed(9);
    let mut acknowledged = Vec::new();
    for kill in 0..20 {
        let node = Node::start(&database, &[]);
        let writers = Writers::start(&Actor::new(&node.url, &secret), &format!("k{kill}"));
        writers.wait_for(random.usize(1..8)).await;
        tokio::time::sleep(Duration::from_millis(random.u64(..20))).await;
        drop(node);
        acknowledged.extend(writers.stop().await);
    }
    let node = Node::start(&database, &[]);
    assert_whole(&Actor::new(&node.url, &secret), &acknowledged).await;
}

#[tokio::test]
async fn a_client_that_hangs_up_leaves_all_or_nothing_and_blocks_nobody() {
    let database = Database::new().await;
    let secret = populate(&database);
    let node = Node::start(&database, &[]);
    let admin = Actor::new(&node.url, &secret);
    let mut acknowledged = Vec::new();
    // From before the write begins until, on most machines, after it ends.
    for millis in 0..30 {
        let request = admin.hold(CREATE, role(&format!("left-{millis}"))).await;
        let connection = request.send().await;
        tokio::time::sleep(Duration::from_millis(millis)).await;
        drop(connection);
        let next = role(&format!("stayed-{millis}"));
        acknowledged.push(admin.ask_with(CREATE, next).await.id());
    }
    // What is stored, and not what that node has cached or has yet to finish.
    drop(node);
    let node = Node::start(&database, &[]);
    let stored = assert_whole(&Actor::new(&node.url, &secret), &acknowledged).await;
    assert!(stored.len() > acknowledged.len(), "no write had begun");
}
