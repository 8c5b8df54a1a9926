//! Runs the examples of the README and of every page in `docs/`.
//!
//! A page gets a server and a database of its own, with the sample partner. Its blocks run from top
//! to bottom, each by the label on its fence. Any other label fails the test.
//!
//! | label | meaning |
//! | --- | --- |
//! | `graphql` | Sent as the administrator. The next block, `json`, is the whole answer. |
//! | `graphql as=USER_ID` | The same, as that user. |
//! | `json file=NAME` | Saved for later commands. Any language will do. |
//! | `console` | Commands after `$ `, each followed by all that it prints. See [`Terminal`]. |
//! | `sh` | Commands that must succeed, whatever they print. |
//! | `sh not-run: REASON` | Not run. Any language will do. |
//!
//! In answers and output, `…` stands for any text, and `"…"` for any JSON value but null.

use serde_json::Value;

use super::markdown::{Block, blocks, pages};
use super::pattern::json_matches;
use super::read;
use super::terminal::Terminal;
use crate::support::App;
use crate::support::sample::ADMIN;

#[tokio::test(flavor = "multi_thread")]
async fn the_examples_of_every_page_give_the_answers_shown() {
    let mut report = String::new();
    for page in pages() {
        for (line, fault) in faults(&read(&page)).await {
            report += &format!("{page}:{line}: {fault}\n\n");
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[tokio::test(flavor = "multi_thread")]
async fn an_example_that_is_wrong_or_would_go_unrun_is_a_fault() {
    let examples = [
        "```\nno label\n```",
        "```json\n{\"an answer\": \"to nothing\"}\n```",
        "```graphql\n{ viewer { id } }\n```\n```json\n{\"data\": null}\n```",
        "```graphql\n{ viewer { id } }\n```",
        "```sh not-run:\nno reason\n```",
        "```sh\nrolegraph no-such-command\n```",
        "```console\n$ rolegraph --version\nsomething else\n```",
        "```console\nrolegraph --version\n```",
    ];
    assert_eq!(faults(&examples.join("\n")).await.len(), examples.len());
}

async fn faults(page: &str) -> Vec<(usize, String)> {
    let app = App::sample().await;
    let showcase = include_str!("../../../src/cli/sample_roles.json");
    app.import(&showcase.parse().unwrap()).await.unwrap();
    let mut terminal = Terminal::new(&app).await;
    let mut faults = Vec::new();
    let mut blocks = blocks(page).into_iter().peekable();
    while let Some(block) = blocks.next() {
        let words: Vec<_> = block.label.split([' ', '=']).collect();
        let mut answer = || blocks.next_if(|next| next.label == "json");
        let outcome = match words[..] {
            [_, "not-run:", _, ..] => Ok(()),
            ["graphql"] => ask(&app, ADMIN, &block, answer()).await,
            ["graphql", "as", user] => ask(&app, user, &block, answer()).await,
            [_, "file", name] => terminal.save(name, &block.text),
            ["console"] => terminal.replay(&block.text).await,
            ["sh"] => terminal.run_script(&block.text).await,
            _ => Err(format!(
                "{:?} is not one of the labels in {}",
                block.label,
                file!()
            )),
        };
        faults.extend(outcome.err().map(|fault| (block.line, fault)));
    }
    faults
}

async fn ask(app: &App, user: &str, query: &Block, shown: Option<Block>) -> Result<(), String> {
    let actual = app.actor(user).await.ask(&query.text).await.body;
    let shown = shown.ok_or(format!("a json block must follow, with {actual}"))?;
    let shown: Value = serde_json::from_str(&shown.text).map_err(|why| why.to_string())?;
    match json_matches(&shown, &actual) {
        true => Ok(()),
        false => Err(format!("the answer is {actual}")),
    }
}
