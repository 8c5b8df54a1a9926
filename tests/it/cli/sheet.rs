//! What the tests of spreadsheets share.

use serde_json::Value;

use super::{assert_fails, export, parse};
use crate::support::sample::PARTNER;
use crate::support::{Database, Run};

pub const LAB_USERS: &str = "--kind users --tenant client_8";
pub const LAB_DEVICES: &str = "--kind devices --tenant client_8";
pub const LAB_MEMBERS: &str = "--kind group-members --tenant client_8";

/// `flags` are split at spaces.
pub fn import_sheet(database: &Database, bytes: impl AsRef<[u8]>, flags: &str) -> Run {
    std::fs::write(database.folder().join("in.csv"), bytes).unwrap();
    let mut arguments = vec!["import", "in.csv", "--partner", PARTNER];
    arguments.extend(flags.split_whitespace());
    database.run(&arguments)
}

pub fn sample_sheet(name: &str) -> Vec<u8> {
    let root = env!("CARGO_MANIFEST_DIR");
    std::fs::read(format!("{root}/tests/fixtures/spreadsheets/{name}.csv")).unwrap()
}

/// The exported record with this login, host name or name.
#[track_caller]
pub fn named(database: &Database, section: &str, name: &str) -> Value {
    let directory = parse(&export(database));
    let has_name = |it: &&Value| {
        [
            &it["loginName"],
            &it["generalInfo"]["hostName"],
            &it["name"],
        ]
        .contains(&&name.into())
    };
    let records = directory[section].as_array().unwrap();
    let found = Vec::from_iter(records.iter().filter(has_name));
    assert_eq!(found.len(), 1, "{name} in {records:?}");
    found[0].clone()
}

/// The logins or host names of a group's members, sorted.
pub fn members_of(database: &Database, group: &str) -> Vec<String> {
    let directory = parse(&export(database));
    let find = |section: &str, id: &Value| {
        let mut records = directory[section].as_array().unwrap().iter();
        records.find(|it| it["id"] == *id || it["uniqueId"] == *id)
    };
    let (group, list) = match find("userGroups", &group.into()) {
        Some(group) => (group, "users"),
        None => (find("deviceGroups", &group.into()).unwrap(), "devices"),
    };
    let name = |entry: &Value| {
        let member = find(list, &entry["id"]).unwrap();
        let name = member.get("loginName");
        let name = name.unwrap_or(&member["generalInfo"]["hostName"]);
        name.as_str().unwrap().to_owned()
    };
    let mut names = Vec::from_iter(group[list].as_array().unwrap().iter().map(name));
    names.sort();
    names
}

/// It succeeded and warned of each of `words`. Returns its output.
#[track_caller]
pub fn assert_warns(run: Run, words: &[&str]) -> String {
    for word in words {
        assert!(run.stderr.contains(word), "no {word:?} in: {}", run.stderr);
    }
    run.ok()
}

/// It says each of `words`, and stores nothing.
#[track_caller]
pub fn assert_refused(database: &Database, bytes: impl AsRef<[u8]>, flags: &str, words: &[&str]) {
    let before = export(database);
    assert_fails(&import_sheet(database, bytes, flags), words);
    assert_eq!(export(database), before);
}
