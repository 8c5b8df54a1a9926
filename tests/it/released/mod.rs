//! The promises of `docs/compatibility.md`, held against every release in `tests/fixtures/released`.

mod breaking;
mod command_line;
mod data;
mod difference;
mod exchange;
mod history;
pub mod recording;
mod routes;
mod schema;

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

/// Each release's folder.
pub fn releases() -> Vec<PathBuf> {
    let mut folders = entries(&root().join("tests/fixtures/released"));
    folders.retain(|it| it.is_dir());
    assert!(!folders.is_empty());
    folders
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|it| it.unwrap().path());
    let mut paths = Vec::from_iter(entries);
    paths.sort();
    assert!(!paths.is_empty(), "{folder:?} is empty");
    paths
}

fn read(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap_or_else(|why| panic!("{file:?}: {why}"));
    assert!(!text.is_empty(), "{file:?} is empty");
    text.replace("\r\n", "\n")
}

fn read_json<T: DeserializeOwned>(file: &Path) -> T {
    serde_json::from_str(&read(file)).unwrap()
}

fn read_json_lines<T: DeserializeOwned>(file: &Path) -> Vec<T> {
    let parse = |line| serde_json::from_str(line).unwrap();
    read(file).lines().map(parse).collect()
}
