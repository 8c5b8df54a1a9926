//! `--spare`, with every sort of pruning.

use serde_json::json;

use super::sheet::*;
use super::{assert_fails, exported, file, import, sample_database};
use crate::support::sample::*;

#[tokio::test]
async fn a_spared_groups_users_stay_active_and_in_their_groups() {
    let database = sample_database().await;
    import_sheet(&database, "login\nbackup\nscanner\n", LAB_USERS).ok();
    let text = "group,member\nRobots,backup\nPrinters,scanner\nLab staff,backup\n";
    import_sheet(&database, text, LAB_MEMBERS).ok();
    let is_active = |login| named(&database, "users", login)["active"] == true;

    let people = "login\nlab.admin\nlab.operator\n";
    let flags = format!("{LAB_USERS} --prune --spare robots");
    assert_refused(&database, people, &flags, &["1 of the 4 active users"]);
    let run = import_sheet(&database, people, &format!("{flags} --spare Printers"));
    assert!(assert_warns(run, &["is spared"]).starts_with("Pruned: 0 deactivated"));

    let flags = format!("{LAB_MEMBERS} --group {LAB_STAFF} --prune --force --spare Robots");
    import_sheet(&database, "member\nlab.admin\n", &flags).ok();
    assert_eq!(members_of(&database, LAB_STAFF), ["backup", "lab.admin"]);

    let users = json!({"users": [exported(&database, "users", LAB_ADMIN)]});
    std::fs::write(database.folder().join("in.json"), file(users)).unwrap();
    let json = ["import", "in.json", "--prune", "--force", "--spare"];
    for unknown in ["Robts", "Partner staff", "Lab Windows"] {
        let run = database.run(&[&json[..], &[unknown]].concat());
        assert_fails(&run, &["--spare", unknown]);
    }
    database.run(&[&json[..], &["Robots"]].concat()).ok();
    assert_eq!(
        ["backup", "scanner", "lab.operator"].map(is_active),
        [true, false, false]
    );

    let flags = format!("{LAB_USERS} --prune --spare Robots");
    import_sheet(&database, "login,active\nlab.admin,\nbackup,no\n", &flags).ok();
    assert!(!is_active("backup"));
}

#[tokio::test]
async fn a_spared_device_group_counts_with_the_groups_below_it() {
    let database = sample_database().await;
    let flags = format!("{LAB_DEVICES} --prune --force --spare {LAB_WINDOWS}");
    let run = import_sheet(&database, "name\nnew\n", &flags);
    assert!(run.ok().starts_with("Pruned: 0 deactivated, 1 deleted."));
    assert_eq!(members_of(&database, LAB_WINDOWS).len(), 2);
    assert_eq!(members_of(&database, LAB_WINDOWS_SERVERS), ["lab-server-1"]);
}

#[tokio::test]
async fn a_group_that_is_named_like_the_spared_id_spares_nobody() {
    let database = sample_database().await;
    let group = |id, name, user| json!({"uniqueId": id, "tenantId": LAB, "name": name, "users": [{"id": user}]});
    let groups = [
        group("kept", "Robots", LAB_ADMIN),
        group("other", "kept", LAB_OPERATOR),
    ];
    import(&database, file(json!({"userGroups": groups}))).ok();
    let flags = format!("{LAB_USERS} --prune --force --spare kept");
    import_sheet(&database, "login\nnew\n", &flags).ok();
    assert_eq!(exported(&database, "users", LAB_ADMIN)["active"], true);
    assert_eq!(exported(&database, "users", LAB_OPERATOR)["active"], false);
}
