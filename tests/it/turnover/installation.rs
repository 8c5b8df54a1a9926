//! A real server with the groups and roles of two clients, and its administrator.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::company::{Group, ON_CALL, TEAMS, TENANTS};
use crate::support::sample::PARTNER;
use crate::support::{Actor, Database, Node, Run, rolegraph};

const ADMIN: &str = "admin";

pub struct Installation {
    pub admin: Actor,
    _server: Node,
    database: Database,
}

impl Installation {
    pub async fn start() -> Self {
        let database = Database::new().await;
        import(&database, "setup.json", &setup().to_string(), &[]).ok();
        let server = Node::of(
            rolegraph(&database)
                .args(["serve", "--listen", "127.0.0.1:0"])
                // Each skipped member is a warning.
                .env("ROLEGRAPH_LOG", "error"),
        );
        Self {
            admin: Actor::new(&server.url, &database.key_for(ADMIN)),
            _server: server,
            database,
        }
    }

    pub fn import(&self, name: &str, text: &str, flags: &[&str]) -> Run {
        import(&self.database, name, text, flags)
    }

    /// Makes one mutation as the administrator.
    pub async fn by_hand(&self, call: &str) -> Value {
        self.admin
            .ask(&format!("mutation {{ {call} }}"))
            .await
            .value()
    }

    /// The id of every user but the administrator, by login.
    pub async fn accounts(&self) -> BTreeMap<String, String> {
        let query = "{ users(first: 1000) { nodes { id loginName } } }";
        let users = self.admin.ask(query).await.value();
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let users = users["nodes"].as_array().unwrap().iter();
        users
            .filter(|it| it["id"] != ADMIN)
            .map(|it| (text(&it["loginName"]), text(&it["id"])))
            .collect()
    }
}

fn import(database: &Database, name: &str, text: &str, flags: &[&str]) -> Run {
    std::fs::write(database.folder().join(name), text).unwrap();
    database.run(&[&["import", name], flags].concat())
}

fn setup() -> Value {
    let mut sets =
        vec![json!({"id": 1, "tenantId": PARTNER, "name": "Everything", "actions": ["*"]})];
    let mut roles = vec![json!({
        "uniqueId": "admins", "tenantId": PARTNER, "name": "Administrators", "users": [{"id": ADMIN}],
        "allClients": true, "allDevices": true, "allCredentials": true, "permissions": [{"id": 1}],
    })];
    for (work, set) in TEAMS.into_iter().chain([ON_CALL]).zip(2..) {
        let groups = Group::all().filter(|it| it.team == work);
        sets.push(json!({
            "id": set, "tenantId": PARTNER, "name": work, "scope": "CLIENT", "actions": [format!("{work}:work")],
        }));
        roles.push(json!({
            "uniqueId": work, "tenantId": PARTNER, "name": work, "scope": "CLIENT", "allClients": true,
            "userGroups": Value::from_iter(groups.map(|it| json!({"uniqueId": it.id()}))),
            "permissions": [{"id": set}],
        }));
    }
    let group = |it: Group| json!({"uniqueId": it.id(), "tenantId": it.tenant, "name": it.team});
    json!({
        "partner": {"id": PARTNER, "name": "Provider"},
        "clients": TENANTS.map(|id| json!({"uniqueId": id, "name": id})),
        "users": [{"id": ADMIN, "tenantId": PARTNER, "loginName": ADMIN}],
        "userGroups": Value::from_iter(Group::all().map(group)),
        "permissionSets": sets,
        "roles": roles,
    })
}
