//! SCIM: what real directories send, the rest of the protocol, and its keys.

mod contacts;
mod entra;
mod keys;
mod large_groups;
mod leavers;
mod lists;
mod okta;
mod retries;
mod writes;

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::sample::{LAB, LAB_DESKTOP};
use crate::support::{Actor, Answer, App, Node};

const USER: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
const GROUP: &str = "urn:ietf:params:scim:schemas:core:2.0:Group";

/// A directory with a provisioning key for one tenant.
pub struct Provider {
    pub actor: Actor,
    pub tenant: String,
    pub key_id: String,
}

impl Provider {
    pub async fn issued_by(admin: &Actor, tenant: &str) -> Self {
        let mutation = "mutation($tenant: ID!) { issueProvisioningKey(tenantId: $tenant) { secret key { id } } }";
        let issued = admin
            .ask_with(mutation, json!({"tenant": tenant}))
            .await
            .value();
        Self {
            actor: Actor::new(&admin.url, issued["secret"].as_str().unwrap()),
            tenant: tenant.to_owned(),
            key_id: issued["key"]["id"].as_str().unwrap().to_owned(),
        }
    }

    /// With the same key, at another server.
    fn at(&self, node: &Node) -> Self {
        Self {
            actor: Actor::new(&node.url, &self.actor.secret),
            tenant: self.tenant.clone(),
            key_id: self.key_id.clone(),
        }
    }

    /// `request` reads `METHOD /path`. An answer without a body has a null one.
    pub async fn send(&self, request: &str, body: Value) -> Answer {
        let (method, path) = request.split_once(' ').unwrap();
        let path = format!("/scim/v2/{}{path}", self.tenant);
        let mut request = self
            .actor
            .request(Method::from_bytes(method.as_bytes()).unwrap(), &path);
        if !body.is_null() {
            request = request
                .header("content-type", "application/scim+json; charset=utf-8")
                .body(body.to_string());
        }
        let response = request.send().await.unwrap();
        let status = response.status().as_u16();
        if status == 204 {
            return Answer {
                status,
                body: Value::Null,
            };
        }
        assert_eq!(response.headers()["content-type"], "application/scim+json");
        let location = response.headers().get("location").cloned();
        let body: Value = response.json().await.unwrap();
        if status == 201 {
            assert_eq!(
                body["meta"]["location"],
                location.unwrap().to_str().unwrap()
            );
        }
        Answer { status, body }
    }

    pub async fn expect(&self, status: u16, request: &str, body: Value) -> Value {
        let answer = self.send(request, body).await;
        assert_eq!(answer.status, status, "{request}: {}", answer.body);
        answer.body
    }

    pub async fn get(&self, path: &str) -> Value {
        self.expect(200, &format!("GET {path}"), Value::Null).await
    }

    /// Returns the new resource's path.
    pub async fn create(&self, endpoint: &str, body: Value) -> String {
        let created = self.expect(201, &format!("POST /{endpoint}"), body).await;
        format!("/{endpoint}/{}", created["id"].as_str().unwrap())
    }

    /// Returns the resource as it then is.
    pub async fn patch(&self, path: &str, operations: Value) -> Value {
        let body = patch_of(operations);
        let is_group = path.starts_with("/Groups");
        let answer = self
            .expect(
                if is_group { 204 } else { 200 },
                &format!("PATCH {path}"),
                body,
            )
            .await;
        let stored = self.get(path).await;
        assert!(is_group || answer == stored, "{answer} {stored}");
        stored
    }

    async fn members_of(&self, group: &str) -> Vec<String> {
        texts(&self.get(group).await["members"], "value")
    }

    /// The ids that a filter finds.
    async fn find(&self, endpoint: &str, filter: &str) -> Vec<String> {
        let list = self
            .get(&format!("/{endpoint}?{}", query("filter", filter)))
            .await;
        let ids = texts(&list["Resources"], "id");
        assert_eq!(list["totalResults"], ids.len(), "{filter}");
        ids
    }
}

async fn lab() -> (App, Provider) {
    let app = App::sample().await;
    let provider = Provider::issued_by(&app.admin().await, LAB).await;
    (app, provider)
}

fn patch_of(operations: Value) -> Value {
    json!({"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": operations})
}

fn members(ids: &[&str]) -> Value {
    ids.iter().map(|id| json!({"value": id})).collect()
}

fn query(name: &str, value: &str) -> String {
    let url = reqwest::Url::parse_with_params("http://localhost", [(name, value)]).unwrap();
    url.query().unwrap().to_owned()
}

pub fn id_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

fn texts(list: &Value, field: &str) -> Vec<String> {
    let text = |it: &Value| it[field].as_str().unwrap().to_owned();
    list.as_array().unwrap().iter().map(text).collect()
}

/// Gives a group a role that may view the lab's devices.
pub async fn give_role(admin: &Actor, group: &str) {
    let role = json!({"name": "Viewers", "allDevices": true, "userGroups": [{"uniqueId": id_of(group)}], "permissions": [{"id": 6}]});
    admin.create_role(LAB, role).await.id();
}

async fn may_view(admin: &Actor, user: &str) -> bool {
    let check = r#"query($user: ID, $device: ID!) {
        checkAccess(userId: $user, action: "devices:view", resource: {kind: DEVICE, id: $device}) { allowed } }"#;
    let answer = admin
        .ask_with(check, json!({"user": id_of(user), "device": LAB_DESKTOP}))
        .await;
    answer.value()["allowed"] == true
}
