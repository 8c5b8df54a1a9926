//! Imports point one way: down the layers, and never in a circle within a folder.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::modules::Crate;
use super::{read, root};

/// What each file or subfolder of one folder imports from the others.
type Siblings = BTreeMap<String, BTreeSet<String>>;

#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    let circles = circles(&Crate::read(&root().join("src")));
    assert!(
        circles.is_empty(),
        "move what these share into a file of its own:\n{}",
        circles.join("\n")
    );
}

#[test]
fn imports_point_down_the_table_of_layers() {
    let page = read("docs/architecture.md");
    let table = page.lines().skip_while(|it| !it.starts_with("| Folder in"));
    let rows = table.skip(2).take_while(|it| it.starts_with('|'));
    let layers = Vec::from_iter(rows.filter_map(|it| it.split('`').nth(1)));
    let upward = upward(&Crate::read(&root().join("src")), &layers);
    assert!(upward.is_empty(), "{}", upward.join("\n"));
}

#[test]
fn circles_and_upward_imports_are_found_however_they_are_written() {
    let sample = Crate::parse([
        ("top/mod.rs", "pub use a::A as Renamed; pub struct Shared;"),
        ("top/a.rs", "use super::{b::B, Shared};"),
        ("top/b/mod.rs", "pub use c::B;"),
        (
            "top/b/c.rs",
            "fn f(_: crate::top::Renamed) {} mod tests { use super::*; }",
        ),
        (
            "top/innocent.rs",
            "use super::Renamed; use crate::low::Low;",
        ),
        ("low/mod.rs", "use crate::high::High;"),
        ("high/mod.rs", "use std::fmt;"),
    ]);
    assert_eq!(
        circles(&sample),
        ["src/top: a -> b -> a", "src/top: a -> mod.rs -> a"]
    );
    assert_eq!(
        upward(&sample, &["high", "top", "low"]),
        ["low imports high, which is above it"]
    );
}

fn upward(source: &Crate, layers: &[&str]) -> Vec<String> {
    let rank = |folder: &str| {
        let found = layers.iter().position(|it| *it == folder);
        found.unwrap_or_else(|| panic!("{folder} is not in the table of docs/architecture.md"))
    };
    let imports = source.imports().into_iter();
    imports
        .filter(|(from, to)| rank(&to[0]) < rank(&from[0]))
        .map(|(from, to)| format!("{} imports {}, which is above it", from.join("::"), to[0]))
        .collect()
}

/// The shortest circle through each file that is in one.
fn circles(source: &Crate) -> Vec<String> {
    let mut folders: BTreeMap<String, Siblings> = BTreeMap::new();
    for (from, to) in source.imports() {
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let sibling = |module: &[String]| module.get(shared).map_or("mod.rs", |it| it).to_owned();
        let siblings = folders.entry(from[..shared].join("/")).or_default();
        siblings
            .entry(sibling(&from))
            .or_default()
            .insert(sibling(&to));
    }
    let mut found = BTreeSet::new();
    for (folder, siblings) in &folders {
        for mut circle in siblings
            .keys()
            .filter_map(|it| circle_through(it, siblings))
        {
            // So that it reads the same from each of its files.
            let first = (0..circle.len()).min_by_key(|&n| circle[n]).unwrap();
            circle.rotate_left(first);
            found.insert(format!(
                "src/{folder}: {} -> {}",
                circle.join(" -> "),
                circle[0]
            ));
        }
    }
    Vec::from_iter(found)
}

fn circle_through<'a>(start: &'a str, siblings: &'a Siblings) -> Option<Vec<&'a str>> {
    let (mut routes, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(route) = routes.pop_front() {
        for next in siblings.get(*route.last()?).into_iter().flatten() {
            if next == start {
                return Some(route);
            } else if seen.insert(next) {
                routes.push_back([&route[..], &[next.as_str()]].concat());
            }
        }
    }
    None
}
