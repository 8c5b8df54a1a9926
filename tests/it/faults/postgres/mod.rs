//! Tests that start a PostgreSQL of their own. `cargo test faults -- --ignored` runs them.

mod failover;
mod home;
mod outage;
mod pooler;
mod restore;
mod tls;
mod trigrams;

use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU16, Ordering};

use tempfile::TempDir;

use crate::nodes::populate;
use crate::support::{Database, Run};

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65_534;

/// A server on loopback, in a temporary folder. Dropping it stops it.
struct Postgres {
    folder: TempDir,
    port: u16,
    password: String,
}

impl Postgres {
    /// It is yet to be started.
    fn new() -> Self {
        let server = Self::without_data(uuid::Uuid::new_v4().to_string());
        std::fs::write(server.path("password"), &server.password).unwrap();
        server
            .run("initdb -D data -U postgres -A password --pwfile password -E UTF8 --no-locale -N");
        server.configure(&format!(
            "listen_addresses = '127.0.0.1'\nport = {}\nunix_socket_directories = ''\nfsync = off",
            server.port
        ));
        server
    }

    fn without_data(password: String) -> Self {
        let server = Self {
            folder: TempDir::new().unwrap(),
            port: free_port(),
            password,
        };
        if server.path("").metadata().unwrap().uid() == 0 {
            chown(server.path(""), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        server
    }

    /// It is running, and follows this one.
    fn standby(&self) -> Self {
        let standby = Self::without_data(self.password.clone());
        standby.run(&format!(
            "pg_basebackup -D data -R -N -c fast -d {}",
            self.url()
        ));
        standby.configure(&format!("port = {}", standby.port));
        standby.start();
        standby
    }

    fn promote(&self) {
        self.run("pg_ctl promote -D data --wait");
    }

    fn ask(&self, statement: &str) -> String {
        let mut psql = self.command(&format!("psql -XAt {}", self.url()));
        Run::of(psql.args(["-c", statement])).ok().trim().to_owned()
    }

    /// A running server with the sample data, and its administrator's key.
    fn populated() -> (Self, Database, String) {
        let server = Self::new();
        server.start();
        let database = server.database();
        let secret = populate(&database);
        (server, database, secret)
    }

    fn configure(&self, lines: &str) {
        let file = self.path("data/postgresql.conf");
        let settings = std::fs::read_to_string(&file).unwrap();
        std::fs::write(file, format!("{settings}\n{lines}\n")).unwrap();
    }

    fn start(&self) {
        self.run("pg_ctl start -D data -l log --wait");
    }

    fn url(&self) -> String {
        let Self { password, port, .. } = self;
        format!("postgres://postgres:{password}@127.0.0.1:{port}/postgres")
    }

    fn database(&self) -> Database {
        Database::at(self.url())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        Run::of(&mut self.command(line)).ok()
    }

    /// Runs in the server's folder, as its owner.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(program(words.next().unwrap()));
        let owner = self.path("").metadata().unwrap();
        command
            .args(words)
            .current_dir(self.path(""))
            .env("HOME", self.path(""));
        if owner.uid() == NOBODY {
            command.uid(NOBODY).gid(owner.gid());
        }
        command
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.command("pg_ctl stop -D data -m immediate")
            .output()
            .ok();
    }
}

/// Debian keeps the server's programs off the PATH.
fn program(name: &str) -> PathBuf {
    let versions = Path::new("/usr/lib/postgresql").read_dir().into_iter();
    let debian = versions
        .flatten()
        .flatten()
        .map(|it| it.path().join("bin").join(name));
    let debian = debian.chain([Path::new("/usr/sbin").join(name)]);
    debian.filter(|it| it.exists()).max().unwrap_or(name.into())
}

/// Below the ports that the system hands out, so that it stays free while the server is down.
fn free_port() -> u16 {
    static TRIED: AtomicU16 = AtomicU16::new(0);
    let first = 20_000 + (std::process::id() % 1_000) as u16 * 10;
    let mut ports = (0..100).map(|_| first + TRIED.fetch_add(1, Ordering::Relaxed));
    let free = ports.find(|port| TcpListener::bind(("127.0.0.1", *port)).is_ok());
    free.unwrap()
}
