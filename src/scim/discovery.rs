//! The routes that tell a client what is supported. They declare only what is kept.

use serde_json::{Value, json};

use super::failure::Outcome;
use super::resource::{Base, GROUP_SCHEMA, USER_SCHEMA, list_response};
use crate::model::{Error, limits};

const CORE: &str = "urn:ietf:params:scim:schemas:core:2.0";

pub fn describe(base: &Base, endpoint: &str, id: &str) -> Outcome<Value> {
    let (resource_type, mut all) = match endpoint {
        "ResourceTypes" => ("ResourceType", resource_types()),
        "Schemas" => ("Schema", vec![user_schema(), group_schema()]),
        _ => ("ServiceProviderConfig", vec![configuration()]),
    };
    for resource in &mut all {
        let path = Vec::from_iter([endpoint].into_iter().chain(resource["id"].as_str()));
        let location = base.locate(&path);
        resource["schemas"] = json!([format!("{CORE}:{resource_type}")]);
        resource["meta"] = json!({"resourceType": resource_type, "location": location});
    }
    if id.is_empty() && endpoint != resource_type {
        return Ok(list_response(all.len() as u64, 1, all));
    }
    let found = all
        .into_iter()
        .find(|it| it["id"].as_str().unwrap_or_default() == id);
    Ok(found.ok_or_else(|| Error::NotFound(format!("there is no such {resource_type}")))?)
}

fn configuration() -> Value {
    json!({
        "patch": {"supported": true},
        "filter": {"supported": true, "maxResults": limits::PAGE_SIZE},
        "bulk": {"supported": false, "maxOperations": 0, "maxPayloadSize": 0},
        "changePassword": {"supported": false},
        "sort": {"supported": false},
        "etag": {"supported": false},
        "authenticationSchemes": [{
            "type": "oauthbearertoken",
            "name": "Provisioning key",
            "description": "The secret of a provisioning key for this tenant, as a bearer token",
        }],
    })
}

fn resource_types() -> Vec<Value> {
    let of = |name: &str, schema| json!({"id": name, "name": name, "endpoint": format!("/{name}s"), "schema": schema});
    vec![of("User", USER_SCHEMA), of("Group", GROUP_SCHEMA)]
}

fn user_schema() -> Value {
    let one_for_work = |name, description| {
        let kind = attribute(
            "type",
            "Work, except for a mobile number.",
            json!({"canonicalValues": ["work"]}),
        );
        let primary = attribute(
            "primary",
            "Always true.",
            json!({"type": "boolean", "canonicalValues": ["true"]}),
        );
        let parts = [attribute("value", description, json!({})), kind, primary];
        let only_one =
            "Only one is kept: the primary one, or else the one for work, or else the mobile one.";
        attribute(
            name,
            only_one,
            json!({"type": "complex", "multiValued": true, "subAttributes": parts}),
        )
    };
    let name_parts = [
        attribute("givenName", "Given name.", json!({})),
        attribute("familyName", "Family name.", json!({})),
    ];
    let attributes = [
        attribute(
            "userName",
            "The login name, unique in the partner.",
            json!({"required": true, "uniqueness": "server"}),
        ),
        attribute(
            "name",
            "The person's name.",
            json!({"type": "complex", "subAttributes": name_parts}),
        ),
        one_for_work("emails", "The e-mail address."),
        one_for_work("phoneNumbers", "The telephone number."),
        attribute(
            "active",
            "An inactive user holds nothing and cannot sign in.",
            json!({"type": "boolean"}),
        ),
    ];
    json!({"id": USER_SCHEMA, "name": "User", "description": "A person who can hold roles.", "attributes": attributes})
}

fn group_schema() -> Value {
    let member = [
        attribute(
            "value",
            "The user's id.",
            json!({"caseExact": true, "mutability": "immutable"}),
        ),
        attribute(
            "$ref",
            "The user's address.",
            json!({"type": "reference", "referenceTypes": ["User"], "caseExact": true, "mutability": "immutable"}),
        ),
    ];
    let attributes = [
        attribute(
            "displayName",
            "The group's name. It need not be unique.",
            json!({"required": true}),
        ),
        attribute(
            "members",
            "Users of this tenant. Groups do not nest: a member that is a group is skipped.",
            json!({"type": "complex", "multiValued": true, "subAttributes": member}),
        ),
    ];
    json!({"id": GROUP_SCHEMA, "name": "Group", "description": "Users who hold roles together.", "attributes": attributes})
}

/// A single, optional text that can be written, but for what `otherwise` says.
fn attribute(name: &str, description: &str, otherwise: Value) -> Value {
    let mut attribute = json!({
        "name": name, "description": description, "type": "string", "multiValued": false, "required": false,
        "caseExact": false, "mutability": "readWrite", "returned": "default", "uniqueness": "none",
    });
    if let (Value::Object(fields), Value::Object(otherwise)) = (&mut attribute, otherwise) {
        fields.extend(otherwise);
    }
    attribute
}
