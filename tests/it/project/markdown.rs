//! Finds the pages and their fenced blocks.

use super::root;

pub fn pages() -> Vec<String> {
    let files = std::fs::read_dir(root().join("docs")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let docs = names.filter(|name| name.ends_with(".md"));
    let mut pages: Vec<_> = docs.map(|name| format!("docs/{name}")).collect();
    pages.push("README.md".to_owned());
    pages.sort();
    pages
}

pub struct Block {
    pub line: usize,
    /// What follows the opening fence.
    pub label: String,
    pub text: String,
}

pub fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines().zip(1..));
    while let Some((opening, line)) = lines.next() {
        let Some((indent, label)) = opening.split_once("```").or(opening.split_once("~~~")) else {
            continue;
        };
        let fence = &opening[indent.len()..][..3];
        let body = lines.by_ref().map(|(text, _)| text);
        let body = body.map(|text| text.strip_prefix(indent).unwrap_or(text));
        let body: Vec<_> = body.take_while(|text| *text != fence).collect();
        blocks.push(Block {
            line,
            label: label.trim().to_owned(),
            text: body.join("\n"),
        });
    }
    blocks
}

#[test]
fn every_link_to_a_file_leads_somewhere_and_the_readme_lists_every_page() {
    let readme = super::read("README.md");
    for page in pages() {
        let listed = page == "README.md" || readme.contains(&format!("]({page})"));
        assert!(listed, "the README does not link to {page}");
        for rest in super::read(&page).split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            let path = root().join(&page).parent().unwrap().join(target);
            assert!(target.contains("://") || path.exists(), "{page}: {target}");
        }
    }
}
