use std::fs::File;

use serde_json::{Value, json};

use super::{assert_fails, export, exported, file, import, parse, sample_database};
use crate::support::sample::*;
use crate::support::{Database, Run, rolegraph};

const PAST: &str = "2001-01-01T00:00:00.250Z";

fn cover(users: Value) -> Value {
    json!({"uniqueId": "cover", "tenantId": LAB, "name": "Cover", "users": users})
}

#[tokio::test]
async fn export_import_and_export_give_the_same_bytes() {
    let source = sample_database().await;
    let mut roles = vec![
        cover(json!([{"id": LAB_ADMIN, "expiresAt": PAST}])),
        json!({"uniqueId": "é\"", "tenantId": PARTNER, "name": "🦀\n\\", "scope": "CLIENT", "version": 7,
            "description": "", "allClients": true, "excludedClients": [{"uniqueId": CORP}]}),
    ];
    for (index, mut case) in documented_roles().into_iter().enumerate() {
        case["request"]["uniqueId"] = index.into();
        case["request"]["tenantId"] = case["tenantId"].take();
        roles.push(case["request"].take());
    }
    import(&source, file(json!({"roles": roles}))).ok();
    let first = export(&source);
    assert_eq!(parse(&first)["roles"].as_array().unwrap().len(), 7);
    assert_eq!(exported(&source, "roles", "é\"")["version"], 7);

    // Always SQLite, so that the run on PostgreSQL compares the two.
    let copy = Database::sqlite();
    let run = import(&copy, &first);
    assert_eq!(run.stderr, "");
    assert_eq!(export(&copy), first);
    assert!(
        import(&source, &first)
            .ok()
            .contains(" 0 created, 0 replaced")
    );
}

#[tokio::test]
async fn repeating_an_import_has_no_effect() {
    let database = sample_database().await;
    let group = json!({"id": "undated", "clientUniqueId": LAB, "name": " Padded "});
    let more = file(json!({"deviceGroups": [group], "roles": [cover(json!([]))]}));
    import(&database, &more).ok();
    let before = export(&database);
    for run in [import(&database, &more), database.run(&["import", PATH])] {
        assert!(run.ok().contains(" 0 created, 0 replaced"));
    }
    assert_eq!(export(&database), before);
}

#[tokio::test]
async fn a_record_replaces_the_stored_one_whole_and_nothing_else_goes() {
    let database = sample_database().await;
    let mut wide = cover(json!([{"id": LAB_ADMIN, "expiresAt": PAST}]));
    wide["allDevices"] = true.into();
    wide["permissions"] = json!([{"id": 20}]);
    import(&database, file(json!({"roles": [wide]}))).ok();
    let mut before = parse(&export(&database));

    let mut narrow = cover(json!([{"id": LAB_ADMIN}]));
    narrow["version"] = 1.into();
    let report = import(&database, file(json!({"roles": [narrow]}))).ok();
    assert!(report.contains(" 0 created, 1 replaced"), "{report}");

    let role = exported(&database, "roles", "cover");
    assert_eq!(role["allDevices"], false);
    assert!(role["permissions"].as_array().is_none_or(Vec::is_empty));
    assert_eq!(role["users"], json!([{"id": LAB_ADMIN, "expiresAt": PAST}]));
    assert_eq!(role["version"], 2);
    before["roles"][1] = role;
    assert_eq!(parse(&export(&database)), before);

    let lasting = cover(json!([{"id": LAB_ADMIN, "expiresAt": null}]));
    import(&database, file(json!({"roles": [lasting]}))).ok();
    assert!(exported(&database, "roles", "cover")["users"][0]["expiresAt"].is_null());
}

#[tokio::test]
async fn a_dry_run_reports_what_standard_input_then_stores() {
    let database = Database::new().await;
    let dry = database.run(&["import", "--dry-run", PATH]).ok();
    assert_fails(&database.run(&["export", "--partner", PARTNER]), &[PARTNER]);

    let input = File::open(PATH).unwrap();
    let real = Run::of(rolegraph(&database).args(["import", "-"]).stdin(input));
    assert_eq!(real.stderr, "", "progress is for terminals only");
    for report in [dry, real.ok()] {
        assert!(
            report.contains("32 created, 0 replaced, 0 unchanged"),
            "{report}"
        );
    }
    assert_eq!(exported(&database, "users", ADMIN)["loginName"], "admin");
}
