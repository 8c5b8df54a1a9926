use apollo_compiler::Schema;
use apollo_compiler::schema::ExtendedType;

use super::read;
use crate::support::Database;

#[test]
fn the_committed_schema_is_the_one_that_the_binary_prints() {
    let printed = Database::sqlite().run(&["schema"]).ok();
    assert!(
        printed.trim_end() == read("schema.graphql").trim_end(),
        "schema.graphql is out of date: run `cargo run -- schema > schema.graphql`"
    );
}

#[test]
fn everything_in_the_schema_has_a_description() {
    assert_eq!(undescribed(&read("schema.graphql")), [""; 0]);
}

#[test]
fn a_missing_description_is_noticed_wherever_it_is() {
    let sdl = r#"type Query { a(b: I): E } input I { " " c: Int } enum E { D }"#;
    assert_eq!(
        undescribed(sdl),
        ["Query", "Query.a", "Query.a(b:)", "I", "I.c", "E", "E.D"]
    );
}

fn undescribed(sdl: &str) -> Vec<String> {
    let schema = Schema::parse_and_validate(sdl, "schema.graphql").unwrap();
    let mut missing = Vec::new();
    let mut check = |place: String, description: Option<&str>| {
        if description.is_none_or(|text| text.trim().is_empty()) {
            missing.push(place);
        }
    };
    for (name, definition) in schema.types.iter().filter(|(_, it)| !it.is_built_in()) {
        check(name.to_string(), definition.description().map(|it| &**it));
        let fields = match definition {
            ExtendedType::Object(it) => &it.fields,
            ExtendedType::Interface(it) => &it.fields,
            ExtendedType::InputObject(it) => {
                for (field, it) in &it.fields {
                    check(format!("{name}.{field}"), it.description.as_deref());
                }
                continue;
            }
            ExtendedType::Enum(it) => {
                for (value, it) in &it.values {
                    check(format!("{name}.{value}"), it.description.as_deref());
                }
                continue;
            }
            ExtendedType::Scalar(_) | ExtendedType::Union(_) => continue,
        };
        for (field, it) in fields {
            check(format!("{name}.{field}"), it.description.as_deref());
            for argument in &it.arguments {
                let place = format!("{name}.{field}({}:)", argument.name);
                check(place, argument.description.as_deref());
            }
        }
    }
    missing
}
