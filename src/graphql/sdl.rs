//! The schema as text: as clients see it, and as a federation subgraph.

use std::sync::LazyLock;

use apollo_compiler::ast::{Argument, Definition, Directive, Document};
use apollo_compiler::{Name, Node, name};
use async_graphql::SDLExportOptions;

use super::schema::{self, ENTITIES};

const LINK: &str = r#"extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])"#;
const ROOTS: [&str; 3] = ["Query", "Mutation", "Subscription"];

/// The text of `schema.graphql`.
pub fn sdl() -> &'static str {
    static SDL: LazyLock<String> = LazyLock::new(|| {
        let options = SDLExportOptions::new()
            .prefer_single_line_descriptions()
            .use_space_ident();
        schema::builder()
            .finish()
            .sdl_with_options(options.indent_width(2))
    });
    &SDL
}

/// What a supergraph is composed from. Federation adds its own `_` types and fields, so they are
/// left out; entities get their key, and every other object is a value type that may be shared.
pub fn subgraph_sdl() -> &'static str {
    static SDL: LazyLock<String> = LazyLock::new(|| {
        let mut document = Document::parse(sdl(), "schema.graphql").unwrap_or_else(|it| it.partial);
        document.definitions.retain(|definition| {
            !matches!(definition, Definition::DirectiveDefinition(_))
                && definition.name().is_some_and(|name| !name.starts_with('_'))
        });
        for definition in &mut document.definitions {
            let Definition::ObjectTypeDefinition(object) = definition else {
                continue;
            };
            let object = object.make_mut();
            object.fields.retain(|field| !field.name.starts_with('_'));
            if ENTITIES.contains(&object.name.as_str()) {
                object.directives.push(directive(
                    name!("key"),
                    vec![(name!("fields"), "id").into()],
                ));
            } else if !ROOTS.contains(&object.name.as_str()) {
                object
                    .directives
                    .push(directive(name!("shareable"), Vec::new()));
            }
        }
        format!("{LINK}\n\n{document}")
    });
    &SDL
}

fn directive(name: Name, arguments: Vec<Node<Argument>>) -> Directive {
    Directive { name, arguments }
}
