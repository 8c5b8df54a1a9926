//! The schema file and the docs stay true, and the source keeps its shape.

mod examples;
mod graphiql;
mod imports;
mod markdown;
mod modules;
mod pattern;
mod schema;
mod terminal;

use std::path::Path;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(path: &str) -> String {
    let text = std::fs::read_to_string(root().join(path));
    text.unwrap_or_else(|why| panic!("{path}: {why}"))
        .replace("\r\n", "\n")
}
