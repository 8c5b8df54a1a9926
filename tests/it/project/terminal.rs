use std::io::BufRead;

use reqwest::{Client, Method};

use super::pattern::text_matches;
use crate::support::{App, Node, Run, rolegraph};

const DOCUMENTED_URL: &str = "http://127.0.0.1:8080";

/// Runs a page's commands, with no need for a shell or curl on the machine.
///
/// It knows `rolegraph` (or `cargo run --`), with `> FILE`, and `curl` with `-H`, `-d`
/// and `-X`. `$KEY` is the secret that was printed last, and at first the administrator's.
/// `127.0.0.1:8080` is the server that was started last, and at first the page's own.
pub struct Terminal<'a> {
    app: &'a App,
    key: String,
    server: Option<Node>,
}

impl<'a> Terminal<'a> {
    pub async fn new(app: &'a App) -> Self {
        let (key, server) = (app.admin().await.secret, None);
        Self { app, key, server }
    }

    pub fn save(&self, name: &str, text: &str) -> Result<(), String> {
        std::fs::write(self.app.database.folder().join(name), text).map_err(|why| why.to_string())
    }

    pub async fn run_script(&mut self, script: &str) -> Result<(), String> {
        for command in script.replace("\\\n", "").lines() {
            self.run(command).await?;
        }
        Ok(())
    }

    /// A command may fail only if the page shows its `error:`.
    pub async fn replay(&mut self, session: &str) -> Result<(), String> {
        let session = session.replace("\\\n", "");
        let session = session
            .strip_prefix("$ ")
            .ok_or("it must start with `$ `")?;
        for step in session.split("\n$ ") {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let outcome = self.run(command).await;
            let (Ok(printed) | Err(printed)) = &outcome;
            if outcome.is_err() != shown.contains("error:")
                || !text_matches(shown.trim_end(), printed.trim_end())
            {
                return Err(format!("`{command}` printed:\n{printed}"));
            }
        }
        Ok(())
    }

    pub async fn run(&mut self, command: &str) -> Result<String, String> {
        let command = command.replace("cargo run --", "rolegraph");
        let words = split(&command.replace("$KEY", &self.key));
        let printed = match Vec::from_iter(words.iter().map(String::as_str))[..] {
            ["curl", ref arguments @ ..] => self.curl(arguments).await?,
            ["rolegraph", "serve", ref flags @ ..] => self.serve(flags),
            ["rolegraph", ref arguments @ .., ">", file] => {
                self.save(file, &self.command(arguments)?)?;
                String::new()
            }
            ["rolegraph", ref arguments @ ..] => self.command(arguments)?,
            _ => return Err(format!("{} cannot run `{command}`", file!())),
        };
        let mut words = printed.split([' ', '\n', '"', '\'']);
        if let Some(secret) = words.find(|word| word.starts_with("rg_")) {
            self.key = secret.to_owned();
        }
        Ok(printed)
    }

    fn command(&self, arguments: &[&str]) -> Result<String, String> {
        let run = Run::of(rolegraph(&self.app.database).args(arguments));
        let printed = run.stderr + &run.stdout;
        if run.succeeded {
            Ok(printed)
        } else {
            Err(printed)
        }
    }

    /// Returns the lines after the address: for the demo, its key and its curl line.
    fn serve(&mut self, flags: &[&str]) -> String {
        let mut command = rolegraph(&self.app.database);
        command.env("TMPDIR", self.app.database.folder());
        let command = command.args(["serve", "--listen", "127.0.0.1:0"]);
        let node = self.server.insert(Node::of(command.args(flags)));
        let mut printed = String::new();
        while flags.contains(&"--demo") && !printed.contains("curl ") {
            assert_ne!(node.stdout.read_line(&mut printed).unwrap(), 0, "{printed}");
        }
        printed.replace(&node.url, DOCUMENTED_URL)
    }

    async fn curl(&self, arguments: &[&str]) -> Result<String, String> {
        let usage = format!("write `curl {DOCUMENTED_URL}/PATH`, then -H, -d or -X with a value");
        let (url, options) = arguments.split_first().ok_or(&usage)?;
        let path = url.strip_prefix(&format!("{DOCUMENTED_URL}/"));
        let server = self.server.as_ref().map_or(&self.app.url, |it| &it.url);
        let url = format!("{server}/{}", path.ok_or(&usage)?);
        let method = match options.iter().position(|it| *it == "-X") {
            Some(at) => options[at + 1].parse().unwrap(),
            None if options.contains(&"-d") => Method::POST,
            None => Method::GET,
        };
        let client = Client::builder().no_proxy().tls_built_in_root_certs(false);
        let mut request = client.build().unwrap().request(method, url);
        for option in options.chunks(2) {
            request = match *option {
                ["-H", header] => {
                    let (name, value) = header.split_once(": ").ok_or(&usage)?;
                    request.header(name, value)
                }
                ["-d", body] => request.body(body.to_owned()),
                ["-X", _] => request,
                _ => return Err(usage),
            };
        }
        Ok(request.send().await.unwrap().text().await.unwrap())
    }
}

/// Splits at spaces outside quotes, up to a comment.
fn split(command: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), String::new(), None);
    for character in command.trim().chars() {
        match (quote, character) {
            (None, '\'' | '"') => quote = Some(character),
            (None, '#') if word.is_empty() => break,
            (None, ' ') => words.push(std::mem::take(&mut word)),
            (Some(open), _) if open == character => quote = None,
            _ => word.push(character),
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}

#[tokio::test(flavor = "multi_thread")]
async fn the_curl_line_that_the_readmes_first_command_prints_creates_a_role() {
    let first = super::markdown::blocks(&super::read("README.md")).remove(0);
    let app = App::sample().await;
    let mut terminal = Terminal::new(&app).await;
    let welcome = terminal.run(&first.text).await.unwrap();
    let answer = terminal.run(welcome.lines().last().unwrap()).await.unwrap();
    let created = r#"{"data":{"createRole":{"id":"ROLE-…"#;
    assert!(text_matches(created, &answer), "{answer}");
    assert!(!answer.contains("errors"), "{answer}");
}
