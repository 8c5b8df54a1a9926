//! Several real processes on one database, and what an operator sees of them.

mod backup;
mod cache;
mod cached_rows;
mod joined_statements;
mod kept_answers;
mod monitoring;
mod rounds;
mod shared_reads;
mod together;
mod traces;

use std::io::BufRead;

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::sample::{self, *};
use crate::support::{Actor, Database, Node};

/// Loads the sample partner, and returns its administrator's secret.
pub fn populate(database: &Database) -> String {
    database.run(&["import", sample::PATH]).ok();
    database.key_for(ADMIN)
}

/// Imports these sections into the sample partner, from the command line.
pub fn import(database: &Database, mut sections: Value) {
    sections["partner"] = json!({"id": PARTNER});
    std::fs::write(database.folder().join("in.json"), sections.to_string()).unwrap();
    database.run(&["import", "in.json"]).ok();
}

/// The administrator, on each of two nodes.
struct Pair {
    here: Actor,
    there: Actor,
    _nodes: [Node; 2],
    database: Database,
}

impl Pair {
    async fn start() -> Self {
        Self::with(&[]).await
    }

    async fn with(flags: &[&str]) -> Self {
        let database = Database::new().await;
        let secret = populate(&database);
        let nodes = [(); 2].map(|()| Node::start(&database, flags));
        Self {
            here: Actor::new(&nodes[0].url, &secret),
            there: Actor::new(&nodes[1].url, &secret),
            _nodes: nodes,
            database,
        }
    }
}

/// Lets the lab's operator view its switch.
pub fn switch_role(id: &str) -> Value {
    json!({
        "uniqueId": id, "name": id, "permissions": [{"id": 6}],
        "users": [{"id": LAB_OPERATOR}], "devices": [{"id": LAB_SWITCH}],
    })
}

/// Asks whether the lab's operator may view a device.
pub fn check(device: &str) -> String {
    format!(
        r#"{{ checkAccess(userId: "{LAB_OPERATOR}", action: "devices:view",
            resource: {{kind: DEVICE, id: "{device}"}}) {{ allowed }} }}"#
    )
}

pub async fn allowed(asker: &Actor, device: &str) -> bool {
    let decision = asker.ask(&check(device)).await.value();
    decision["allowed"].as_bool().unwrap()
}

/// A node's metrics listener.
struct Metrics(Actor);

impl Metrics {
    fn start(database: &Database, flags: &[&str]) -> (Node, Self) {
        let flags = [flags, &["--metrics-listen", "127.0.0.1:0"]].concat();
        let mut node = Node::start(database, &flags);
        let line = (&mut node.stdout).lines().next().unwrap().unwrap();
        let url = line.rsplit(' ').next().unwrap();
        (node, Self(Actor::new(url.trim_end_matches("/metrics"), "")))
    }

    async fn text(&self) -> String {
        let response = self.0.request(Method::GET, "/metrics").send().await;
        response.unwrap().text().await.unwrap()
    }

    async fn get(&self, series: &str) -> u64 {
        let (text, start) = (self.text().await, format!("rolegraph_{series} "));
        let value = text.lines().find_map(|line| line.strip_prefix(&start));
        let value = value.unwrap_or_else(|| panic!("no {series} in {text}"));
        value.parse().unwrap()
    }
}
