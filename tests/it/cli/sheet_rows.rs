//! Which record a row stands for, and what it changes there.

use serde_json::json;

use super::sheet::*;
use super::{assert_fails, exported, file, import, sample_database};
use crate::support::sample::*;

#[tokio::test]
async fn a_row_changes_only_the_fields_that_it_has_columns_for() {
    let database = sample_database().await;
    let mut expected = exported(&database, "users", LAB_ADMIN);
    import_sheet(
        &database,
        "login,phone,surname,active\nLAB.Admin,,Boss,no\n",
        LAB_USERS,
    )
    .ok();
    expected.as_object_mut().unwrap().remove("phoneNumber");
    expected["lastName"] = "Boss".into();
    expected["active"] = false.into();
    expected["version"] = 2.into();
    assert_eq!(exported(&database, "users", LAB_ADMIN), expected);
    for silent in ["login\nlab.admin\n", "login,active\nlab.admin,\n"] {
        import_sheet(&database, silent, LAB_USERS).ok();
        assert_eq!(exported(&database, "users", LAB_ADMIN), expected);
    }

    import_sheet(
        &database,
        format!("id,name\n{LAB_SWITCH},core\n"),
        LAB_DEVICES,
    )
    .ok();
    assert_eq!(
        exported(&database, "devices", LAB_SWITCH)["generalInfo"],
        json!({"hostName": "core", "ipAddresses": "192.0.2.10"})
    );
}

#[tokio::test]
async fn a_row_never_takes_over_another_tenants_record_or_another_account() {
    let database = sample_database().await;
    let foreign = r#"belongs to the tenant "client_9", not to "client_8""#;
    let by_id = format!("id,login\n{CORP_OPERATOR},mine\nnew,fine\n");
    assert_refused(
        &database,
        by_id,
        LAB_USERS,
        &[r#"line 2, column "id""#, foreign],
    );
    assert_refused(
        &database,
        format!("id\n{CORP_ROUTER}\n"),
        LAB_DEVICES,
        &[foreign],
    );
    import_sheet(&database, "login\nkim.strauß\n", LAB_USERS).ok();
    for login in ["corp.operator", "admin", "kim.strauss"] {
        let cause = format!(r#"line 2, column "login": loginName: "{login}" is already used"#);
        assert_refused(&database, format!("login\n{login}\n"), LAB_USERS, &[&cause]);
    }
    let router = exported(&database, "devices", CORP_ROUTER);
    let namesake = import_sheet(&database, "name,ip\ncorp-router-1,10.0.0.1\n", LAB_DEVICES);
    assert!(namesake.ok().contains("1 created"));
    assert_eq!(exported(&database, "devices", CORP_ROUTER), router);
}

#[tokio::test]
async fn rows_that_could_mean_the_same_or_several_records_are_refused() {
    let database = sample_database().await;
    import_sheet(&database, "id,name\na,twin\nb,twin\n", LAB_DEVICES).ok();
    for (rows, cause) in [
        (
            ",Twin".to_owned(),
            r#"is the name of both device "a" and device "b""#,
        ),
        (
            "c,one\nc,two".to_owned(),
            r#"line 3, column "id": device "c" is on line 2 too"#,
        ),
        (
            ",one\n,ONE".to_owned(),
            r#"line 3, column "name": "ONE" is on line 2 too"#,
        ),
        ("c,one\n,one".to_owned(), "is on line 2 too"),
        (
            format!("{LAB_SWITCH},core\n,lab-switch-1"),
            "is on line 2 too",
        ),
    ] {
        assert_refused(
            &database,
            format!("id,name\n{rows}\n"),
            LAB_DEVICES,
            &[cause],
        );
    }
}

#[tokio::test]
async fn a_tenant_is_an_id_or_an_unambiguous_name() {
    let database = sample_database().await;
    let text = "login,tenant\na,client_9\nb,example LAB\nc,Example Managed Services\n";
    import_sheet(&database, text, "--kind users").ok();
    import_sheet(&database, "login\nd\n", "--kind users").ok();
    for (login, tenant) in [("a", CORP), ("b", LAB), ("c", PARTNER), ("d", PARTNER)] {
        assert_eq!(named(&database, "users", login)["tenantId"], tenant);
    }
    let twin = json!({"clients": [{"uniqueId": "twin", "name": "Example Lab"}]});
    import(&database, file(twin)).ok();
    for (tenant, flags, cause) in [
        (
            "Example Lab",
            "",
            r#"could be the tenant "client_8" or "twin""#,
        ),
        ("Nobody", "", "no tenant has the id or name"),
        ("", "", "there is no --tenant"),
        (PARTNER, "", "must be a client"),
        (CORP, "--tenant client_8", "which --tenant names"),
    ] {
        let (text, flags) = (
            format!("name,tenant\nx,{tenant}\n"),
            format!("--kind devices {flags}"),
        );
        assert_refused(
            &database,
            text,
            &flags,
            &[r#"line 2, column "tenant""#, cause],
        );
    }
    assert_refused(&database, "name\nx\n", "--kind devices", &["--tenant"]);
    let stranger = [
        "import",
        "in.csv",
        "--partner",
        "msp_7",
        "--kind",
        "clients",
    ];
    assert_fails(&database.run(&stranger), &["msp_7", "not found"]);
}

#[tokio::test]
async fn clients_are_matched_by_id_or_name_and_new_ids_count_on() {
    let database = sample_database().await;
    let text = "ID,Company,Status\n,example lab,Inactive\nclient_9,Corp Ltd,Active\n\
                ,Bakery,Active\nclient_10,Butcher,Active\n";
    assert!(
        import_sheet(&database, text, "--kind clients")
            .ok()
            .contains("2 created, 2 replaced")
    );
    assert!(
        import_sheet(&database, text, "--kind clients")
            .ok()
            .contains("4 unchanged")
    );
    assert_eq!(
        named(&database, "clients", "Example Lab")["activated"],
        false
    );
    assert_eq!(named(&database, "clients", "Corp Ltd")["uniqueId"], CORP);
    assert_eq!(
        named(&database, "clients", "Bakery")["uniqueId"],
        "client_11"
    );
    assert_refused(
        &database,
        "id,name\nmsp_6,Mine\n",
        "--kind clients",
        &["id of the partner"],
    );
}
