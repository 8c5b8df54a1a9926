//! What a dry run lists.

use serde_json::json;

use super::sheet::*;
use super::{export, file, import, sample_database};
use crate::support::sample::*;

#[tokio::test]
async fn a_sheets_creations_changes_and_removals_are_listed_and_not_stored() {
    let database = sample_database().await;
    let before = export(&database);
    let text = "login,surname,phone\nlab.admin,Boss,\nann,,555\n";
    let run = import_sheet(
        &database,
        text,
        &format!("{LAB_USERS} --dry-run --prune --force"),
    );
    let listed = r#"change user "lab.admin" (id "USR0000000029")
  lastName: "Admin" -> "Boss"
  phoneNumber: "555-0129" -> (none)
create user "ann" (new id)
  tenantId: "client_8"
  loginName: "ann"
  phoneNumber: "555"
  active: true
deactivate user "lab.operator" (id "USR0000000014")
  active: true -> false
To prune: 1 deactivated, 0 deleted.
Dry run for msp_6, nothing stored: 1 created, 1 replaced, 0 unchanged.
"#;
    assert_eq!(run.ok(), listed);
    assert_eq!(export(&database), before);
}

#[tokio::test]
async fn a_json_files_lists_and_nested_fields_are_listed_entry_by_entry() {
    let database = sample_database().await;
    let role =
        |users| json!({"uniqueId": "cover", "tenantId": LAB, "name": "Cover", "users": users});
    let first = role(json!([{"id": LAB_ADMIN}, {"id": LAB_OPERATOR}]));
    import(&database, file(json!({"roles": [first]}))).ok();
    let mut second = role(json!([{"id": LAB_ADMIN, "expiresAt": "2030-01-31T09:00:00Z"}]));
    second["permissions"] = json!([{"id": 20}]);
    let router = json!({"id": CORP_ROUTER, "clientUniqueId": CORP, "generalInfo": {"hostName": "corp-router-1"}});
    let text = file(json!({"roles": [second], "devices": [router]}));
    std::fs::write(database.folder().join("in.json"), text).unwrap();
    let listed = database
        .run(&["import", "in.json", "--dry-run", "--prune", "--force"])
        .ok();
    for line in [
        "  generalInfo.ipAddresses: \"198.51.100.1\" -> (none)\n",
        "change role \"Cover\" (id \"cover\")\n",
        "  users: \"USR0000000029\" expiresAt: (none) -> 2030-01-31T09:00:00",
        "  users: - \"USR0000000014\"\n",
        "  permissions: + 20\n",
        "delete device \"corp-server-1\" (id \"43d49023-4c47-4dbf-a59b-9c40610e1ab8\")\n",
    ] {
        assert!(listed.contains(line), "no {line:?} in {listed}");
    }
    assert!(
        !listed.contains("hostName") && !listed.contains("partner"),
        "{listed}"
    );
}

#[tokio::test]
async fn an_external_id_is_listed_and_a_name_is_shown_as_it_is() {
    let database = sample_database().await;
    let user = json!({"id": "u", "tenantId": LAB, "loginName": "हिन्दी", "externalId": "4711"});
    std::fs::write(
        database.folder().join("in.json"),
        file(json!({"users": [user]})),
    )
    .unwrap();
    let listed = database.run(&["import", "in.json", "--dry-run"]).ok();
    assert!(listed.starts_with("create user \"हिन्दी\""), "{listed}");
    assert!(listed.contains("externalId: \"4711\""), "{listed}");
}
