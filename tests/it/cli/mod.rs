//! The command line, run as real processes.

mod copy;
mod database;
mod import;
mod import_batches;
mod import_dry_run;
mod import_errors;
mod import_forms;
mod import_moves;
mod import_names;
mod import_narrowing;
mod import_numbers;
mod import_omissions;
mod import_prune;
mod import_returners;
mod import_spare;
mod keys;
mod report;
mod serve;
mod sheet;
mod sheet_columns;
mod sheet_conflicts;
mod sheet_encodings;
mod sheet_exports;
mod sheet_forms;
mod sheet_members;
mod sheet_members_prune;
mod sheet_rows;

use sea_orm::{ConnectionTrait, Statement};
use serde_json::{Value, json};

use crate::support::sample::{self, PARTNER};
use crate::support::{Database, Run};

async fn sample_database() -> Database {
    let database = Database::new().await;
    database.run(&["import", sample::PATH]).ok();
    database
}

fn import(database: &Database, bytes: impl AsRef<[u8]>) -> Run {
    std::fs::write(database.folder().join("in.json"), bytes).unwrap();
    database.run(&["import", "in.json"])
}

/// A file with these sections, for the sample partner.
fn file(mut sections: Value) -> String {
    sections["partner"] = json!({"id": PARTNER});
    sections.to_string()
}

fn export(database: &Database) -> String {
    database.run(&["export", "--partner", PARTNER]).ok()
}

/// One record of the export.
fn exported(database: &Database, section: &str, id: &str) -> Value {
    let directory = parse(&export(database));
    let mut records = directory[section].as_array().unwrap().iter();
    records
        .find(|it| it["id"] == id || it["uniqueId"] == id)
        .unwrap()
        .clone()
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// It failed, printed no result, and said each of `words`.
#[track_caller]
fn assert_fails(run: &Run, words: &[&str]) {
    assert!(!run.succeeded && run.stdout.is_empty(), "{run:?}");
    for word in words {
        assert!(run.stderr.contains(word), "no {word:?} in: {}", run.stderr);
    }
}

/// All the text in a table, run together.
pub async fn texts_of(database: &Database, table: &str) -> String {
    let connection = database.connect().await;
    let all = Statement::from_string(
        connection.get_database_backend(),
        format!("SELECT * FROM {table}"),
    );
    let mut texts = String::new();
    for row in connection.query_all_raw(all).await.unwrap() {
        let columns = 0..row.column_names().len();
        texts.extend(columns.filter_map(|n| row.try_get_by_index::<String>(n).ok()));
    }
    texts
}
