//! Numbers and booleans as spreadsheets and scripts write them.

use serde_json::json;

use super::{assert_fails, export, exported, file, import, sample_database};
use crate::support::sample::*;

/// A file with `number`, which is JSON text, wherever an integer is read.
fn with_integers(number: &str) -> String {
    file(json!({
        "credentialSets": [{"id": "c", "clientUniqueId": LAB, "name": "C", "port": "#", "spPort": "#", "timeoutMs": "#"}],
        "permissionSets": [{"id": "#", "tenantId": LAB, "name": "P"}],
        "roles": [{"id": "r", "tenantId": LAB, "name": "R", "version": "#", "permissions": [{"id": "#"}]}],
    }))
    .replace("\"#\"", number)
}

#[tokio::test]
async fn an_integer_may_be_spelled_in_any_way_that_has_one_reading() {
    let database = sample_database().await;
    import(&database, with_integers(r#""220""#)).ok();
    assert_eq!(exported(&database, "credentialSets", "c")["port"], 220);
    assert_eq!(exported(&database, "roles", "r")["version"], 220);
    let texts = ["220.0", " 220 ", "+0220", "220,00", "2.20E+02"].map(|it| format!("{it:?}"));
    let numbers = ["220", "220.0", "220.000", "2.2e2"].map(str::to_owned);
    for number in texts.iter().chain(&numbers) {
        let report = import(&database, with_integers(number)).ok();
        assert!(report.contains(" 0 created, 0 replaced"), "{number}");
    }
}

#[tokio::test]
async fn any_other_is_refused_with_its_cause() {
    let database = sample_database().await;
    let before = export(&database);
    for (number, cause) in [
        ("6.5", "is not a whole number"),
        (r#""6.5""#, "is not a whole number"),
        (r#""1,234""#, "has a separator that could mark thousands"),
        (r#""1.234""#, "has a separator that could mark thousands"),
        (r#""1.000""#, "has a separator that could mark thousands"),
        (r#""22 222""#, "has separators"),
        ("2147483648", "is out of range"),
    ] {
        let places = ["port", ": id", "version", "permissions[0].id"];
        let causes = places.map(|at| format!("{at}: {number} {cause}"));
        let run = import(&database, with_integers(number));
        assert_fails(&run, &causes.each_ref().map(String::as_str));
    }
    assert_eq!(export(&database), before);
}

#[tokio::test]
async fn a_numeric_id_may_be_a_float_while_it_is_exact_and_text_stays_text() {
    let database = sample_database().await;
    let directory = json!({
        "clients": [{"uniqueId": 7.0, "name": "Seven"}],
        "devices": [{"id": 1e3, "clientUniqueId": 7.0}, {"id": "6.0", "clientUniqueId": 7}],
        "deviceGroups": [
            {"id": 1, "clientUniqueId": 7, "name": "Top"},
            {"id": 2, "clientUniqueId": 7, "name": "Sub", "parent": {"id": 1.0}, "devices": [{"id": 1e3}, {"id": "6.0"}]},
        ],
    });
    import(&database, file(directory)).ok();
    let group = exported(&database, "deviceGroups", "2");
    assert_eq!(group["parent"], json!({"id": "1"}));
    assert_eq!(group["devices"], json!([{"id": "1000"}, {"id": "6.0"}]));

    let rounded = json!({"devices": [{"id": 9007199254740994.0, "clientUniqueId": 7}]});
    assert_fails(
        &import(&database, file(rounded)),
        &["too large to be exact"],
    );
}

#[tokio::test]
async fn a_boolean_may_be_text_but_not_blank() {
    let database = sample_database().await;
    let user = |active| {
        file(json!({"users": [{"id": "u", "tenantId": LAB, "loginName": "u", "active": active}]}))
    };
    for (spelling, active) in [
        (json!("FALSE"), false),
        (json!(" true "), true),
        (json!(0), false),
        (json!("Yes"), true),
    ] {
        import(&database, user(spelling)).ok();
        assert_eq!(exported(&database, "users", "u")["active"], active);
    }
    for unclear in [json!(""), json!("maybe"), json!(2)] {
        assert_fails(&import(&database, user(unclear)), &["active", "a boolean"]);
    }
}
