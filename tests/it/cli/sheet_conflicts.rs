//! What someone renames or creates neither redirects a row nor holds back a removal.

use serde_json::{Value, json};

use super::sheet::*;
use super::{exported, file, import, sample_database};
use crate::support::sample::*;
use crate::support::{App, Database, Run};

fn store(database: &Database, section: &str, records: Value) {
    import(database, file(json!({section: records}))).ok();
}

fn is_active(database: &Database, id: &str) -> bool {
    exported(database, "users", id)["active"] == true
}

/// It passed over what may have been a removal. Returns its output.
#[track_caller]
fn assert_stores_and_fails(run: Run, warnings: &[&str]) -> String {
    for word in warnings
        .iter()
        .chain(&["error: a tenant or group was passed over"])
    {
        assert!(
            !run.succeeded && run.stderr.contains(word),
            "{word}: {run:?}"
        );
    }
    run.stdout
}

#[tokio::test]
async fn a_tenants_id_wins_over_another_clients_name() {
    let database = sample_database().await;
    store(
        &database,
        "clients",
        json!([{"uniqueId": CORP, "name": LAB}]),
    );
    let text = "login,tenant\nann,client_8\n";
    import_sheet(&database, text, "--kind users").ok();
    assert_eq!(named(&database, "users", "ann")["tenantId"], LAB);
    let (text, flags) = (
        "name,tenant\nx,client_8\n",
        "--kind devices --tenant client_9",
    );
    assert_refused(&database, text, flags, &["which --tenant names"]);
}

#[tokio::test]
async fn the_id_of_a_group_or_member_wins_over_anothers_name() {
    let database = sample_database().await;
    let text = format!("id,login\nu1,ann\nu2,u1\nu3,bob\nu4,{LAB_ADMIN}\n");
    import_sheet(&database, text, LAB_USERS).ok();
    let group = |id, name| json!({"uniqueId": id, "tenantId": LAB, "name": name});
    let groups = json!([group("g1", "Crew"), group("g2", "g1"), group("g3", "g1")]);
    store(&database, "userGroups", groups);
    let text = format!("group,member\ng1,u1\ng1,{LAB_ADMIN}\n");
    import_sheet(&database, text, LAB_MEMBERS).ok();
    import_sheet(
        &database,
        "member\nbob\n",
        &format!("{LAB_MEMBERS} --group g1"),
    )
    .ok();
    assert_eq!(members_of(&database, "g1"), ["ann", "bob", "lab.admin"]);
}

#[tokio::test]
async fn an_id_that_a_user_chose_to_be_anothers_name_gains_nothing() {
    let app = App::sample().await;
    let planted = r#"mutation {
        a: createUser(tenantId: "client_8", input: {id: "lab.admin", loginName: "friend"}) { id }
        b: createUserGroup(tenantId: "client_8", input: {uniqueId: "Lab staff", name: "Mine"}) { name }
    }"#;
    app.admin().await.ask(planted).await.data();
    let (database, prune) = (&app.database, format!("{LAB_MEMBERS} --prune --force"));
    let text = format!("group,member\n{LAB_STAFF},lab.admin\n{LAB_STAFF},lab.operator\n");
    assert_refused(database, &text, LAB_MEMBERS, &["was chosen as the id"]);
    assert_warns(import_sheet(database, &text, &prune), &["adds nobody"]);
    assert_eq!(
        members_of(database, LAB_STAFF),
        ["lab.admin", "lab.operator"]
    );

    import_sheet(database, "group,member\nLab staff,lab.operator\n", &prune).ok();
    assert_eq!(members_of(database, LAB_STAFF), ["lab.operator"]);
    assert!(members_of(database, "Lab staff").is_empty());
}

#[tokio::test]
async fn a_groups_namesake_gains_nobody_and_saves_no_leaver() {
    let database = sample_database().await;
    import_sheet(&database, "login\na\nb\nc\nnew\n", LAB_USERS).ok();
    let flags = format!("{LAB_MEMBERS} --group {LAB_STAFF}");
    import_sheet(&database, "member\na\nb\nc\n", &flags).ok();
    let twin = json!({"uniqueId": "twin", "tenantId": LAB, "name": "LAB STAFF",
        "users": [{"id": LAB_OPERATOR}]});
    store(&database, "userGroups", json!([twin]));
    let rows = ["a", "b", "c", "lab.admin", "new"].map(|it| format!("Lab staff,{it}\n"));
    let text = format!("group,member\n{}", rows.concat());
    assert_refused(&database, &text, LAB_MEMBERS, &["is the name of both"]);
    let run = import_sheet(&database, &text, &format!("{LAB_MEMBERS} --prune"));
    assert_stores_and_fails(
        run,
        &["adds nobody", "it takes --force to remove 1 of the 1"],
    );
    assert_eq!(
        members_of(&database, LAB_STAFF),
        ["a", "b", "c", "lab.admin"]
    );
    assert_eq!(members_of(&database, "twin"), ["lab.operator"]);
}

#[tokio::test]
async fn a_login_or_id_that_another_tenant_took_saves_no_leaver() {
    let database = sample_database().await;
    let corp = "--kind users --tenant client_9";
    import_sheet(&database, "id,login\nnext,hire\nother,married\n", corp).ok();
    import_sheet(&database, "id,login\nann,ann\nbob,bob\n", LAB_USERS).ok();
    let rows =
        "id,login,active\nnew,hire,yes\nnext,cy,yes\nann,married,yes\nbob,ann,yes\nok,ok,yes\n";
    assert_refused(&database, rows, LAB_USERS, &["is already used"]);

    let text = format!("{rows}{LAB_OPERATOR},corp.operator,no\n");
    let warnings = ["line 2,", "line 3,", "line 4,", "line 5,", "line 7,"];
    let output = assert_warns(import_sheet(&database, text, LAB_USERS), &warnings);
    assert!(
        output.contains("1 created, 1 replaced, 2 unchanged"),
        "{output}"
    );
    assert_eq!(named(&database, "users", "lab.operator")["active"], false);

    import_sheet(&database, rows, &format!("{LAB_USERS} --prune --force")).ok();
    let active = [LAB_ADMIN, "ann", "bob"].map(|it| is_active(&database, it));
    assert_eq!(active, [false, true, true]);
    assert_eq!(named(&database, "users", "ann")["id"], "ann");
    assert_eq!(named(&database, "users", "hire")["tenantId"], CORP);

    let flags = format!("{LAB_USERS} --prune --force");
    assert_refused(&database, "id,login\nx,ann\n", &flags, &["is already used"]);
    let broken = format!("{rows}z,z,maybe\n");
    assert_refused(
        &database,
        broken,
        &flags,
        &["1 problem", "neither yes nor no"],
    );
}

#[tokio::test]
async fn what_a_skipped_row_may_mean_is_not_pruned() {
    let database = sample_database().await;
    import_sheet(&database, "id,name\na,twin\nb,twin\n", LAB_DEVICES).ok();
    let text = format!(
        "id,name,tenant\n,twin,client_8\n,lab-switch-1,client_8\n\
         ,lab-desktop-1,Old name\n{LAB_SERVER},lab-server-1,Old name\n"
    );
    let run = import_sheet(&database, text, "--kind devices --prune");
    let output = assert_stores_and_fails(run, &["is the name of both", "no tenant has"]);
    assert!(output.starts_with("Pruned: 0 deactivated, 1 deleted.\nImported msp_6: 0 created"));
    assert_eq!(members_of(&database, LAB_WINDOWS), ["lab-desktop-1"]);
}

#[tokio::test]
async fn a_column_that_names_another_client_saves_no_leaver() {
    let database = sample_database().await;
    store(
        &database,
        "clients",
        json!([{"uniqueId": CORP, "name": "Sales"}]),
    );
    let text = "login,company,active\nlab.operator,Sales,no\nnew,Sales,yes\nrenamed,,no\n";
    let run = import_sheet(&database, text, LAB_USERS);
    let output = assert_warns(
        run,
        &[r#"--ignore-column "company""#, "line 4 switches nobody off"],
    );
    assert!(output.contains("1 created, 1 replaced"), "{output}");
    assert!(!is_active(&database, LAB_OPERATOR));
}
