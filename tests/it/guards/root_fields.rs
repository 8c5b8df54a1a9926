//! The root fields of the committed schema.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use async_graphql::parser::parse_schema;
use async_graphql::parser::types::{TypeKind, TypeSystemDefinition};

pub struct RootField {
    /// `query`, `mutation` or `subscription`.
    pub operation: String,
    /// What to ask for when a call selects nothing itself.
    pub selection: &'static str,
}

pub static ROOT_FIELDS: LazyLock<BTreeMap<String, RootField>> = LazyLock::new(|| {
    let schema = parse_schema(include_str!("../../../schema.graphql")).unwrap();
    let mut fields = BTreeMap::new();
    for definition in schema.definitions {
        let TypeSystemDefinition::Type(root) = definition else {
            continue;
        };
        let operation = root.node.name.node.to_lowercase();
        let ("query" | "mutation" | "subscription", TypeKind::Object(object)) =
            (operation.as_str(), root.node.kind)
        else {
            continue;
        };
        for field in object.fields {
            let selection = match field.node.ty.node.to_string().trim_end_matches('!') {
                "ID" | "Int" | "[String!]" => "",
                name if name.ends_with("Connection") => "{ totalCount }",
                _ => "{ __typename }",
            };
            let operation = operation.clone();
            fields.insert(
                field.node.name.node.to_string(),
                RootField {
                    operation,
                    selection,
                },
            );
        }
    }
    fields
});

/// The field that a call such as `role(id: 'x') { name }` starts with.
pub fn field_of(call: &str) -> &str {
    call.trim_start().split(['(', ' ']).next().unwrap()
}

pub fn is_mutation(call: &str) -> bool {
    ROOT_FIELDS[field_of(call)].operation == "mutation"
}

/// A call as a whole GraphQL document. Single quotes stand for double ones.
pub fn document(call: &str) -> String {
    let field = &ROOT_FIELDS[field_of(call)];
    let selects = call.trim_end().ends_with('}');
    let selection = if selects { "" } else { field.selection };
    format!("{} {{ {call} {selection} }}", field.operation).replace('\'', "\"")
}
