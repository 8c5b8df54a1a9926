//! What an admin front end needs: connections, order, search, the ways back, versions and `node`.

mod batches;
mod connections;
mod long_lists;
mod node;
mod order;
mod search;
mod versions;

use serde_json::{Value, json};

use crate::support::{Actor, App};

const PARTNER: &str = "msp";

/// A partner with a full administrator `root`, and these sections added.
async fn app_with(sections: Value) -> (App, Actor) {
    let app = App::empty().await;
    app.import(&directory(PARTNER, sections)).await.unwrap();
    let root = app.actor_of(PARTNER, "root").await;
    (app, root)
}

fn directory(partner: &str, sections: Value) -> Value {
    let mut directory = json!({
        "partner": {"id": partner, "name": "Provider"},
        "users": [{"id": "root", "tenantId": partner, "loginName": "root"}],
        "permissionSets": [{"id": 1000000, "tenantId": partner, "name": "root", "actions": ["*"]}],
        "roles": [{
            "uniqueId": "root", "tenantId": partner, "name": "root",
            "allClients": true, "allDevices": true, "allCredentials": true,
            "users": [{"id": "root"}], "permissions": [{"id": 1000000}],
        }],
    });
    for (name, records) in sections.as_object().unwrap() {
        let mut all = directory[name].as_array().cloned().unwrap_or_default();
        all.extend(records.as_array().unwrap().iter().cloned());
        directory[name] = all.into();
    }
    directory
}

/// Single quotes stand for double ones.
async fn ask(actor: &Actor, document: &str) -> Value {
    actor.ask(&document.replace('\'', "\"")).await.value()
}

/// The `id` of each item, as text.
fn ids(items: &Value) -> Vec<String> {
    let id = |it: &Value| {
        it["id"]
            .as_str()
            .map_or(it["id"].to_string(), str::to_owned)
    };
    items.as_array().unwrap().iter().map(id).collect()
}
