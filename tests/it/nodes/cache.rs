//! The cache saves statements, drops only what a write touched, and keeps to its size.

use serde_json::json;

use super::{Metrics, import, populate, switch_role};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node};

/// The statements and the cache misses that reading a role takes.
async fn cost(reader: &Actor, metrics: &Metrics, role: &str) -> [u64; 2] {
    let totals = async || {
        let statements = metrics.get("sql_statements_total").await;
        [statements, metrics.get("cache_misses_total").await]
    };
    let before = totals().await;
    let read = format!(
        r#"{{ role(id: "{role}") {{ id users {{ id }} devices {{ id }} permissions {{ id }} }} }}"#
    );
    assert_eq!(reader.ask(&read).await.id(), role);
    let after = totals().await;
    [after[0] - before[0], after[1] - before[1]]
}

#[tokio::test]
async fn a_warm_read_is_one_statement_and_a_write_drops_only_what_it_touched() {
    let database = Database::new().await;
    let secret = populate(&database);
    let other = Node::start(&database, &[]);
    let (node, metrics) = Metrics::start(&database, &[]);
    let [writer, reader] = [&other, &node].map(|it| Actor::new(&it.url, &secret));
    for role in ["a", "b"] {
        writer.create_role(LAB, switch_role(role)).await.data();
        assert!(cost(&reader, &metrics, role).await[1] > 0);
        assert_eq!(cost(&reader, &metrics, role).await, [1, 0]);
    }

    writer.update_role("a", json!({"name": "A"})).await.data();
    // The second statement reads what the write touched.
    assert_eq!(cost(&reader, &metrics, "b").await, [2, 0]);
    assert_eq!(cost(&reader, &metrics, "a").await[1], 4);

    let rename = format!(
        r#"mutation {{ updateUser(id: "{LAB_OPERATOR}", input: {{firstName: "Lee"}}) {{ id }} }}"#
    );
    writer.ask(&rename).await.data();
    assert_eq!(cost(&reader, &metrics, "b").await, [3, 1]);
}

#[tokio::test]
async fn a_node_knows_the_lists_of_a_role_that_it_updated() {
    let database = Database::new().await;
    let secret = populate(&database);
    let (node, metrics) = Metrics::start(&database, &[]);
    let admin = Actor::new(&node.url, &secret);
    admin.create_role(LAB, switch_role("r")).await.data();
    cost(&admin, &metrics, "r").await;

    admin.create_role(LAB, switch_role("other")).await.data();
    let devices = json!([{"id": LAB_SERVER}]);
    admin
        .update_role("r", json!({"devices": devices}))
        .await
        .data();
    // Only the role's row is read again.
    assert_eq!(cost(&admin, &metrics, "r").await, [2, 1]);
    let lists = admin
        .ask(r#"{ role(id: "r") { users { id } devices { id } } }"#)
        .await;
    assert_eq!(
        lists.value(),
        json!({"users": [{"id": LAB_OPERATOR}], "devices": devices})
    );
}

#[tokio::test]
async fn the_cache_keeps_to_its_size_and_zero_turns_it_off() {
    let database = Database::new().await;
    let secret = populate(&database);
    // Their ids alone are more than a MiB.
    let ids: Vec<_> = (0..12_000).map(|n| format!("{n:0100}")).collect();
    let known = ids.iter().step_by(100);
    let devices = Vec::from_iter(known.map(|id| json!({"id": id, "clientUniqueId": LAB})));
    import(&database, json!({"devices": devices}));

    for (megabytes, expected) in [("1", 1 << 18..=1 << 20), ("0", 0..=0)] {
        let (node, metrics) = Metrics::start(&database, &["--cache-mb", megabytes]);
        let admin = Actor::new(&node.url, &secret);
        for batch in ids.chunks(1_000) {
            let check =
                |id| json!({"action": "devices:view", "resource": {"kind": "DEVICE", "id": id}});
            let checks = json!({"checks": Vec::from_iter(batch.iter().map(check))});
            let query = "query($checks: [AccessCheckInput!]!) { checkAccessMany(checks: $checks) { allowed } }";
            let answers = Vec::from_iter((0..1_000).map(|n| json!({"allowed": n % 100 == 0})));
            assert_eq!(admin.ask_with(query, checks).await.value(), json!(answers));
            let bytes = metrics.get("cache_bytes").await;
            assert!(expected.contains(&bytes), "{bytes} in {megabytes} MiB");
        }
    }
}
