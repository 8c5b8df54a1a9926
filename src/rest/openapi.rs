//! The OpenAPI description: schemas from the types that are sent, and paths from the route table.

use serde_json::{Value, json};
use utoipa::OpenApi;

use super::routes::{Operation, ROUTES, Route, TENANT_PATH, TOKEN_PATHS};
use super::stated_names::NAME_FIELDS;
use super::{bodies, filter, items, paging};
use crate::model::{Kind, Result, limits};

#[derive(OpenApi)]
#[openapi(components(schemas(
    items::Role,
    items::Client,
    items::User,
    items::UserGroup,
    items::Device,
    items::DeviceGroup,
    items::CredentialSet,
    items::PermissionSet,
    paging::Page,
    bodies::Token,
    bodies::Failure,
)))]
struct Schemas;

pub fn description() -> Result<Value> {
    let mut document = serde_json::to_value(Schemas::openapi())?;
    document["info"] = json!({
        "title": "Rolegraph REST API",
        "description": "Follows OpsRamp's role API. Rolegraph is independent of OpsRamp and HPE.",
        "version": "2",
    });
    document["security"] = json!([{"token": []}, {"key": []}]);
    let components = &mut document["components"];
    components["securitySchemes"] = json!({
        "token": {
            "type": "oauth2",
            "flows": {"clientCredentials": {"tokenUrl": TOKEN_PATHS[0], "scopes": {}}},
        },
        "key": {"type": "http", "scheme": "bearer"},
        "client": {"type": "http", "scheme": "basic"},
    });
    components["responses"]["Failure"] = json!({
        "description": "401 not signed in, 403 forbidden, 404 missing or hidden, 409 conflict, \
                        413 too large, 422 invalid, 429 busy, 503 database unavailable",
        "content": content(schema("Failure")),
    });
    add_roles_with_lists(&mut components["schemas"]);
    for (path, id) in TOKEN_PATHS
        .into_iter()
        .zip(["issueToken", "issueTenancyToken"])
    {
        document["paths"][path]["post"] = token_operation(id);
    }
    for route in &ROUTES {
        let path = format!("{TENANT_PATH}{}", route.path);
        document["paths"][path][route.method.to_lowercase()] = operation(route);
    }
    Ok(document)
}

fn add_roles_with_lists(schemas: &mut Value) {
    let (mut whole, mut input) = (schemas["Role"].clone(), schemas["Role"].clone());
    whole["description"] =
        "The answer to a write leaves the lists out if they cannot be read after it.".into();
    input["description"] = "A new role needs a name. In an update, what is omitted stays and a \
                            list replaces the stored one. Other fields are ignored, unless they \
                            would narrow access."
        .into();
    input["required"] = json!([]);
    for relation in Kind::Role.relations() {
        let target = relation.target();
        let id_type = if target == Kind::PermissionSet {
            "integer"
        } else {
            "string"
        };
        let mut shown = schema_of(target);
        let mut sent = json!({
            "type": "object",
            "required": [target.id_field()],
            "properties": {target.id_field(): {"type": id_type}},
        });
        for (_, field) in NAME_FIELDS.iter().filter(|(list, _)| *list == relation) {
            sent["properties"][field] = json!({
                "type": ["string", "null"],
                "description": "If it is sent, it must be that of the object with this id.",
            });
        }
        if relation.is_assignment() {
            let expiry = json!({
                "type": ["string", "null"],
                "description": "When the assignment ends. Omitted, it stays; null clears it.",
            });
            sent["properties"]["expiresAt"] = expiry.clone();
            shown = json!({"allOf": [shown, {"properties": {"expiresAt": expiry}}]});
        }
        whole["properties"][relation.field()] = list_of(shown);
        input["properties"][relation.field()] = json!({"type": ["array", "null"], "items": sent});
    }
    schemas["RoleWithLists"] = whole;
    schemas["RoleInput"] = input;
}

fn operation(route: &Route) -> Value {
    let role = || Some(schema("RoleWithLists"));
    let (id, summary, answer) = match route.operation {
        Operation::Search(kind) => {
            let results = json!({"properties": {"results": list_of(schema_of(kind))}});
            let page = json!({"allOf": [schema("Page"), results]});
            (
                format!("search{kind:?}s"),
                format!("A page of {}s", kind.noun()),
                Some(page),
            )
        }
        Operation::Minimal(kind) => (
            format!("list{kind:?}s"),
            format!("All {}s, unless pageNo or pageSize is sent", kind.noun()),
            Some(list_of(schema_of(kind))),
        ),
        Operation::Get(Kind::Role) => ("getRole".into(), "One role".into(), role()),
        Operation::Get(kind) => (
            format!("get{kind:?}"),
            format!("One {}", kind.noun()),
            Some(schema_of(kind)),
        ),
        Operation::CreateRole => ("createRole".into(), "Create a role".into(), role()),
        Operation::UpdateRole => ("updateRole".into(), "Update a role".into(), role()),
        Operation::DeleteRole => ("deleteRole".into(), "Delete a role".into(), None),
    };
    let mut operation = json!({
        "operationId": id,
        "summary": summary,
        "parameters": parameters(route),
        "responses": responses(answer),
    });
    if route.takes_body() {
        operation["requestBody"] =
            json!({"required": true, "content": content(schema("RoleInput"))});
    }
    operation
}

fn parameters(route: &Route) -> Vec<Value> {
    let in_path =
        |name| json!({"name": name, "in": "path", "required": true, "schema": {"type": "string"}});
    let in_query = |name, schema| json!({"name": name, "in": "query", "schema": schema});
    let mut parameters = vec![in_path("tenantId")];
    parameters.extend(route.path.contains("{id}").then(|| in_path("id")));
    if let Operation::Search(kind) | Operation::Minimal(kind) = route.operation {
        let keys = Vec::from_iter(filter::keys(kind).into_iter().map(|(key, _)| key)).join(", ");
        let filters = format!("key:value, several joined by +. The keys are {keys}.");
        let (usual, most) = (limits::DEFAULT_PAGE_SIZE, limits::PAGE_SIZE);
        let orders = ["id", paging::name_field(kind)];
        parameters.extend([
            in_query(
                "pageNo",
                json!({"type": "integer", "minimum": 1, "default": 1}),
            ),
            in_query(
                "pageSize",
                json!({"type": "integer", "minimum": 1, "maximum": most, "default": usual}),
            ),
            in_query(
                "sortName",
                json!({"type": "string", "enum": orders, "default": "id"}),
            ),
            in_query(
                "isDescendingOrder",
                json!({"type": "boolean", "default": true}),
            ),
            in_query(
                "queryString",
                json!({"type": "string", "description": filters}),
            ),
        ]);
    }
    parameters
}

fn token_operation(id: &str) -> Value {
    let form = json!({
        "type": "object",
        "required": ["grant_type"],
        "properties": {
            "grant_type": {"type": "string", "enum": ["client_credentials"]},
            "client_id": {"type": "string", "description": "The key's id."},
            "client_secret": {"type": "string", "description": "The key's secret."},
        },
    });
    json!({
        "operationId": id,
        "summary": "Trade a key for a token",
        "security": [{}, {"client": []}],
        "requestBody": {
            "required": true,
            "content": {"application/x-www-form-urlencoded": {"schema": form}},
        },
        "responses": responses(Some(schema("Token"))),
    })
}

fn responses(answer: Option<Value>) -> Value {
    let mut success = json!({"description": "Success"});
    if let Some(answer) = answer {
        success["content"] = content(answer);
    }
    json!({"200": success, "default": {"$ref": "#/components/responses/Failure"}})
}

fn content(schema: Value) -> Value {
    json!({"application/json": {"schema": schema}})
}

fn list_of(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

fn schema_of(kind: Kind) -> Value {
    schema(&format!("{kind:?}"))
}

fn schema(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}
