//! Spreadsheets of group members.

use serde_json::json;

use super::sample_database;
use super::sheet::*;
use crate::support::sample::*;

#[tokio::test]
async fn rows_add_members_and_create_groups_and_remove_nobody() {
    let database = sample_database().await;
    let text = format!(
        "Group Name,Member\nlab escalation,Lab.Operator\nNight,{LAB_ADMIN}\nNIGHT,lab.operator\n\
         Night,lab.admin\n{LAB_STAFF},lab.admin\n"
    );
    let run = import_sheet(&database, &text, LAB_MEMBERS);
    assert!(
        run.stderr
            .contains(r#"line 3: the user group "Night" is new"#),
        "{run:?}"
    );
    assert!(run.ok().contains("1 created, 1 replaced, 1 unchanged"));
    for group in ["Lab escalation", "Night", "Lab staff"] {
        let both = json!([{"id": LAB_OPERATOR}, {"id": LAB_ADMIN}]);
        assert_eq!(named(&database, "userGroups", group)["users"], both);
    }
    assert!(
        import_sheet(&database, &text, LAB_MEMBERS)
            .ok()
            .contains("3 unchanged")
    );

    let text = "Tenant,Group ID,Group,Device\nExample Lab,racks,Racks,lab-server-1\n";
    import_sheet(&database, text, "--kind device-group-members").ok();
    let racks = named(&database, "deviceGroups", "Racks");
    assert_eq!(
        (&racks["id"], &racks["devices"]),
        (&"racks".into(), &json!([{"id": LAB_SERVER}]))
    );
}

#[tokio::test]
async fn a_member_or_group_that_is_unclear_or_another_tenants_is_refused() {
    let database = sample_database().await;
    for (row, cause) in [
        (
            ",Lab staff,,nobody".to_owned(),
            r#"column "member": the tenant "client_8" has no user "nobody""#,
        ),
        (",Lab staff,,corp.operator".to_owned(), "has no user"),
        (
            format!(",Lab staff,{CORP_OPERATOR},"),
            "belongs to the tenant",
        ),
        (
            format!(",{PARTNER_STAFF},,lab.admin"),
            "belongs to the tenant",
        ),
        (
            format!("{PARTNER_STAFF},,,lab.admin"),
            "belongs to the tenant",
        ),
        (
            format!(",Lab staff,{LAB_ADMIN},lab.operator"),
            r#"is called "lab.admin""#,
        ),
        ("other,Lab staff,,lab.admin".to_owned(), "has another id"),
        ("other,,,lab.admin".to_owned(), "has no user group"),
    ] {
        let text = format!("groupId,group,memberId,member\n{row}\n");
        assert_refused(&database, text, LAB_MEMBERS, &["line 2", cause]);
    }
    let expiring = "group,member,Expires\nLab staff,lab.admin,2030-01-01\n";
    assert_refused(&database, expiring, LAB_MEMBERS, &["could grant more"]);
}
