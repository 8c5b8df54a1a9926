use super::writers::{CREATE, Writers, assert_whole, role};
use super::{eventually, signal};
use crate::nodes::populate;
use crate::support::{Actor, Database, Node};

#[tokio::test]
async fn sigterm_finishes_the_requests_under_way_and_closes_websockets() {
    let database = Database::new().await;
    let secret = populate(&database);
    let mut node = Node::start(&database, &[]);
    let admin = Actor::new(&node.url, &secret);
    let mut socket = admin.socket().await;
    let writers = Writers::start(&admin, "w");
    writers.wait_for(5).await;
    let under_way = admin.hold(CREATE, role("last")).await;

    signal("TERM", node.process.id());
    assert_eq!(socket.receive().await["code"], 1001);
    drop(socket);
    let mut acknowledged = writers.stop().await;
    acknowledged.push(under_way.finish().await.id());
    let ended = async || node.process.try_wait().unwrap().is_some();
    eventually("the server ended", ended).await;
    assert!(node.process.wait().unwrap().success());

    let node = Node::start(&database, &[]);
    assert_whole(&Actor::new(&node.url, &secret), &acknowledged).await;
}
