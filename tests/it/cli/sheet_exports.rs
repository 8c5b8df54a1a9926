//! What directories and inventories export, and the flags that complete it.

use serde_json::json;

use super::sheet::*;
use super::{assert_fails, exported, file, sample_database};
use crate::support::sample::*;

#[tokio::test]
async fn an_unused_column_that_names_clients_must_be_settled() {
    let database = sample_database().await;
    let text = sample_sheet("entra-company");
    let words = [r#"--column tenant="companyName""#, "--ignore-column"];
    for flags in ["--kind users", "--kind users --prune --force", LAB_USERS] {
        assert_refused(&database, &text, flags, &words);
    }
    let flags = "--kind users --ignore-column companyName --dry-run";
    let ignored = import_sheet(&database, &text, flags).ok();
    assert_eq!(ignored.matches(r#"tenantId: "msp_6""#).count(), 2);
    import_sheet(&database, &text, "--kind users --column tenant=companyName").ok();
    for (login, tenant) in [("ines@lab.example", LAB), ("omar@corp.example", CORP)] {
        assert_eq!(named(&database, "users", login)["tenantId"], tenant);
    }
    let own = "login,company\nann,Example Lab\nbob,Example Managed Services\ncy,Elsewhere\n";
    import_sheet(&database, own, LAB_USERS).ok();
}

#[tokio::test]
async fn the_missing_last_cells_of_a_row_are_empty() {
    let database = sample_database().await;
    let stored = "login,surname\ntomas@lab.example,Old\n";
    import_sheet(&database, stored, LAB_USERS).ok();
    import_sheet(&database, sample_sheet("excel-short-rows"), LAB_USERS).ok();
    let tomas = named(&database, "users", "tomas@lab.example");
    assert_eq!(
        json!([tomas["firstName"], tomas["lastName"]]),
        json!(["Tomas", null])
    );
    let noor = named(&database, "users", "noor@lab.example");
    assert_eq!(noor["phoneNumber"], "555-0140");
    let run = import_sheet(&database, "login,disabled\nann\n", LAB_USERS);
    assert_warns(run, &[r#"does not say whether "ann" is active"#]);
}

#[tokio::test]
async fn entras_members_are_read_with_the_group_flag() {
    let database = sample_database().await;
    let text = sample_sheet("entra-group-members");
    assert_refused(&database, &text, LAB_MEMBERS, &["line 1:", "--group"]);
    let flags = format!("{LAB_MEMBERS} --group Night");
    let run = import_sheet(&database, &text, &flags);
    assert_warns(run, &["line 3 is skipped: its member is a group"]);
    let night = named(&database, "userGroups", "Night");
    assert_eq!(night["users"], json!([{"id": LAB_OPERATOR}]));

    let namesake = "SamAccountName,objectClass\nlab.admin,group\n";
    import_sheet(&database, namesake, &flags).ok();
    assert_eq!(named(&database, "userGroups", "Night"), night);
}

#[tokio::test]
async fn an_account_without_a_principal_name_gets_a_login_for_each_client() {
    let database = sample_database().await;
    let text = sample_sheet("ad-built-in-accounts");
    let lab = format!("{LAB_USERS} --login-suffix @lab.example");
    assert!(
        import_sheet(&database, &text, &lab)
            .ok()
            .contains("2 created")
    );
    assert!(
        import_sheet(&database, &text, &lab)
            .ok()
            .contains("2 unchanged")
    );
    let corp = "--kind users --tenant client_9 --login-suffix corp.example";
    import_sheet(&database, "CN\nAdministrator\n", corp).ok();
    import_sheet(&database, "CN,mail\nAnn A,ann@corp.example\n", corp).ok();
    for (login, tenant) in [
        ("Administrator@lab.example", LAB),
        ("ivarga@lab.example", LAB),
        ("Administrator@corp.example", CORP),
        ("ann@corp.example", CORP),
    ] {
        assert_eq!(named(&database, "users", login)["tenantId"], tenant);
    }

    let text = format!("id,CN\n{LAB_ADMIN},Lab Admin\nnew,guest\n");
    import_sheet(&database, text, LAB_USERS).ok();
    assert_eq!(named(&database, "users", "lab.admin")["id"], LAB_ADMIN);
    assert_eq!(named(&database, "users", "guest")["id"], "new");

    let flags = format!("{LAB_MEMBERS} --group {LAB_STAFF} --login-suffix @lab.example");
    import_sheet(&database, "member\nAdministrator\nnew\n", &flags).ok();
    let members = members_of(&database, LAB_STAFF);
    assert_eq!(members[..2], ["Administrator@lab.example", "guest"]);
}

#[tokio::test]
async fn rvtools_needs_no_mapping() {
    let database = sample_database().await;
    import_sheet(&database, sample_sheet("rvtools-vinfo"), LAB_DEVICES).ok();
    assert_eq!(
        named(&database, "devices", "lab-db-1"),
        json!({"id": "42000000-0000-4000-8000-000000000001", "clientUniqueId": LAB,
            "type": "DEVICE", "generalInfo": {"hostName": "lab-db-1", "ipAddresses": "192.0.2.41"}})
    );
}

#[tokio::test]
async fn a_last_line_of_sums_is_no_record() {
    let database = sample_database().await;
    let text = "VM,DNS Name,CPUs\ndb,db.example,4\nTotal,,4\n";
    assert_refused(
        &database,
        text,
        LAB_DEVICES,
        &["line 3: looks like the sum"],
    );
    import_sheet(&database, "name,id\nTotal,17\n", "--kind clients").ok();
    assert_eq!(named(&database, "clients", "Total")["uniqueId"], "17");
}

#[tokio::test]
async fn a_name_with_a_no_break_space_finds_its_tenant_and_group() {
    let database = sample_database().await;
    let text = "tenant,group,member\nExample\u{a0}Lab,Lab\u{a0}staff,lab.admin\n";
    import_sheet(&database, text, "--kind group-members --prune --force").ok();
    assert_eq!(members_of(&database, LAB_STAFF), ["lab.admin"]);
    let twice = "name\nExample Lab\nExample\u{a0}Lab\n";
    assert_refused(&database, twice, "--kind clients", &["is on line 2 too"]);
}

#[tokio::test]
async fn the_default_tenant_is_for_empty_cells() {
    let database = sample_database().await;
    let (text, flags) = ("name,tenant\na,\nb,client_9\n", "--kind devices");
    let unknown = format!("{flags} --default-tenant nowhere");
    assert_refused(&database, text, &unknown, &["--default-tenant: no tenant"]);
    import_sheet(&database, text, &format!("{flags} --default-tenant {LAB}")).ok();
    for (name, tenant) in [("a", LAB), ("b", CORP)] {
        assert_eq!(named(&database, "devices", name)["clientUniqueId"], tenant);
    }
}

#[tokio::test]
async fn a_prefix_keeps_two_inventories_ids_apart() {
    let database = sample_database().await;
    for (tenant, prefix) in [(LAB, "lab-"), (CORP, "corp-")] {
        let flags = format!("--tenant {tenant} --id-prefix {prefix} --kind");
        let text = format!("id,name\n1,{prefix}nas\n");
        import_sheet(&database, text, &format!("{flags} devices")).ok();
        let text = "groupId,group,deviceId\n1,Storage,1\n";
        import_sheet(&database, text, &format!("{flags} device-group-members")).ok();
        let id = format!("{prefix}1");
        assert_eq!(
            exported(&database, "devices", &id)["clientUniqueId"],
            tenant
        );
        assert_eq!(members_of(&database, &id), [format!("{prefix}nas")]);
    }
    let flags = format!("{LAB_DEVICES} --id-prefix lab-");
    assert_refused(&database, "id\n17.0\n", &flags, &["turned into a number"]);
    assert_refused(&database, "name\nx\n", &flags, &["needs a column of ids"]);
}

#[tokio::test]
async fn json_takes_no_flag_that_it_would_not_obey() {
    let database = sample_database().await;
    let json = file(json!({"users": [exported(&database, "users", LAB_ADMIN)]}));
    std::fs::write(database.folder().join("in.json"), json).unwrap();
    for flag in "--group --encoding --login-suffix --default-tenant --id-prefix".split(' ') {
        let run = database.run(&["import", "in.json", flag, "x"]);
        assert_fails(&run, &[&format!("{flag} is for a spreadsheet")]);
    }
    let members = [
        "import", "in.json", "--prune", "--force", "--kind", "members",
    ];
    assert_fails(&database.run(&members), &["users or devices"]);
}
