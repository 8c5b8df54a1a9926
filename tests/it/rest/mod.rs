//! OpsRamp's role API, as a script sees it.

mod description;
mod errors;
mod lists;
mod roles;
mod round_trip;
mod stated_names;
pub mod tokens;
mod unknown_fields;

use serde_json::{Value, json};

use crate::support::{Actor, Answer};

/// `request` reads `GET /client_8/roles/search`. A null `body` is not sent.
pub async fn send(actor: &Actor, request: &str, body: Value) -> Answer {
    let (method, path) = request.split_once(' ').unwrap();
    let mut request = actor.request(method.parse().unwrap(), &format!("/api/v2/tenants{path}"));
    if !body.is_null() {
        request = request.json(&body);
    }
    let response = request.send().await.unwrap();
    let status = response.status().as_u16();
    let body = match response.text().await.unwrap().as_str() {
        "" => Value::Null,
        text => serde_json::from_str(text).unwrap(),
    };
    Answer { status, body }
}

async fn get(actor: &Actor, path: &str) -> Answer {
    send(actor, &format!("GET {path}"), Value::Null).await
}

async fn post(actor: &Actor, path: &str, body: Value) -> Answer {
    send(actor, &format!("POST {path}"), body).await
}

/// The new role's path, and the role.
async fn create(actor: &Actor, tenant: &str, role: Value) -> (String, Value) {
    let role = ok(post(actor, &format!("/{tenant}/roles"), role).await);
    let id = role["uniqueId"].as_str().unwrap();
    (format!("/{tenant}/roles/{id}"), role)
}

#[track_caller]
fn ok(answer: Answer) -> Value {
    assert_eq!(answer.status, 200, "{:#}", answer.body);
    answer.body
}

/// As `422 BAD_USER_INPUT users.1.id UNKNOWN_REFERENCE`.
#[track_caller]
fn refusal(answer: Answer) -> String {
    let Answer { status, body } = answer;
    assert!(body["message"].is_string(), "{status} {body:#}");
    let body = json!({"errors": [{"extensions": body}]});
    let answer = Answer { status, body };
    let violations = answer.violations().join(", ");
    format!("{status} {} {}", answer.code(), violations.trim())
        .trim()
        .to_owned()
}

/// `value`, with the fields of `changes` in place of its own.
fn with(value: &Value, changes: Value) -> Value {
    let mut fields = value.as_object().unwrap().clone();
    fields.extend(changes.as_object().unwrap().clone());
    fields.into()
}
