//! What a release stored on one kind of database, with the answers that it gave from there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rolegraph::service::{Directory, ImportReport};
use sea_orm::ConnectionTrait;
use serde::Deserialize;
use serde_json::Value;

use super::difference::assert_same;
use super::{entries, read, read_json, read_json_lines};
use crate::support::{Actor, App, Database};

pub struct Recording {
    pub app: App,
    pub folder: PathBuf,
    actors: BTreeMap<String, Actor>,
    from_exports: bool,
}

#[derive(Deserialize)]
struct Setting {
    at: String,
    callers: BTreeMap<String, Caller>,
}

#[derive(Deserialize)]
struct Caller {
    partner: String,
    user: String,
    secret: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Exchange {
    caller: String,
    method: String,
    path: String,
    body: Option<Value>,
    /// It is about keys, the audit log or the counters of ids, which no export holds.
    needs_database: bool,
    status: u16,
    answer: Value,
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
        let callers = setting.callers.into_iter();
        let actors = callers
            .map(|(name, it)| (name, Actor::new(&app.url, &it.secret)))
            .collect();
        Self {
            app,
            folder,
            actors,
            from_exports: false,
        }
    }

    /// An empty database with the folder's exports imported, and a new key for each caller.
    pub async fn open_exports(folder: PathBuf) -> Self {
        let setting: Setting = read_json(&folder.join("recording.json"));
        let app = App::empty().await;
        app.set_time(&setting.at);
        let mut recording = Self {
            app,
            folder,
            actors: BTreeMap::new(),
            from_exports: true,
        };
        recording.import_exports().await;
        for (name, caller) in setting.callers {
            let actor = recording.app.actor_of(&caller.partner, &caller.user).await;
            recording.actors.insert(name, actor);
        }
        recording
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
        for (line, exchange) in (1..).zip(read_json_lines::<Exchange>(&file)) {
            if self.from_exports && exchange.needs_database {
                continue;
            }
            let (status, answer) = self.send(&exchange).await;
            let place = format!("{}:{line}", file.display());
            assert_eq!(status, exchange.status, "{place}: {answer}");
            if exchange.answer.get("errors").is_none() {
                assert_eq!(answer.get("errors"), None, "{place}");
            }
            assert_same(&exchange.answer, &answer, &place);
        }
    }

    async fn send(&self, exchange: &Exchange) -> (u16, Value) {
        let method = exchange.method.parse().unwrap();
        let mut request = self.actors[&exchange.caller].request(method, &exchange.path);
        if let Some(body) = &exchange.body {
            request = request.json(body);
        }
        let response = request.send().await.unwrap();
        let status = response.status().as_u16();
        match response.text().await.unwrap().as_str() {
            "" => (status, Value::Null),
            text => (
                status,
                serde_json::from_str(text).unwrap_or_else(|_| text.into()),
            ),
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
