//! The GraphQL endpoint: its protocols, semantics and limits, federation, and OIDC sign-in.

mod execution;
mod federation;
mod http;
mod items;
mod limits;
mod load;
mod oidc;
mod stalls;
mod stock_types;
mod subscriptions;

use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};

use crate::support::Actor;
use crate::support::sample::*;

const VIEWER: &str = "{ viewer { id } }";

fn post(actor: &Actor, body: Value) -> RequestBuilder {
    actor.request(Method::POST, "/graphql").json(&body)
}

fn repeat(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(" ")
}

/// The sample, with 100 lab roles that all name the same user and one of everything else.
fn crowded() -> Value {
    let mut directory = directory();
    let roles = (0..100).map(|n| {
        json!({"uniqueId": format!("r{n}"), "tenantId": LAB, "name": format!("r{n}"),
            "users": [{"id": LAB_OPERATOR}], "userGroups": [{"id": LAB_STAFF}],
            "devices": [{"id": LAB_DESKTOP}], "deviceGroups": [{"id": LAB_WINDOWS}],
            "credentialSets": [{"id": LAB_SSH}], "permissions": [{"id": 6}]})
    });
    directory["roles"].as_array_mut().unwrap().extend(roles);
    directory
}
