//! `--prune` and `--group`, for spreadsheets of group members.

use serde_json::json;

use super::sheet::*;
use super::{export, exported, file, import, sample_database};
use crate::support::Database;
use crate::support::sample::*;

const PRUNE: &str = "--kind group-members --tenant client_8 --prune";

/// The lab's group `crew` has the users a to e.
async fn with_crew() -> Database {
    let database = sample_database().await;
    import_sheet(&database, "login\na\nb\nc\nd\ne\nf\n", LAB_USERS).ok();
    let text = "groupId,group,member\n".to_owned() + &rows("crew,Crew", "a b c d e");
    import_sheet(&database, text, LAB_MEMBERS).ok();
    database
}

fn rows(group: &str, members: &str) -> String {
    let row = |member| format!("{group},{member}\n");
    members.split(' ').map(row).collect()
}

fn crew(members: &str) -> String {
    "group,member\n".to_owned() + &rows("Crew", members)
}

#[tokio::test]
async fn each_group_in_the_file_gets_exactly_its_members() {
    let database = with_crew().await;
    let (text, before) = (crew("a b c d f"), export(&database));
    let leaver = &named(&database, "users", "e")["id"];
    let dry = import_sheet(&database, &text, &format!("{PRUNE} --dry-run")).ok();
    let removal = format!("users: - {leaver}\nTo prune: 1 member removed.");
    assert!(dry.contains(&removal), "{dry}");
    assert_eq!(export(&database), before);

    let run = || import_sheet(&database, &text, PRUNE).ok();
    let first = "Pruned: 1 member removed.\nImported msp_6: 0 created, 1 replaced, 0 unchanged.\n";
    assert_eq!(run(), first);
    assert!(run().contains("0 members removed.\nImported msp_6: 0 created, 0 replaced"));
    assert_eq!(members_of(&database, "crew"), ["a", "b", "c", "d", "f"]);
    assert_eq!(members_of(&database, LAB_STAFF).len(), 2);
    assert_eq!(named(&database, "users", "e")["active"], true);
}

#[tokio::test]
async fn more_than_a_fifth_of_a_groups_active_members_go_only_by_force() {
    let database = with_crew().await;
    let words = [r#"remove 2 of the 5 active members of "Crew""#, "--force"];
    assert_refused(&database, crew("a b c f"), PRUNE, &words);
    import_sheet(&database, "login,active\nd,no\ne,no\n", LAB_USERS).ok();
    assert_refused(&database, crew("a b"), PRUNE, &["1 of the 3 active"]);
    import_sheet(&database, crew("a b c"), PRUNE).ok();
    assert_eq!(members_of(&database, "crew"), ["a", "b", "c"]);

    let text = "group,device\nLab Windows,lab-desktop-1\n";
    let flags = "--kind device-group-members --tenant client_8 --prune";
    assert_refused(&database, text, flags, &["1 of the 2 devices"]);
    import_sheet(&database, text, &format!("{flags} --force")).ok();
    assert_eq!(members_of(&database, LAB_WINDOWS), ["lab-desktop-1"]);
    assert_eq!(members_of(&database, LAB_WINDOWS_SERVERS), ["lab-server-1"]);
    let group = exported(&database, "deviceGroups", LAB_WINDOWS);
    assert!(!group["updatedDate"].as_str().unwrap().starts_with("2016"));
    named(&database, "devices", "lab-desktop-2");
}

#[tokio::test]
async fn no_stale_member_or_nested_group_holds_a_removal_back() {
    let database = with_crew().await;
    let text = crew("a b c d gone corp.operator")
        + &format!("Crew,{CORP_OPERATOR}\nCrew,Lab staff\nCrew,\nNew,gone\n");
    assert_refused(&database, &text, LAB_MEMBERS, &["5 problems"]);
    let warnings = [
        r#"line 6, column "member": the tenant "client_8" has no user "gone". The row is skipped"#,
        "line 7, column",
        "belongs to the tenant",
        "line 9 is skipped: its member is a group",
        "line 10, column",
    ];
    let output = assert_warns(import_sheet(&database, &text, PRUNE), &warnings);
    assert!(output.contains("0 created, 1 replaced"), "{output}");
    assert_eq!(members_of(&database, "crew"), ["a", "b", "c", "d"]);

    // A group is in the file even if none of its members is known.
    assert_refused(&database, crew("gone"), PRUNE, &["4 of the 4"]);
    import_sheet(&database, crew("gone"), &format!("{PRUNE} --force")).ok();
    assert!(members_of(&database, "crew").is_empty());
}

#[tokio::test]
async fn an_empty_file_empties_only_a_named_group_and_only_by_force() {
    let database = with_crew().await;
    for text in ["", "member\n"] {
        for (flags, cause) in [
            ("--group Crew", "the file is empty of"),
            ("--group Crow --force", r#"has no user group "Crow""#),
        ] {
            assert_refused(&database, text, &format!("{PRUNE} {flags}"), &[cause]);
        }
    }
    let forced = format!("{PRUNE} --force");
    assert_refused(&database, "group,member\n", &forced, &["--group must say"]);
    let run = import_sheet(&database, "member\n", &format!("{forced} --group crew"));
    assert!(run.ok().starts_with("Pruned: 5 members removed."));
    assert!(members_of(&database, "crew").is_empty());
    import_sheet(&database, "member\n", &format!("{PRUNE} --group crew")).ok();
}

#[tokio::test]
async fn the_group_flag_is_only_for_a_file_without_groups() {
    let database = with_crew().await;
    let flags = format!("{LAB_MEMBERS} --group Crew");
    assert_refused(&database, crew("f"), &flags, &["so does --group"]);
    assert_refused(&database, "member\nf\n", LAB_MEMBERS, &["with --group"]);
    let users = format!("{LAB_USERS} --group Crew");
    assert_refused(&database, "login\nf\n", &users, &["--group is for"]);
    let elsewhere = "--kind group-members --group crew --prune --force";
    assert_refused(&database, "member\nadmin\n", elsewhere, &["belongs to"]);
    assert_refused(
        &database,
        "name\nx\n",
        "--kind clients --prune",
        &["only for"],
    );
}

#[tokio::test]
async fn the_last_full_administrator_leaves_their_group_only_by_force() {
    let database = sample_database().await;
    let mut role = exported(&database, "roles", ADMIN_ROLE);
    role["users"] = json!([]);
    role["userGroups"] = json!([{"uniqueId": PARTNER_STAFF}]);
    import(&database, file(json!({"roles": [role]}))).ok();
    import_sheet(&database, "login,active\nold,no\n", "--kind users").ok();
    let flags = format!("--kind group-members --group {PARTNER_STAFF} --prune");
    let last = ["the last full administrator"];
    assert_refused(&database, "member\nold\n", &flags, &last);
    // A successor keeps the partner from being locked out.
    assert_refused(&database, "member\nadmin\n", &flags, &["more than a fifth"]);
    import_sheet(&database, "member\nold\n", &format!("{flags} --force")).ok();
    assert_eq!(members_of(&database, PARTNER_STAFF), ["old"]);
}
