use futures_util::future::join_all;

use super::status_of;
use super::writers::{CREATE, assert_whole, role};
use crate::nodes::populate;
use crate::support::sample::ADMIN;
use crate::support::{Actor, Database, Node};

#[tokio::test]
async fn a_full_server_turns_requests_away_and_finishes_those_it_took() {
    let database = Database::new().await;
    let secrets = [populate(&database), database.key_for(ADMIN)];
    let node = Node::start(&database, &["--max-requests", "8"]);
    let keys = secrets.map(|secret| Actor::new(&node.url, &secret));
    let mut taken = Vec::new();
    for n in 0..8 {
        taken.push(keys[n % 2].hold(CREATE, role(&format!("taken-{n}"))).await);
    }

    // No place comes free meanwhile, so a request that queued would not be answered.
    let surplus = (0..100).map(|n| keys[0].ask_with(CREATE, role(&format!("shed-{n}"))));
    for answer in join_all(surplus).await {
        assert_eq!(answer.status, 429, "{answer:?}");
    }
    assert_eq!(status_of(&keys[0], "/readyz").await, 200);

    let answers = join_all(taken.into_iter().map(|request| request.finish())).await;
    let acknowledged: Vec<_> = answers.iter().map(|answer| answer.id()).collect();
    assert_eq!(assert_whole(&keys[0], &acknowledged).await.len(), 8);
}
