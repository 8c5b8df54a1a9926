//! The built binary, as a command and as a server.

use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::{Database, sample};

/// The binary, in the database's folder and pointed at it.
pub fn rolegraph(database: &Database) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rolegraph"));
    command
        .current_dir(database.folder())
        .env("ROLEGRAPH_LOG", "warn")
        .env("ROLEGRAPH_DATABASE_URL", &database.url);
    command
}

/// A command that has ended.
#[derive(Debug)]
pub struct Run {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            succeeded: output.status.success(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Its output; panics if it failed.
    #[track_caller]
    pub fn ok(self) -> String {
        assert!(self.succeeded, "{}", self.stderr);
        self.stdout
    }
}

impl Database {
    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(rolegraph(self).args(arguments))
    }

    /// The secret of a new key for a user of the sample partner.
    pub fn key_for(&self, user: &str) -> String {
        let printed = self.run(&[
            "key",
            "create",
            "--partner",
            sample::PARTNER,
            "--user",
            user,
            "--json",
        ]);
        let key: serde_json::Value = serde_json::from_str(&printed.ok()).unwrap();
        key["secret"].as_str().unwrap().to_owned()
    }
}

/// A running `rolegraph serve`. Dropping it is `kill -9`.
pub struct Node {
    pub url: String,
    pub process: Child,
    /// What it prints after the line with its address.
    pub stdout: BufReader<ChildStdout>,
}

impl Node {
    pub fn start(database: &Database, flags: &[&str]) -> Self {
        Self::of(
            rolegraph(database)
                .args(["serve", "--listen", "127.0.0.1:0"])
                .args(flags),
        )
    }

    /// Returns once the server has printed its address.
    pub fn of(command: &mut Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let stdout = BufReader::new(process.stdout.take().unwrap());
        let mut node = Self {
            url: String::new(),
            process,
            stdout,
        };
        let mut lines = (&mut node.stdout).lines().map(Result::unwrap);
        let line = lines
            .find(|line| line.contains("http://"))
            .expect("the server ended");
        let address = line
            .split("http://")
            .nth(1)
            .unwrap()
            .split('/')
            .next()
            .unwrap();
        node.url = format!("http://{address}");
        node
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
