//! The schema as text: as clients see it, and as a federation subgraph.

use std::sync::LazyLock;

use apollo_compiler::ast::{Argument, Definition, Directive, Document};
use apollo_compiler::{Name, Node, name};
use async_graphql::SDLExportOptions;

use super::schema::{self, ENTITIES};

const LINK: &str = r#"extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])"#;
const ROOTS: [&str; 3] = ["Query", "Mutation", "Subscription"];
const NODE: &str = "Node";
const BACKWARD_PAGE_INFO: [(&str, &str); 2] =
    [("PageInfo", "hasPreviousPage"), ("PageInfo", "startCursor")];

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

/// What a supergraph is composed from, with the two fields of `PageInfo` that it has always had.
pub fn subgraph_sdl() -> &'static str {
    subgraph_sdl_with(false)
}

/// Subgraphs that share a `PageInfo` must agree on its fields, so the operator chooses them.
pub(crate) fn subgraph_sdl_with(relay_page_info: bool) -> &'static str {
    static TWO_FIELDS: LazyLock<String> = LazyLock::new(|| subgraph(&BACKWARD_PAGE_INFO));
    static FOUR_FIELDS: LazyLock<String> = LazyLock::new(|| subgraph(&[]));
    match relay_page_info {
        true => &FOUR_FIELDS,
        false => &TWO_FIELDS,
    }
}

/// Federation adds its own `_` types and fields, so they are left out. So is `Node`, as the name is
/// usually taken by an interface with another field. Entities get their key, and every other object
/// is a value type that may be shared.
fn subgraph(without: &[(&str, &str)]) -> String {
    let mut document = Document::parse(sdl(), "schema.graphql").unwrap_or_else(|it| it.partial);
    document.definitions.retain(|definition| {
        let is_ours = |name: &Name| !name.starts_with('_') && name != NODE;
        !matches!(definition, Definition::DirectiveDefinition(_))
            && definition.name().is_some_and(is_ours)
    });
    for definition in &mut document.definitions {
        let Definition::ObjectTypeDefinition(object) = definition else {
            continue;
        };
        let object = object.make_mut();
        object.implements_interfaces.retain(|name| name != NODE);
        object.fields.retain(|field| {
            !field.name.starts_with('_')
                && field.ty.inner_named_type() != NODE
                && !without.contains(&(&object.name, &field.name))
        });
        if ENTITIES.contains(&object.name.as_str()) {
            let key = vec![(name!("fields"), "id").into()];
            object.directives.push(directive(name!("key"), key));
        } else if !ROOTS.contains(&object.name.as_str()) {
            object
                .directives
                .push(directive(name!("shareable"), Vec::new()));
        }
    }
    format!("{LINK}\n\n{document}")
}

fn directive(name: Name, arguments: Vec<Node<Argument>>) -> Directive {
    Directive { name, arguments }
}
