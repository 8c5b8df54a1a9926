//! `rolegraph report`.

use serde_json::{Value, json};

use super::{assert_fails, file, import, parse, sample_database};
use crate::support::Database;
use crate::support::sample::*;

fn report(database: &Database, flags: &str) -> String {
    let words = ["report", "--partner", PARTNER]
        .into_iter()
        .chain(flags.split_whitespace());
    database.run(&Vec::from_iter(words)).ok()
}

fn rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_reader(text.strip_prefix('\u{feff}').unwrap().as_bytes());
    let row = |it: csv::Result<csv::StringRecord>| it.unwrap().iter().map(str::to_owned).collect();
    reader.records().map(row).collect()
}

fn role(name: &str, devices: Value) -> Value {
    json!({"uniqueId": "r", "tenantId": LAB, "name": name, "devices": devices, "permissions": [{"id": 6}],
        "userGroups": [{"uniqueId": LAB_STAFF, "expiresAt": "2099-01-01T00:00:00Z"}]})
}

#[tokio::test]
async fn it_prints_the_same_rows_as_csv_and_as_json_for_each_subject() {
    let database = sample_database().await;
    import(
        &database,
        file(json!({"roles": [role("Zoë's \"own\", too", json!([{"id": LAB_DESKTOP}]))]})),
    )
    .ok();
    let text = report(&database, &format!("--user {LAB_OPERATOR}"));
    assert!(text.starts_with("\u{feff}Login,Name,Role,") && text.ends_with("\r\n"));
    assert_eq!(
        Vec::from_iter(rows(&text).iter().map(|it| &it[..13])),
        [[
            "lab.operator",
            "Lab Operator",
            "Zoë's \"own\", too",
            "Group Lab staff",
            "clients:view, devices:view",
            "Example Lab (client_8)",
            &format!("lab-desktop-1 ({LAB_DESKTOP})"),
            "",
            "2099-01-01T00:00:00Z",
            LAB_OPERATOR,
            LAB,
            "r",
            LAB_STAFF,
        ]]
    );
    let first = &rows(&report(&database, ""))[0];
    assert_eq!(
        first[4..8],
        [
            "*",
            "The partner, All clients",
            "All devices",
            "All credential sets"
        ]
    );
    for (flags, expected) in [
        (format!("--tenant {CORP}"), vec![ADMIN]),
        (format!("--device {LAB_SWITCH}"), vec![ADMIN]),
        (
            format!("--device {LAB_DESKTOP}"),
            vec![ADMIN, LAB_OPERATOR, LAB_ADMIN],
        ),
        ("--at 2001-01-01T00:00:00Z".to_owned(), vec![]),
    ] {
        let json = parse(&report(&database, &format!("{flags} --json")));
        let users = json
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["user"]["id"].as_str().unwrap());
        assert_eq!(Vec::from_iter(users), expected, "{flags}");
        assert_eq!(rows(&report(&database, &flags)).len(), expected.len());
    }
    assert_eq!(
        rows(&report(&database, "--review"))[0][..2],
        ["Full administrator", "admin"]
    );
    for (flags, cause) in [
        (["--user", "nobody"], r#"user "nobody" was not found"#),
        (["--tenant", "nowhere"], r#"tenant "nowhere" was not found"#),
        (
            ["--at", "2999-01-01T00:00:00Z"],
            "must not lie in the future",
        ),
    ] {
        assert_fails(
            &database.run(&["report", "--partner", PARTNER, flags[0], flags[1]]),
            &[cause],
        );
    }
}

#[tokio::test]
async fn each_file_names_its_instant_and_subject_even_without_rows() {
    let database = sample_database().await;
    let about = "client Example Lab (client_8)";
    let row = &rows(&report(&database, &format!("--tenant {LAB}")))[0];
    assert_eq!(row[14..], [about, "Complete"]);
    assert!(row[13].parse::<rolegraph::model::Timestamp>().is_ok());
    let json = parse(&report(&database, "--review --json"));
    assert!(json[0]["about"].as_str().unwrap().contains(PARTNER));
    assert!(json[0]["asOf"].is_string());

    let then = "2001-01-01T00:00:00Z";
    let remark = format!("No rows about partner {PARTNER} and its clients as of {then}. Complete");
    let text = report(&database, &format!("--at {then}"));
    assert!(
        text.ends_with(&format!(",Completeness,{remark}\r\n")),
        "{text}"
    );
    let json = database.run(&["report", "--partner", PARTNER, "--at", then, "--json"]);
    assert!(json.stderr.contains(&remark), "{}", json.stderr);
}

#[tokio::test]
async fn no_cell_is_a_formula_or_longer_than_a_spreadsheet_holds() {
    let database = sample_database().await;
    let ids = Vec::from_iter((0..1_000).map(|n| format!("device-{n:040}")));
    let devices = Vec::from_iter(
        ids.iter()
            .map(|id| json!({"id": id, "clientUniqueId": LAB})),
    );
    let named = Value::from_iter(ids.iter().map(|id| json!({"id": id})));
    for (name, cell) in [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("a;=1+1", "a;'=1+1"),
        ("a\r=1+1", "a\r'=1+1"),
        ("a\r\n=1+1", "a\r\n'=1+1"),
        ("a\t@b", "a\t'@b"),
        ("a\u{2028}+1", "a\u{2028}'+1"),
        ("\u{200b}=1+1", "'\u{200b}=1+1"),
        ("a = b", "a = b"),
    ] {
        import(
            &database,
            file(json!({"devices": devices, "roles": [role(name, named.clone())]})),
        )
        .ok();
        let rows = rows(&report(&database, &format!("--user {LAB_OPERATOR}")));
        assert_eq!([&rows[0][2], &rows[1][2]], [cell, cell]);
        assert!(rows.iter().flatten().all(|it| it.len() < 32_767));
        assert_eq!(
            Vec::from_iter(rows.iter().flat_map(|it| it[6].split(", "))),
            ids
        );
    }
}
