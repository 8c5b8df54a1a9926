//! A program written against the contract keeps working.

use apollo_compiler::Schema;
use apollo_compiler::ast::InputValueDefinition;
use apollo_compiler::schema::ExtendedType;

use super::read;

#[test]
fn the_schema_has_no_breaking_change_from_the_contract() {
    let contract = read("tests/fixtures/contract.graphql");
    assert_eq!(broken(&contract, &read("schema.graphql")), [""; 0]);
}

#[test]
fn breaking_changes_are_told_from_harmless_ones() {
    let old = "type Query { a(x: Int, y: Int!): [Int!] } input I { f: [ID] } enum E { A B }";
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
    ] {
        let found = broken(old, &old.replace(from, to));
        assert_eq!(found, Vec::from_iter(expected), "{from} to {to}");
    }
}

/// The places where `new` breaks a client of `old`.
fn broken(old: &str, new: &str) -> Vec<String> {
    let parse = |sdl| Schema::parse_and_validate(sdl, "schema.graphql").unwrap();
    let (old, new) = (parse(old), parse(new));
    let mut places = Vec::new();
    for (name, definition) in old.types.iter().filter(|(_, it)| !it.is_built_in()) {
        match (definition, new.types.get(name)) {
            (ExtendedType::Scalar(_), Some(ExtendedType::Scalar(_))) => {}
            (ExtendedType::Enum(old), Some(ExtendedType::Enum(new))) => {
                let gone = old.values.keys().filter(|it| !new.values.contains_key(*it));
                places.extend(gone.map(|value| format!("{name}.{value}")));
            }
            (ExtendedType::InputObject(old), Some(ExtendedType::InputObject(new))) => {
                let [old, new] = [old, new].map(|it| it.fields.values().map(|it| &***it).collect());
                places.extend(broken_inputs(name, old, new));
            }
            (ExtendedType::Object(old), Some(ExtendedType::Object(new))) => {
                for (field, old) in &old.fields {
                    let place = format!("{name}.{field}");
                    match new
                        .fields
                        .get(field)
                        .filter(|new| new.ty.is_assignable_to(&old.ty))
                    {
                        Some(new) => {
                            let [old, new] =
                                [old, new].map(|it| it.arguments.iter().map(|it| &**it).collect());
                            places.extend(broken_inputs(&place, old, new));
                        }
                        None => places.push(place),
                    }
                }
            }
            _ => places.push(name.to_string()),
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
        !new.iter()
            .any(|new| new.name == old.name && old.ty.is_assignable_to(&new.ty))
    });
    let demanded = new
        .iter()
        .filter(|new| new.is_required() && old.iter().all(|old| old.name != new.name));
    let inputs = refused.chain(demanded);
    inputs.map(|it| format!("{owner}.{}", it.name)).collect()
}
