//! Requests that run at the same time share statements and connections, and nothing else.

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::{Metrics, check, import, populate, switch_role};
use crate::support::sample::*;
use crate::support::{Actor, Database, Node, citus_workers};

const NO_CACHE: [&str; 2] = ["--cache-mb", "0"];

async fn read(asker: &Actor, role: &str) -> Value {
    let query = "query($id: ID!) { role(id: $id) { name devices { id } } }";
    asker.ask_with(query, json!({"id": role})).await.value()
}

fn role(id: &str, name: &str, devices: &Value) -> Value {
    json!({"uniqueId": id, "tenantId": LAB, "name": name, "devices": devices})
}

#[tokio::test]
async fn each_gets_its_own_answer_from_fewer_statements() {
    let database = Database::new().await;
    let secret = populate(&database);
    let [switch, server] = [LAB_SWITCH, LAB_SERVER].map(|id| json!([{"id": id}]));
    import(
        &database,
        json!({"roles": [role("a", "A", &switch), role("b", "B", &server)]}),
    );
    // Another partner with the same ids.
    let mut twin = directory();
    twin["roles"]
        .as_array_mut()
        .unwrap()
        .push(role("a", "Twin", &server));
    let twin = twin.to_string().replace(PARTNER, "twin");
    std::fs::write(database.folder().join("twin.json"), twin).unwrap();
    database.run(&["import", "twin.json"]).ok();
    let issued = database.run(&[
        "key",
        "create",
        "--partner",
        "twin",
        "--user",
        ADMIN,
        "--json",
    ]);
    let issued: Value = serde_json::from_str(&issued.ok()).unwrap();

    let (node, metrics) = Metrics::start(&database, &NO_CACHE);
    let admin = Actor::new(&node.url, &secret);
    let twin_admin = Actor::new(&node.url, issued["secret"].as_str().unwrap());
    let operator = Actor::new(&node.url, &database.key_for(LAB_OPERATOR));
    let cases = [
        (&admin, "a", json!({"name": "A", "devices": switch})),
        (&admin, "b", json!({"name": "B", "devices": server})),
        (&admin, "c", json!(null)),
        (&twin_admin, "a", json!({"name": "Twin", "devices": server})),
        (&twin_admin, "b", json!(null)),
        (&operator, "a", json!(null)),
    ];
    let ask = async |(asker, role, expected): &(&Actor, &str, Value)| {
        assert_eq!(read(asker, role).await, *expected);
    };
    let statements = async || metrics.get("sql_statements_total").await;
    let start = statements().await;
    for case in &cases {
        ask(case).await;
    }
    let in_turn = statements().await - start;
    join_all(cases.iter().cycle().take(20 * cases.len()).map(ask)).await;
    let together = statements().await - start - in_turn;
    assert!(together < 20 * in_turn, "{together}, and {in_turn} in turn");
}

#[tokio::test]
async fn lists_too_long_to_share_a_statement_come_whole() {
    let database = Database::new().await;
    let secret = populate(&database);
    let ids: Vec<_> = (0..6_000).map(|n| format!("d{n:04}")).collect();
    let devices = Vec::from_iter(
        ids.iter()
            .map(|id| json!({"id": id, "clientUniqueId": LAB})),
    );
    let list = |length| Value::from_iter(ids[..length].iter().map(|id| json!({"id": id})));
    let lists = [("long", list(6_000)), ("short", list(1)), ("none", list(0))];
    let roles = lists.each_ref().map(|(id, devices)| role(id, id, devices));
    import(&database, json!({"devices": devices, "roles": roles}));

    let node = Node::start(&database, &NO_CACHE);
    let admin = Actor::new(&node.url, &secret);
    let reads = lists.iter().cycle().take(9).map(async |(id, devices)| {
        assert!(read(&admin, id).await["devices"] == *devices, "{id}");
    });
    join_all(reads).await;
}

#[tokio::test]
async fn snapshots_and_single_statements_share_one_connection() {
    let database = Database::new().await;
    let secret = populate(&database);
    let node = Node::start(
        &database,
        &["--cache-mb", "0", "--database-connections", "1"],
    );
    let admin = Actor::new(&node.url, &secret);
    admin.create_role(LAB, switch_role("r")).await.data();
    let list = format!(
        r#"{{ accessibleDevices(userId: "{LAB_OPERATOR}", action: "devices:view") {{ nodes {{ id }} }} }}"#
    );
    let cases = [
        (list, json!({"nodes": [{"id": LAB_SWITCH}]})),
        (check(LAB_SWITCH), json!({"allowed": true})),
    ];
    let clients = (0..4).map(async |first| {
        for (query, expected) in cases.iter().cycle().skip(first).take(20) {
            assert_eq!(admin.ask(query).await.value(), *expected);
        }
    });
    join_all(clients).await;
}

#[tokio::test]
async fn one_statement_reads_the_heads_of_many_partners_except_on_citus() {
    const ROUNDS: u64 = 10;
    let database = Database::new().await;
    let partners = Vec::from_iter((0..8).map(|n| format!("partner-{n}")));
    let secrets = Vec::from_iter(partners.iter().map(|partner| {
        let founded = database.run(&["init", "--partner", partner, "--json"]);
        let founded: Value = serde_json::from_str(&founded.ok()).unwrap();
        founded["secret"].as_str().unwrap().to_owned()
    }));
    let other = Node::start(&database, &NO_CACHE);
    let (node, metrics) = Metrics::start(&database, &[]);
    let readers = Vec::from_iter(secrets.iter().map(|it| Actor::new(&node.url, it)));
    let names = async || {
        let reads = readers.iter().map(|it| read(it, "r"));
        Vec::from_iter(join_all(reads).await.iter().map(|it| it["name"].clone()))
    };

    let mut expected = vec![json!(null); partners.len()];
    for (n, partner) in partners.iter().enumerate() {
        let role = json!({"uniqueId": "r", "name": partner, "allClients": true});
        let writer = Actor::new(&other.url, &secrets[n]);
        writer.create_role(partner, role).await.data();
        expected[n] = json!(partner);
        assert_eq!(names().await, expected);
    }
    let before = metrics.get("sql_statements_total").await;
    for _ in 0..ROUNDS {
        assert_eq!(names().await, expected);
    }
    let statements = metrics.get("sql_statements_total").await - before;
    let is_shared = statements < ROUNDS * partners.len() as u64;
    assert_eq!(is_shared, citus_workers().is_empty(), "{statements}");
}
