//! `--prune` and `--force`, for spreadsheets and JSON.

use serde_json::{Value, json};

use super::sheet::*;
use super::{assert_fails, export, exported, file, import, parse, sample_database};
use crate::support::sample::*;
use crate::support::{Database, Run};

fn numbered(header: &str, count: usize) -> String {
    (0..count).fold(format!("{header}\n"), |text, n| text + &format!("n{n}\n"))
}

fn prune_json(database: &Database, text: String, flags: &[&str]) -> Run {
    std::fs::write(database.folder().join("in.json"), text).unwrap();
    database.run(&[&["import", "in.json", "--prune"], flags].concat())
}

fn count(database: &Database, section: &str, test: impl Fn(&Value) -> bool) -> usize {
    let directory = parse(&export(database));
    directory[section]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| test(it))
        .count()
}

#[tokio::test]
async fn up_to_a_fifth_of_a_tenants_active_users_are_deactivated() {
    let database = sample_database().await;
    let prune = format!("{LAB_USERS} --prune");
    import_sheet(&database, numbered("login", 8), LAB_USERS).ok();
    let words = ["3 of the 10 active users of \"client_8\"", "--force"];
    assert_refused(&database, numbered("login", 7), &prune, &words);

    let run = || import_sheet(&database, numbered("login", 8), &prune).ok();
    assert!(run().starts_with("Pruned: 2 deactivated, 0 deleted.\nImported msp_6: 0 created"));
    assert!(run().starts_with("Pruned: 0 deactivated"));
    assert_eq!(exported(&database, "users", LAB_ADMIN)["active"], false);
    assert_eq!(count(&database, "users", |it| it["active"] == false), 2);
    assert_eq!(count(&database, "devices", |_| true), 6);
    assert_eq!(
        exported(&database, "userGroups", LAB_STAFF)["users"][1]["id"],
        LAB_ADMIN
    );
    // Those who left earlier do not make room for more to go.
    assert_refused(&database, numbered("login", 6), &prune, &["2 of the 8"]);
}

#[tokio::test]
async fn an_empty_file_prunes_only_by_force_and_only_a_named_tenant() {
    let database = sample_database().await;
    for text in ["", "name,tenant\n"] {
        assert_refused(
            &database,
            text,
            &format!("{LAB_DEVICES} --prune"),
            &["empty", "--force"],
        );
        assert_refused(
            &database,
            text,
            "--kind devices --prune --force",
            &["--tenant"],
        );
    }
    let empty = || file(json!({"devices": []}));
    assert_fails(&prune_json(&database, empty(), &[]), &["empty"]);
    assert_fails(
        &prune_json(&database, empty(), &["--tenant", CORP]),
        &["empty"],
    );
    let run = prune_json(&database, empty(), &["--tenant", CORP, "--force"]);
    assert!(run.ok().starts_with("Pruned: 0 deactivated, 2 deleted."));
    let run = import_sheet(&database, "", &format!("{LAB_DEVICES} --prune --force"));
    assert!(run.ok().starts_with("Pruned: 0 deactivated, 4 deleted."));
}

#[tokio::test]
async fn deleted_devices_leave_their_roles_and_groups() {
    let database = sample_database().await;
    import_sheet(&database, numbered("id", 6_000), LAB_DEVICES).ok();
    let devices = json!([{"id": LAB_SERVER}, {"id": "n0"}, {"id": "n5999"}]);
    let role = json!({"uniqueId": "few", "tenantId": LAB, "name": "Few", "devices": devices});
    import(&database, file(json!({"roles": [role]}))).ok();

    let run = import_sheet(
        &database,
        "id\nn0\n",
        &format!("{LAB_DEVICES} --prune --force"),
    );
    assert!(run.ok().starts_with("Pruned: 0 deactivated, 6003 deleted."));
    let role = exported(&database, "roles", "few");
    assert_eq!(
        (&role["devices"], &role["version"]),
        (&json!([{"id": "n0"}]), &json!(2))
    );
    let group = exported(&database, "deviceGroups", LAB_WINDOWS);
    assert_eq!(
        (&group["devices"], &group["version"]),
        (&json!([]), &json!(2))
    );
    assert!(!group["updatedDate"].as_str().unwrap().starts_with("2016"));
    assert_eq!(
        count(&database, "devices", |it| it["clientUniqueId"] == CORP),
        2
    );
}

#[tokio::test]
async fn json_prunes_the_tenants_and_kinds_that_it_has_records_of() {
    let database = sample_database().await;
    let mut directory = parse(&export(&database));
    let gone = [LAB_SERVER, LAB_OPERATOR, CORP_OPERATOR];
    for section in ["users", "devices"] {
        let records = directory[section].as_array_mut().unwrap();
        records.retain(|it| !gone.contains(&it["id"].as_str().unwrap()));
    }
    let prune = |flags: &[&str]| prune_json(&database, directory.to_string(), flags);
    assert_fails(
        &prune(&[]),
        &["1 of the 2 active users", "1 of the 4 devices"],
    );
    assert_fails(&prune(&["--partner", "msp_7"]), &["not \"msp_7\""]);
    let unconfined = database.run(&["import", "in.json", "--tenant", LAB]);
    assert_fails(&unconfined, &["only limit --prune"]);

    let users = prune(&["--force", "--kind", "users"]).ok();
    assert!(
        users.starts_with("Pruned: 1 deactivated, 0 deleted."),
        "{users}"
    );
    let run = prune(&["--force"]);
    assert!(
        run.stderr.contains(&format!("loses device {LAB_SERVER:?}")),
        "{run:?}"
    );
    assert!(run.ok().starts_with("Pruned: 0 deactivated, 1 deleted."));
    assert_eq!(
        exported(&database, "deviceGroups", LAB_WINDOWS_SERVERS)["devices"],
        json!([])
    );
    assert_eq!(exported(&database, "users", CORP_OPERATOR)["active"], true);
}

#[tokio::test]
async fn the_last_full_administrator_is_pruned_only_by_force() {
    let database = sample_database().await;
    let staff = numbered("login", 5) + "network.lead\ndispatcher\n";
    import_sheet(&database, &staff, "--kind users").ok();
    let last = [r#""admin", the last full administrator"#];
    assert_refused(&database, &staff, "--kind users --prune", &last);
    import_sheet(&database, &staff, "--kind users --prune --force --dry-run").ok();

    let mut role = exported(&database, "roles", ADMIN_ROLE);
    role["userGroups"] = json!([{"uniqueId": PARTNER_STAFF, "expiresAt": "2099-01-01T00:00:00Z"}]);
    import(&database, file(json!({"roles": [role]}))).ok();
    assert_refused(&database, &staff, "--kind users --prune", &last);
    role["userGroups"][0]["expiresAt"] = Value::Null;
    import(&database, file(json!({"roles": [role]}))).ok();
    import_sheet(&database, &staff, "--kind users --prune").ok();
    assert_eq!(exported(&database, "users", ADMIN)["active"], false);
}

#[tokio::test]
async fn a_suspended_user_whom_the_file_drops_does_not_come_back_when_resumed() {
    let database = sample_database().await;
    let suspended =
        |id: &str| json!({"id": id, "tenantId": LAB, "loginName": id, "suspended": true});
    let users = ["left", "stays"].map(suspended);
    import(&database, file(json!({"users": users}))).ok();
    // The new login is taken, so that row changes nothing.
    let text =
        format!("id,login\n{LAB_ADMIN},lab.admin\n{LAB_OPERATOR},lab.operator\nstays,admin\n");
    let run = || import_sheet(&database, &text, &format!("{LAB_USERS} --prune")).ok();
    assert!(run().starts_with("Pruned: 1 deactivated"));
    assert!(run().starts_with("Pruned: 0 deactivated"));
    for (id, comes_back) in [("left", false), ("stays", true)] {
        let user = exported(&database, "users", id);
        assert_eq!(user["suspended"], true);
        assert_eq!(user["activeWhenResumed"], comes_back, "{id}");
    }
}
