use serde_json::json;

use super::{assert_fails, export, file, import, sample_database};
use crate::support::Database;
use crate::support::sample::*;

#[tokio::test]
async fn every_fault_names_its_record_and_cause_and_nothing_is_stored() {
    let database = sample_database().await;
    let before = export(&database);
    let faulty = file(json!({
        "clients": [{"uniqueId": "fine", "name": "Fine"}, {"uniqueId": PARTNER, "name": "Odd"}],
        "users": [
            {"id": "u0", "tenantId": LAB, "loginName": "ADMIN"},
            {"id": "u1", "tenantId": "gone", "loginName": "u1"},
            {"tenantId": LAB, "loginName": "u2"},
        ],
        "userGroups": [{"id": "g", "tenantId": LAB, "name": "G", "users": [{"id": ADMIN}]}],
        "devices": [
            {"id": "d", "clientUniqueId": LAB}, {"id": "d", "clientUniqueId": LAB},
            {"id": "d2", "clientUniqueId": PARTNER}, {"id": "d3"}, "d4",
        ],
        "deviceGroups": [{"id": LAB_WINDOWS, "clientUniqueId": LAB, "name": "Loop", "parent": {"id": LAB_WINDOWS_SERVERS}}],
        "credentialSets": [{"id": "c", "clientUniqueId": LAB, "name": "C", "port": "ssh"}],
        "permissionSets": [{"id": 40, "tenantId": PARTNER, "name": "P", "actions": ["Devices:View"]}],
        "roles": [{"id": "r", "tenantId": LAB, "name": "R", "devices": [{"id": CORP_ROUTER}], "credentialSets": [{"id": "c"}]}],
    }));
    let expected = [
        "13 problems",
        r#"clients[1], client "msp_6": uniqueId: is the id of the partner too"#,
        r#"users[0], user "u0": loginName: "ADMIN" is already used"#,
        r#"users[1], user "u1": tenantId: client "gone" was not found"#,
        "users[2], user: id: is required",
        r#"userGroups[0], user group "g": users[0].id: user "USR0000000001" belongs to another"#,
        r#"devices[1], device "d": id: is the id of an earlier record too"#,
        r#"devices[2], device "d2": clientUniqueId: must be a client"#,
        r#"devices[3], device "d3": clientUniqueId: is required"#,
        "devices[4], device: must be a JSON object",
        "parent.id: would make the group its own ancestor",
        r#"credential set "c": port: invalid type: string "ssh", expected a whole number"#,
        r#"permissionSets[0], permission set "40": actions[0]"#,
        r#"roles[0], role "r": devices[0].id"#,
    ];
    assert_fails(&import(&database, faulty), &expected);
    assert_fails(
        &database.run(&["import", "--dry-run", "in.json"]),
        &expected,
    );
    assert_eq!(export(&database), before);
}

#[tokio::test]
async fn a_refused_first_import_leaves_no_partner_behind() {
    let database = Database::new().await;
    let mut directory = directory();
    directory["roles"][0]["permissions"] = json!([{"id": 99}]);
    assert_fails(
        &import(&database, directory.to_string()),
        &[ADMIN_ROLE, "99"],
    );
    assert_fails(&database.run(&["export", "--partner", PARTNER]), &[PARTNER]);
    database.run(&["init", "--partner", PARTNER]).ok();
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    let database = Database::sqlite();
    assert_fails(
        &database.run(&["import", "missing.json"]),
        &["missing.json"],
    );
    let cases: [(&[u8], &str); 9] = [
        (b"\xef\xbb\xbf\n", "is empty"),
        (b"[]", "expected an object"),
        (b"{}", r#""partner" is required"#),
        (br#"{"partner": null}"#, r#""partner" is required"#),
        (b"{\n\"partner\": {\"id\": \"p\"},\n}", "line 3"),
        (b"{\n\"partner\": {\"id\": \"caf\xe9\"}}", "line 2 is not valid UTF-8"),
        (br#"{"partner": {"id": "p"}, "users": {}}"#, r#""users" must be a list"#),
        (br#"{"partner": {"id": "p"}, "users": [], "users": []}"#, r#""users" appears twice"#),
        (br#"{"partner": {"id": "p"}, "clients": [{"id": "c", "name": "C", "activated": false, "activated": true}]}"#,
         r#"clients[0], client: "activated" appears twice"#),
    ];
    for (bytes, cause) in cases {
        assert_fails(&import(&database, bytes), &[cause]);
    }
}
