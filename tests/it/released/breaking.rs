//! Finds the changes to a GraphQL schema that break a client.

use apollo_compiler::ast::{FieldDefinition, InputValueDefinition, OperationType};
use apollo_compiler::collections::{IndexMap, IndexSet};
use apollo_compiler::schema::{Component, ComponentName, ExtendedType};
use apollo_compiler::{Name, Schema};

type Fields = IndexMap<Name, Component<FieldDefinition>>;

/// The places where `new` breaks a client of `old`.
pub fn broken(old: &str, new: &str) -> Vec<String> {
    let (old, new) = (parse(old), parse(new));
    let mut places = Vec::new();
    for root in [
        OperationType::Query,
        OperationType::Mutation,
        OperationType::Subscription,
    ] {
        if old
            .root_operation(root)
            .is_some_and(|it| new.root_operation(root) != Some(it))
        {
            places.push(root.to_string());
        }
    }
    for (name, old) in old.types.iter().filter(|(_, it)| !it.is_built_in()) {
        let Some(new) = new.types.get(name) else {
            places.push(name.to_string());
            continue;
        };
        places.extend(broken_type(name, old, new));
        // A supergraph is composed by `@key` and `@shareable`.
        let lost = old
            .directives()
            .iter()
            .filter(|old| new.directives().iter().all(|new| new.node != old.node));
        places.extend(lost.map(|it| format!("{name} @{}", it.name)));
    }
    places
}

/// Without validation, since a subgraph's schema uses directives that it does not define.
fn parse(sdl: &str) -> Schema {
    let builder = Schema::builder().adopt_orphan_extensions();
    builder.parse(sdl, "schema.graphql").build().unwrap()
}

fn broken_type(name: &str, old: &ExtendedType, new: &ExtendedType) -> Vec<String> {
    use ExtendedType::*;
    let (member, implements) = (format!("{name}."), format!("{name} implements "));
    match (old, new) {
        (Scalar(_), Scalar(_)) => Vec::new(),
        (Enum(old), Enum(new)) => {
            let gone = old.values.keys().filter(|it| !new.values.contains_key(*it));
            gone.map(|value| format!("{member}{value}")).collect()
        }
        (Union(old), Union(new)) => gone(&member, &old.members, &new.members),
        (InputObject(old), InputObject(new)) => {
            let [old, new] = [old, new].map(|it| it.fields.values().map(|it| &***it).collect());
            broken_inputs(name, old, new)
        }
        (Object(old), Object(new)) => [
            broken_fields(name, &old.fields, &new.fields),
            gone(
                &implements,
                &old.implements_interfaces,
                &new.implements_interfaces,
            ),
        ]
        .concat(),
        (Interface(old), Interface(new)) => [
            broken_fields(name, &old.fields, &new.fields),
            gone(
                &implements,
                &old.implements_interfaces,
                &new.implements_interfaces,
            ),
        ]
        .concat(),
        _ => vec![name.to_owned()],
    }
}

fn gone(prefix: &str, old: &IndexSet<ComponentName>, new: &IndexSet<ComponentName>) -> Vec<String> {
    old.difference(new)
        .map(|it| format!("{prefix}{}", it.name))
        .collect()
}

fn broken_fields(owner: &str, old: &Fields, new: &Fields) -> Vec<String> {
    let mut places = Vec::new();
    for (field, old) in old {
        let place = format!("{owner}.{field}");
        match new
            .get(field)
            .filter(|new| new.ty.is_assignable_to(&old.ty))
        {
            Some(new) => {
                let [old, new] = [old, new].map(|it| it.arguments.iter().map(|it| &**it).collect());
                places.extend(broken_inputs(&place, old, new));
            }
            None => places.push(place),
        }
    }
    places
}

fn broken_inputs(
    owner: &str,
    old: Vec<&InputValueDefinition>,
    new: Vec<&InputValueDefinition>,
) -> Vec<String> {
    let refused = old.iter().filter(|old| {
        !new.iter().any(|new| {
            new.name == old.name
                && old.ty.is_assignable_to(&new.ty)
                && (old.default_value.is_none() || old.default_value == new.default_value)
        })
    });
    let demanded = new
        .iter()
        .filter(|new| new.is_required() && old.iter().all(|old| old.name != new.name));
    let inputs = refused.chain(demanded);
    inputs.map(|it| format!("{owner}.{}", it.name)).collect()
}

#[test]
fn breaking_changes_are_told_from_harmless_ones() {
    let old = "type Query { a(x: Int, y: Int!): [Int!] } input I { f: [ID] } enum E { A B }
        interface N { n: ID } type P implements N @key(fields: \"n\") { n: ID } type Q { q(d: Int = 1): ID }
        union U = P | Q";
    for (from, to, expected) in [
        ("[Int!]", "[Int!]! b: Int", None),
        ("y: Int!", "y: Int, z: Int, w: Int! = 1", None),
        ("A B", "A B C", None),
        ("[Int!]", "[Int]", Some("Query.a")),
        ("[Int!]", "Int", Some("Query.a")),
        ("a(", "b(", Some("Query.a")),
        ("x: Int", "x: Int!", Some("Query.a.x")),
        ("x: Int,", "", Some("Query.a.x")),
        ("x: Int", "x: Int, z: Int!", Some("Query.a.z")),
        ("[ID]", "[ID!]", Some("I.f")),
        ("[ID]", "[ID] g: ID!", Some("I.g")),
        ("A B", "A", Some("E.B")),
        ("enum E { A B }", "scalar E", Some("E")),
        ("P | Q", "P | Q | Query", None),
        ("P | Q", "P", Some("U.Q")),
        ("interface N { n: ID", "interface N { n: ID! m: ID", None),
        ("interface N { n: ID", "interface N { m: ID", Some("N.n")),
        ("implements N", "", Some("P implements N")),
        ("@key", "@shareable @key", None),
        ("\"n\"", "\"m\"", Some("P @key")),
        ("d: Int = 1", "d: Int = 2", Some("Q.q.d")),
        ("union", "schema { query: Q } union", Some("query")),
    ] {
        let found = broken(old, &old.replace(from, to));
        assert_eq!(found, Vec::from_iter(expected), "{from} to {to}");
    }
}
