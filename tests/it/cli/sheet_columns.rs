//! Which column of a spreadsheet fills which field.

use serde_json::json;

use super::sheet::*;
use super::{export, exported, sample_database, texts_of};
use crate::support::sample::*;

#[tokio::test]
async fn the_common_exports_need_no_mapping_and_a_repeat_changes_nothing() {
    let database = sample_database().await;
    for (name, flags, count) in [
        ("entra-users", LAB_USERS, 2),
        ("google-users", LAB_USERS, 2),
        ("netbox-devices", "--kind devices", 2),
        ("powershell-computers", LAB_DEVICES, 1),
    ] {
        let run = || import_sheet(&database, sample_sheet(name), flags).ok();
        let counts =
            |new, old| format!("Imported msp_6: {new} created, 0 replaced, {old} unchanged.\n");
        assert_eq!([run(), run()], [counts(count, 0), counts(0, count)]);
    }
    assert_eq!(
        named(
            &database,
            "users",
            "guest_other.example#EXT#@bakery.example"
        ),
        json!({"id": "0b6f4c1e-0000-4000-8000-000000000002", "tenantId": LAB, "active": false,
            "loginName": "guest_other.example#EXT#@bakery.example", "email": "guest@other.example"})
    );
    let night = "night.shift@bakery.example";
    assert_eq!(
        named(&database, "users", night),
        json!({"id": "USR0000000032", "tenantId": LAB, "loginName": night, "email": night,
            "firstName": "Night", "lastName": "Shift", "phoneNumber": "+1 555 0100", "active": true})
    );
    assert_eq!(
        named(&database, "users", "old.account@bakery.example")["active"],
        false
    );
    assert_eq!(
        exported(&database, "devices", "18"),
        json!({"id": "18", "clientUniqueId": CORP, "type": "X-48",
            "generalInfo": {"hostName": "core-1", "ipAddresses": "198.51.100.1"}})
    );
    assert_eq!(named(&database, "devices", "TILL-1")["clientUniqueId"], LAB);
}

#[tokio::test]
async fn intune_and_datto_headers_are_known() {
    let database = sample_database().await;
    let intune = "Device ID,Azure AD Device ID,Device name\ni-1,other,laptop\n";
    let datto = "Device UID,Device Hostname,Ext IP Address,Int IP Address,Device Type\n\
                 d-1,nas,203.0.113.9,10.0.0.9,Storage\n";
    for text in [intune, datto] {
        import_sheet(&database, text, LAB_DEVICES).ok();
    }
    assert_eq!(named(&database, "devices", "laptop")["id"], "i-1");
    assert_eq!(
        named(&database, "devices", "nas"),
        json!({"id": "d-1", "clientUniqueId": LAB, "type": "Storage",
            "generalInfo": {"hostName": "nas", "ipAddresses": "10.0.0.9"}})
    );
}

#[tokio::test]
async fn in_entras_template_a_yes_blocks_and_the_password_goes_nowhere() {
    let database = sample_database().await;
    let text = "version:v1.0\n\
        Name [displayName] Required,User name [userPrincipalName] Required,\
        Initial password [passwordProfile] Required,Block sign in (Yes/No) [accountEnabled] Required\n\
        Ann A,ann,hunter2,No\nBob B,bob,hunter2,Yes\n";
    let dry = import_sheet(&database, text, &format!("{LAB_USERS} --dry-run"));
    let run = import_sheet(&database, text, LAB_USERS);
    assert_eq!(
        run.stderr,
        "Columns used: loginName from \"User name [userPrincipalName] Required\", \
         inactive from \"Block sign in (Yes/No) [accountEnabled] Required\"\n\
         Columns ignored: \"Name [displayName] Required\", \
         \"Initial password [passwordProfile] Required\"\n"
    );
    assert_eq!(named(&database, "users", "ann")["active"], true);
    assert_eq!(named(&database, "users", "bob")["active"], false);
    let forced = format!("{LAB_USERS} --column lastName=passwordProfile");
    assert_refused(&database, text, &forced, &["holds passwords"]);
    let inverted = format!("{LAB_USERS} --column active=accountEnabled");
    assert_refused(&database, text, &inverted, &["--column inactive="]);
    let headless = import_sheet(&database, "ann,hunter2\n", LAB_USERS);
    let audit = texts_of(&database, "audit_events").await;
    let all = format!("{dry:?}{run:?}{headless:?}{}{audit}", export(&database));
    assert!(!headless.succeeded && !all.contains("hunter2"), "{all}");
}

#[tokio::test]
async fn the_column_option_settles_what_is_ambiguous_or_unknown() {
    let database = sample_database().await;
    let text = "Konto;E-Mail;Mail\nann;a@one.example;a@two.example\n";
    let flags = format!("{LAB_USERS} --column login=konto");
    let rivals = r#"line 1: the columns "E-Mail", "Mail" could each be email"#;
    assert_refused(&database, text, &flags, &[rivals]);
    for (column, cause) in [
        ("email=Post", r#"no column is called "Post""#),
        ("colour=Mail", "none of id, loginName"),
        ("loginName=Mail", "loginName twice"),
    ] {
        assert_refused(
            &database,
            text,
            &format!("{flags} --column {column}"),
            &[cause],
        );
    }
    import_sheet(&database, text, &format!("{flags} --column email=Mail")).ok();
    assert_eq!(named(&database, "users", "ann")["email"], "a@two.example");
}

#[tokio::test]
async fn an_address_beside_an_id_does_not_become_the_login() {
    let database = sample_database().await;
    import_sheet(
        &database,
        format!("id,email\n{LAB_ADMIN},new@lab.example\n"),
        LAB_USERS,
    )
    .ok();
    assert_eq!(
        named(&database, "users", "lab.admin")["email"],
        "new@lab.example"
    );
}

#[tokio::test]
async fn a_column_that_would_narrow_access_is_ignored_only_on_request() {
    let database = sample_database().await;
    for (header, cell) in [
        ("AccountExpirationDate", "2020-01-01"),
        ("Status", "Suspended"),
        ("LockedOut", "ja"),
    ] {
        let text = format!("login,Enabled,{header}\nann,yes,\nbob,no,{cell}\ncy,yes,{cell}\n");
        let place = format!("1 problem:\n  line 4, column {header:?}");
        assert_refused(&database, &text, LAB_USERS, &[&place, "--ignore-column"]);
        import_sheet(
            &database,
            &text,
            &format!("{LAB_USERS} --ignore-column {header}"),
        )
        .ok();
    }
    let harmless = "login,Last Sign In [READ ONLY],LockedOut\ndee,Never,Nein\n";
    import_sheet(&database, harmless, LAB_USERS).ok();
}

#[tokio::test]
async fn a_title_or_a_remark_in_brackets_does_not_pass_for_a_column() {
    let database = sample_database().await;
    for text in [
        "User name:,jdoe\nlogin,Enabled\nann,False\n",
        "User name,jdoe\nlogin,Enabled\nann,False\n",
        "User name,jdoe\nUserPrincipalName,SamAccountName\nann,a\n",
        "login,Status (MFA)\nann,Enabled\n",
        "SamAccountName,Manager [userPrincipalName]\nann,boss\n",
        "login,Is Disabled\nann,true\n",
    ] {
        let run = import_sheet(&database, text, LAB_USERS);
        assert_eq!(named(&database, "users", "ann")["active"], false, "{text}");
        assert!(
            run.stdout.contains("1 created, 0 replaced, 0")
                || run.stdout.contains("0 created, 0 replaced, 1"),
            "{run:?}"
        );
    }
    for (text, remedy) in [
        (
            "login,Archived\nbob,yes\n",
            r#"--column inactive="Archived""#,
        ),
        (
            "login,Employment Status\nbob,Terminated\n",
            r#"--column active="Employment Status""#,
        ),
    ] {
        assert_refused(&database, text, LAB_USERS, &[remedy]);
    }
}
