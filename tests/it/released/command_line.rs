//! Every released command, flag and variable is still accepted, with its default.

use std::collections::BTreeSet;
use std::net::TcpListener;

use reqwest::Method;

use super::{entries, read, releases};
use crate::support::{Actor, Database, Node, Run, rolegraph};

#[test]
fn every_released_flag_and_variable_is_kept_with_its_default() {
    let database = Database::sqlite();
    for file in releases().iter().flat_map(|it| entries(&it.join("help"))) {
        let command = file.file_stem().unwrap().to_str().unwrap().split('.');
        let now = Run::of(rolegraph(&database).args(command.skip(1)).arg("--help")).ok();
        assert_eq!(broken(&read(&file), &now), [""; 0], "{file:?}");
    }
}

/// The help does not show how a variable's values are separated.
#[tokio::test]
async fn variables_with_several_values_keep_their_separators() {
    let provider = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = provider.local_addr().unwrap();
    let issuer = |name| format!("issuer=http://{address}/{name},audience=api,partner={name}");
    let database = Database::sqlite();
    let node = Node::of(
        rolegraph(&database)
            .arg("serve")
            .env("ROLEGRAPH_LISTEN", "127.0.0.1:0")
            .env("ROLEGRAPH_OIDC", format!("{};{}", issuer("a"), issuer("b")))
            .env(
                "ROLEGRAPH_CORS_ORIGIN",
                "https://a.example,https://b.example",
            ),
    );
    let request = Actor::new(&node.url, "none").request(Method::GET, "/healthz");
    let response = request
        .header("Origin", "https://b.example")
        .send()
        .await
        .unwrap();
    assert_eq!(
        response.headers()["access-control-allow-origin"],
        "https://b.example"
    );
}

#[test]
fn breaking_changes_to_a_command_are_told_from_harmless_ones() {
    let old = "Usage: x [OPTIONS] --id <ID> <FILE>\n\nOptions:\n  -q, --quiet  Say less\n      \
        --log <LOG>  How [env: LOG=] [default:\n      text] [possible values: text, json]\n";
    for (from, to, expected) in [
        ("Say less", "Hush\n      --new <N>  More [default: 1]", None),
        ("LOG=", "LOG=json", None),
        ("text, json", "text, xml, json", None),
        ("--id <ID> ", "", None),
        ("-q, ", "    ", Some("-q")),
        ("--quiet", "--quiet <N>", Some("--quiet takes 0 values")),
        ("env: LOG", "env: LOGS", Some("--log env: LOG")),
        ("text]", "json]", Some("--log default: text")),
        ("text, json", "text", Some("--log possible values: json")),
        ("<FILE>", "--to <TO> <FILE>", Some("--to is now required")),
    ] {
        assert_eq!(
            broken(old, &old.replace(from, to)),
            Vec::from_iter(expected),
            "{from} to {to}"
        );
    }
}

/// What a script that follows the `old` help can no longer rely on.
fn broken(old: &str, new: &str) -> Vec<String> {
    let lost = &offered(old) - &offered(new);
    let demanded = &required(new) - &required(old);
    let demanded = demanded.iter().map(|it| format!("{it} is now required"));
    lost.into_iter().chain(demanded).collect()
}

/// The flags and placeholders that the usage line has outside brackets.
fn required(help: &str) -> BTreeSet<&str> {
    let usage = help.lines().find(|it| it.starts_with("Usage:")).unwrap();
    let (mut words, mut required) = (usage.split(' '), BTreeSet::new());
    while let Some(word) = words.next() {
        if word.starts_with(['-', '<']) {
            required.insert(word);
        }
        if word.starts_with('-') {
            words.next();
        }
    }
    required
}

/// A line for each thing that the help says of an argument, apart from its prose.
fn offered(help: &str) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    for (heading, text) in arguments(help) {
        let words = heading.split([' ', ',']).filter(|it| !it.is_empty());
        let (flags, values): (Vec<_>, Vec<_>) = words.partition(|it| it.starts_with('-'));
        let Some((name, short)) = flags.split_last() else {
            facts.insert(heading.trim_matches(['<', '>', '[', ']']).to_owned());
            continue;
        };
        facts.extend(short.iter().map(|it| it.to_string()));
        facts.insert(format!("{name} takes {} values", values.len()));
        for note in text.split('[').filter_map(|it| it.split_once(']')) {
            let Some((label, value)) = note.0.split_once(": ") else {
                continue;
            };
            let values = match label {
                "env" => value.split('=').take(1).collect(),
                "possible values" => value.split(", ").collect(),
                _ => vec![value],
            };
            facts.extend(
                values
                    .iter()
                    .map(|value| format!("{name} {label}: {value}")),
            );
        }
    }
    facts
}

/// Each argument's heading, such as `-h, --help`, with its text unwrapped.
fn arguments(help: &str) -> Vec<(&str, String)> {
    const DEEPEST_HEADING: usize = 6;
    let mut arguments = Vec::new();
    for line in help.lines() {
        let mut text = line.trim_start();
        let indent = line.len() - text.len();
        if (1..=DEEPEST_HEADING).contains(&indent) && text.starts_with(['-', '<', '[']) {
            let (heading, rest) = text.split_once("  ").unwrap_or((text, ""));
            arguments.push((heading, String::new()));
            text = rest.trim_start();
        }
        if let Some((_, all)) = arguments.last_mut() {
            *all += &format!("{text} ");
        }
    }
    arguments
}
