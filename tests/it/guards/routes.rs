//! The REST rows of `table.txt`, which read `METHOD /tenant/path`, then any body.

use serde_json::{Value, json};

use super::world::World;
use crate::rest::send;
use crate::support::{Actor, Answer};

pub fn is_route(call: &str) -> bool {
    call.starts_with(|it: char| it.is_ascii_uppercase())
}

/// The answer in GraphQL's form, so that both APIs' cells are read alike.
pub async fn call(world: &World, actor: &Actor, call: &str) -> Answer {
    let call = call.replace("$partner", &world.partner).replace('\'', "\"");
    let (request, body) = call.split_at(call.find('{').unwrap_or(call.len()));
    let body = match body {
        "" => Value::Null,
        text => serde_json::from_str(text).unwrap(),
    };
    let Answer { status, body } = send(actor, request.trim(), body).await;
    let body = match status {
        200 if body == json!([]) || body["totalResults"] == 0 => json!({"data": {"route": null}}),
        200 => json!({"data": {"route": {"body": body}}}),
        _ => json!({"errors": [{"extensions": body}]}),
    };
    Answer { status, body }
}

/// Each route under a tenant in the OpenAPI description, with its parameters.
pub fn described() -> Vec<String> {
    let description: Value =
        serde_json::from_str(include_str!("../../../docs/openapi.json")).unwrap();
    let mut routes = Vec::new();
    for (path, methods) in description["paths"].as_object().unwrap() {
        // A key needs no permission to get a token.
        if !path.ends_with("/oauth/token") {
            let path = path.strip_prefix("/api/v2/tenants").unwrap();
            let methods = methods.as_object().unwrap().keys();
            routes.extend(methods.map(|method| format!("{} {path}", method.to_uppercase())));
        }
    }
    routes
}

/// The route that a row calls. A fixed path wins over one with an id.
pub fn route_of<'a>(call: &str, routes: &'a [String]) -> Option<&'a String> {
    let (method, rest) = call.split_once(" /")?;
    let (_tenant, path) = rest.split([' ', '?']).next()?.split_once('/')?;
    let find = |path: &str| {
        routes
            .iter()
            .find(|it| **it == format!("{method} /{{tenantId}}/{path}"))
    };
    find(path).or_else(|| find(&format!("{}/{{id}}", path.rsplit_once('/')?.0)))
}
