//! Works out which modules each source file imports. Paths inside macros and attributes are not seen.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

/// A path from the crate's root, such as `["service", "write"]`.
pub type Module = Vec<String>;

pub struct Crate(BTreeMap<Module, Mentions>);

impl Crate {
    pub fn read(src: &Path) -> Self {
        let mut sources = Vec::new();
        read_folder(src, "", &mut sources);
        Self::parse(sources)
    }

    /// Takes each file's path under `src`, and its text.
    pub fn parse(sources: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>) -> Self {
        let files = sources.into_iter().map(|(path, text)| {
            let path = path.as_ref();
            let name = path.trim_end_matches(".rs").trim_end_matches("/mod");
            let module: Module = name.split('/').map(str::to_owned).collect();
            let file = syn::parse_file(text.as_ref()).unwrap_or_else(|why| panic!("{path}: {why}"));
            let mut mentions = Mentions {
                scope: module.clone(),
                ..Mentions::default()
            };
            mentions.visit_file(&file);
            (module, mentions)
        });
        Self(files.collect())
    }

    /// Each importing module with one that it imports.
    pub fn imports(&self) -> BTreeSet<(Module, Module)> {
        let all = self.0.iter().flat_map(|(from, mentions)| {
            mentions
                .paths
                .iter()
                .map(move |path| (from.clone(), self.home_of(path, from)))
        });
        all.filter(|(from, to)| from != to && !to.is_empty())
            .collect()
    }

    /// The module that defines `path`. Only the re-exports of the folders around `importer` are
    /// followed: any other folder counts as a whole.
    fn home_of(&self, path: &[String], importer: &[String]) -> Module {
        let depth = (1..=path.len())
            .take_while(|&n| self.0.contains_key(&path[..n]))
            .count();
        let (module, rest) = path.split_at(depth);
        let surrounds = importer.starts_with(module) && importer != module;
        let source = rest
            .first()
            .and_then(|name| self.0.get(module)?.imported.get(name));
        match source {
            Some(source) if surrounds && !source.starts_with(&path[..=depth]) => {
                self.home_of(&[source, &rest[1..]].concat(), importer)
            }
            _ => module.to_vec(),
        }
    }
}

fn read_folder(folder: &Path, prefix: &str, sources: &mut Vec<(String, String)>) {
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            read_folder(&entry.path(), &format!("{name}/"), sources);
        } else if name.ends_with(".rs") && name != "lib.rs" && name != "main.rs" {
            sources.push((name, std::fs::read_to_string(entry.path()).unwrap()));
        }
    }
}

/// The paths in one file, from the crate's root. Another crate's path comes out as an item of the
/// file itself, and so is no import.
#[derive(Default)]
struct Mentions {
    scope: Module,
    paths: Vec<Vec<String>>,
    /// What each name that `use` brings in stands for.
    imported: BTreeMap<String, Vec<String>>,
}

impl Mentions {
    fn add(&mut self, segments: &[String]) -> Vec<String> {
        let mut path = self.scope.clone();
        for segment in segments {
            match segment.as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(segment.clone()),
            }
        }
        self.paths.push(path.clone());
        path
    }

    fn add_tree(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, alias) = match tree {
            UseTree::Path(it) => return self.add_tree(&with(&it.ident), &it.tree),
            UseTree::Group(it) => return it.items.iter().for_each(|it| self.add_tree(prefix, it)),
            UseTree::Glob(_) => return drop(self.add(prefix)),
            UseTree::Name(it) => (&it.ident, &it.ident),
            UseTree::Rename(it) => (&it.ident, &it.rename),
        };
        let path = self.add(&with(name));
        self.imported.insert(alias.to_string(), path);
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        self.scope.push(item.ident.to_string());
        visit::visit_item_mod(self, item);
        self.scope.pop();
    }

    fn visit_path(&mut self, path: &syn::Path) {
        // A lone name may be a variable that is called like a module.
        if path.segments.len() > 1 {
            self.add(&Vec::from_iter(
                path.segments.iter().map(|it| it.ident.to_string()),
            ));
        }
        visit::visit_path(self, path);
    }

    /// `pub(in crate::service)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}
