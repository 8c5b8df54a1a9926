//! Clients that create roles while something goes wrong, and the check of what is left afterwards.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use reqwest::Method;
use serde_json::{Value, json};
use tokio::task::JoinSet;

use super::eventually;
use crate::support::Actor;
use crate::support::sample::*;

pub const CREATE: &str = "mutation($tenant: ID!, $input: CreateRoleInput!) {
    createRole(tenantId: $tenant, input: $input) { id }
}";

/// The variables of [`CREATE`], for a role with rows in many tables.
pub fn role(id: &str) -> Value {
    let mut input = lists();
    (input["uniqueId"], input["name"]) = (id.into(), id.into());
    json!({"tenant": LAB, "input": input})
}

fn lists() -> Value {
    json!({
        "users": [{"id": LAB_ADMIN}], "userGroups": [{"uniqueId": LAB_STAFF}],
        "devices": [{"id": LAB_SERVER}, {"id": LAB_DESKTOP}], "deviceGroups": [{"id": LAB_WINDOWS}],
        "credentialSets": [{"uniqueId": LAB_SSH}], "permissions": [{"id": 6}],
    })
}

pub struct Writers {
    shared: Arc<Shared>,
    tasks: JoinSet<()>,
}

#[derive(Default)]
struct Shared {
    acknowledged: Mutex<Vec<String>>,
    stopped: AtomicBool,
}

impl Writers {
    pub fn start(admin: &Actor, prefix: &str) -> Self {
        let shared = Arc::new(Shared::default());
        let writer = |n| write(admin.clone(), format!("{prefix}-{n}"), shared.clone());
        let tasks = (0..3).map(writer).collect();
        Self { shared, tasks }
    }

    pub fn acknowledged(&self) -> Vec<String> {
        self.shared.acknowledged.lock().unwrap().clone()
    }

    /// Returns once this many more roles have been acknowledged.
    pub async fn wait_for(&self, more: usize) {
        let wanted = self.acknowledged().len() + more;
        let reached = async || self.acknowledged().len() >= wanted;
        eventually("writes were acknowledged", reached).await;
    }

    pub async fn stop(mut self) -> Vec<String> {
        self.shared.stopped.store(true, SeqCst);
        std::mem::take(&mut self.tasks).join_all().await;
        self.acknowledged()
    }
}

/// A write may go unanswered or be `UNAVAILABLE`, and nothing else may go wrong with it.
async fn write(admin: Actor, prefix: String, shared: Arc<Shared>) {
    for n in (0..2_000).take_while(|_| !shared.stopped.load(SeqCst)) {
        let id = format!("{prefix}-{n}");
        let body = json!({"query": CREATE, "variables": role(&id)});
        let request = admin.request(Method::POST, "/graphql").json(&body);
        match async { request.send().await?.json::<Value>().await }.await {
            Ok(answer) if answer.get("errors").is_none() => {
                shared.acknowledged.lock().unwrap().push(id);
                continue;
            }
            Ok(answer) => {
                let code = &answer["errors"][0]["extensions"]["code"];
                assert_eq!(code, "UNAVAILABLE", "{answer}");
            }
            Err(_) => {}
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

/// Every acknowledged role is there. Each one that is there is whole and has one audit event, and
/// no event is without its role. Returns their ids.
pub async fn assert_whole(admin: &Actor, acknowledged: &[String]) -> BTreeSet<String> {
    let fields = "id users { id } userGroups { uniqueId } devices { id } deviceGroups { id }
        credentialSets { uniqueId } permissions { id }";
    let mut stored = BTreeSet::new();
    for mut role in all(admin, &format!(r#"roles(tenantId: "{LAB}""#), fields).await {
        let id = role.as_object_mut().unwrap().remove("id").unwrap();
        assert_eq!(role, lists(), "{id}");
        stored.insert(id.as_str().unwrap().to_owned());
    }
    let lost = Vec::from_iter(acknowledged.iter().filter(|id| !stored.contains(*id)));
    assert!(lost.is_empty(), "lost: {lost:?}");

    let events = format!(r#"auditEvents(filter: {{tenantId: "{LAB}", objectKind: ROLE}}"#);
    let events = all(admin, &events, "objectId").await;
    let mut audited = Vec::from_iter(events.iter().map(|it| it["objectId"].as_str().unwrap()));
    audited.sort();
    assert_eq!(audited, Vec::from_iter(&stored));
    stored
}

/// The nodes of every page. `list` ends inside its arguments.
async fn all(admin: &Actor, list: &str, fields: &str) -> Vec<Value> {
    let (mut nodes, mut after) = (Vec::new(), Value::Null);
    loop {
        let query = format!(
            "{{ {list}, after: {after}) {{ nodes {{ {fields} }} pageInfo {{ hasNextPage endCursor }} }} }}"
        );
        let page = admin.ask(&query).await.value();
        nodes.extend_from_slice(page["nodes"].as_array().unwrap());
        if page["pageInfo"]["hasNextPage"] == false {
            return nodes;
        }
        after = page["pageInfo"]["endCursor"].clone();
    }
}
