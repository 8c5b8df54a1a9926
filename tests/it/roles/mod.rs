//! Writing and reading roles.

mod create;
mod expiry;
mod keys;
mod laziness;
mod limits;
mod lists;
mod names;
mod partners;
mod update;
mod validation;
mod versions;

use serde_json::{Value, json};

use crate::support::{Actor, Answer};

/// References by `id`.
fn ids(ids: &[&str]) -> Value {
    ids.iter().map(|id| json!({"id": id})).collect()
}

/// References by `uniqueId`.
fn unique_ids(ids: &[&str]) -> Value {
    ids.iter().map(|id| json!({"uniqueId": id})).collect()
}

/// One field of each item of a list.
fn each(list: &Value, field: &str) -> Value {
    let items = list.as_array().unwrap();
    items.iter().map(|item| item[field].clone()).collect()
}

async fn read_role(actor: &Actor, id: &str, selection: &str) -> Value {
    let query = format!("query($id: ID!) {{ role(id: $id) {{ {selection} }} }}");
    actor.ask_with(&query, json!({"id": id})).await.value()
}

async fn delete_role(actor: &Actor, id: &str) -> Answer {
    let query = "mutation($id: ID!) { deleteRole(id: $id) }";
    actor.ask_with(query, json!({"id": id})).await
}

/// The selection that would give `graph` back. An empty list selects only ids.
fn selection_of(graph: &Value) -> String {
    match graph {
        Value::Array(items) => items.first().map_or("id".to_owned(), selection_of),
        Value::Object(fields) => fields
            .iter()
            .map(
                |(name, value)| match value.is_array() || value.is_object() {
                    true => format!("{name} {{ {} }} ", selection_of(value)),
                    false => format!("{name} "),
                },
            )
            .collect(),
        _ => unreachable!("a scalar has no fields"),
    }
}

/// Checks the fields that `expected` names.
async fn assert_role(actor: &Actor, id: &str, expected: Value) {
    assert_eq!(
        read_role(actor, id, &selection_of(&expected)).await,
        expected
    );
}
