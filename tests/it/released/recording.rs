//! What a release stored on one kind of database, with the answers that it gave from there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rolegraph::service::{Directory, ImportReport};
use sea_orm::ConnectionTrait;
use serde::Deserialize;
use serde_json::Value;

use super::difference::assert_same;
use super::exchange::Exchange;
use super::{entries, read, read_json, read_json_lines};
use crate::console::Browser;
use crate::support::{Actor, App, Database};

pub struct Recording {
    pub app: App,
    pub folder: PathBuf,
    actors: BTreeMap<String, Actor>,
    cookies: BTreeMap<String, String>,
    from_exports: bool,
}

#[derive(Deserialize)]
struct Setting {
    at: String,
    callers: BTreeMap<String, Caller>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Caller {
    User {
        partner: String,
        user: String,
        secret: String,
    },
    Directory {
        partner: String,
        provisions: String,
        secret: String,
    },
    Session {
        cookie: String,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Line {
    /// It is about what no export holds: keys, sessions, the past, versions or the counters of ids.
    needs_database: bool,
    #[serde(flatten)]
    exchange: Exchange,
}

impl Recording {
    /// A copy of the release's database, of the kind that the tests are running on.
    pub async fn open_database(release: &Path) -> Self {
        let database = Database::blank().await;
        let folder = restore(release, &database).await;
        Self::on(database, folder).await
    }

    /// For a database that holds what is in that folder's.
    pub async fn on(database: Database, folder: PathBuf) -> Self {
        let setting: Setting = read_json(&folder.join("recording.json"));
        let app = App::on(database).await;
        app.set_time(&setting.at);
        let (mut actors, mut cookies) = (BTreeMap::new(), BTreeMap::new());
        for (name, caller) in setting.callers {
            match caller {
                Caller::User { secret, .. } | Caller::Directory { secret, .. } => {
                    actors.insert(name, Actor::new(&app.url, &secret));
                }
                Caller::Session { cookie } => {
                    cookies.insert(name, cookie);
                }
            }
        }
        Self {
            app,
            folder,
            actors,
            cookies,
            from_exports: false,
        }
    }

    /// An empty database with the folder's exports imported, and a new key for each that was stored.
    pub async fn open_exports(folder: PathBuf) -> Self {
        let setting: Setting = read_json(&folder.join("recording.json"));
        let app = App::empty().await;
        app.set_time(&setting.at);
        let mut recording = Self {
            app,
            folder,
            actors: BTreeMap::new(),
            cookies: BTreeMap::new(),
            from_exports: true,
        };
        recording.import_exports().await;
        for (name, caller) in setting.callers {
            let actor = match caller {
                Caller::User { partner, user, .. } => recording.app.actor_of(&partner, &user).await,
                Caller::Directory {
                    partner,
                    provisions,
                    ..
                } => recording.new_directory(&partner, &provisions),
                Caller::Session { .. } => continue,
            };
            recording.actors.insert(name, actor);
        }
        recording
    }

    fn new_directory(&self, partner: &str, tenant: &str) -> Actor {
        let create = [
            "key",
            "create",
            "--partner",
            partner,
            "--provision",
            tenant,
            "--json",
        ];
        let key: Value = self.app.database.run(&create).ok().parse().unwrap();
        Actor::new(&self.app.url, key["secret"].as_str().unwrap())
    }

    pub fn actor(&self, caller: &str) -> &Actor {
        &self.actors[caller]
    }

    pub fn browser(&self, caller: &str) -> Browser {
        let mut browser = Browser::at(&self.app.url);
        browser.cookie.clone_from(&self.cookies[caller]);
        browser
    }

    pub async fn import_exports(&self) -> Vec<ImportReport> {
        let mut reports = Vec::new();
        for file in entries(&self.folder.join("exports")) {
            let directory = Directory::parse(read(&file).as_bytes());
            let directory = directory.unwrap_or_else(|why| panic!("{file:?}: {why}"));
            assert_eq!(Vec::from_iter(directory.warnings()), [""; 0], "{file:?}");
            let operator = self.app.service.operator();
            let report = operator.import(directory, false, &|_| {}).await;
            reports.push(report.unwrap_or_else(|why| panic!("{file:?}: {why}")));
        }
        reports
    }

    pub async fn assert_same_records(&self) {
        for file in entries(&self.folder.join("exports")) {
            let released: Value = read_json(&file);
            let now = self
                .app
                .export(released["partner"]["id"].as_str().unwrap())
                .await;
            assert_same(&released, &now, &file.display().to_string());
        }
    }

    /// Sends each request of a transcript, and expects its answer.
    pub async fn replay(&self, transcript: &str) {
        let file = self.folder.join(transcript);
        for (number, line) in (1..).zip(read_json_lines::<Line>(&file)) {
            if !(self.from_exports && line.needs_database) {
                let place = format!("{}:{number}", file.display());
                line.exchange.replay(self, &place).await;
            }
        }
    }
}

/// Returns the folder that it took the data from.
pub async fn restore(release: &Path, database: &Database) -> PathBuf {
    if let Some(file) = database.sqlite_file() {
        let folder = release.join("sqlite");
        // Not `fs::copy`, which would keep a read-only checkout's permissions.
        let bytes = std::fs::read(folder.join("database.sqlite")).unwrap();
        std::fs::write(file, bytes).unwrap();
        return folder;
    }
    let folder = release.join("postgres");
    let connection = database.connect().await;
    let dump = read(&folder.join("database.sql"));
    connection.execute_unprepared(&dump).await.unwrap();
    connection.close().await.unwrap();
    folder
}
