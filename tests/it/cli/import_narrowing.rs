//! An unknown field is ignored with a warning, unless it would narrow access.

use serde_json::{Value, json};

use super::{assert_fails, export, file, import, sample_database};
use crate::support::sample::*;

const SOON: &str = "2030-02-01T00:00:00Z";

/// A file with one valid record for each case, and the case's fields on top.
fn file_of<'a>(cases: impl IntoIterator<Item = (&'a str, &'a Value)>) -> String {
    let mut sections = json!({});
    for (n, (section, fields)) in cases.into_iter().enumerate() {
        let (id, name) = (100 + n, format!("case {n}"));
        let mut record = match section {
            "clients" => json!({"id": id, "name": name}),
            "users" => json!({"id": id, "tenantId": LAB, "loginName": name}),
            "devices" => json!({"id": id, "clientUniqueId": LAB}),
            "deviceGroups" | "credentialSets" => {
                json!({"id": id, "clientUniqueId": LAB, "name": name})
            }
            _ => json!({"id": id, "tenantId": LAB, "name": name}),
        };
        record
            .as_object_mut()
            .unwrap()
            .extend(fields.as_object().unwrap().clone());
        let mut records = sections[section].as_array().cloned().unwrap_or_default();
        records.push(record);
        sections[section] = records.into();
    }
    file(sections)
}

#[tokio::test]
async fn a_field_that_would_narrow_access_is_refused_with_its_right_spelling() {
    let database = sample_database().await;
    let before = export(&database);
    let user = |name: &str, value: Value| json!({"users": [{"id": LAB_ADMIN, name: value}]});
    #[rustfmt::skip]
    let cases = [
        ("roles", user("expires_at", json!(SOON)), "users[0].expires_at", "expiresAt"),
        ("roles", user("validUntil", json!(SOON)), "users[0].validUntil", "expiresAt"),
        ("roles", user("End Date", json!(SOON)), "users[0].End Date", "expiresAt"),
        ("roles", user("startsAt", json!(SOON)), "users[0].startsAt", ""),
        ("roles", user("enabled", json!(false)), "users[0].enabled", ""),
        ("roles", json!({"devices": [{"id": LAB_SWITCH, "expiresAt": SOON}]}), "devices[0].expiresAt", ""),
        ("roles", json!({"clients_only": true}), "clients_only", "clientsOnly"),
        ("roles", json!({"excludeClient": CORP}), "excludeClient", "excludedClients"),
        ("roles", json!({"authzTags": [{"id": 1}]}), "authzTags", ""),
        ("roles", json!({"enabled": "false"}), "enabled", ""),
        ("roles", json!({"readOnly": "TRUE"}), "readOnly", ""),
        ("users", json!({"enabled": false}), "enabled", "active"),
        ("users", json!({"disabled": true}), "disabled", "active"),
        ("users", json!({"Active": false}), "Active", "active"),
        ("users", json!({"is_active": "false"}), "is_active", "active"),
        ("users", json!({"accountEnabled": 0}), "accountEnabled", "active"),
        ("users", json!({"status": "INACTIVE"}), "status", "active"),
        ("users", json!({"status": "on leave"}), "status", "active"),
        ("users", json!({"deleted_at": SOON}), "deleted_at", "active"),
        ("users", json!({"account": {"locked": true}}), "account", ""),
        ("users", json!({"expiresAt": SOON}), "expiresAt", ""),
        ("clients", json!({"active": false}), "active", "activated"),
        ("clients", json!({"state": "suspended"}), "state", "activated"),
        ("clients", json!({"validTo": SOON}), "validTo", ""),
        ("userGroups", user("expiresAt", json!(SOON)), "users[0].expiresAt", ""),
        ("userGroups", json!({"excludedUsers": [{"id": LAB_ADMIN}]}), "excludedUsers", ""),
        ("userGroups", json!({"enabled": false}), "enabled", ""),
        ("deviceGroups", json!({"devices": [{"id": LAB_SWITCH, "until": SOON}]}), "devices[0].until", ""),
        ("deviceGroups", json!({"except": [LAB_SWITCH]}), "except", ""),
        ("permissionSets", json!({"deny": ["users:manage"]}), "deny", ""),
        ("permissionSets", json!({"NotActions": "users:manage"}), "NotActions", ""),
        ("permissionSets", json!({"effect": "Deny"}), "effect", ""),
        ("permissionSets", json!({"resources": [LAB_SWITCH]}), "resources", ""),
        ("permissionSets", json!({"expiry": SOON}), "expiry", ""),
    ];
    let run = import(&database, file_of(cases.iter().map(|it| (it.0, &it.1))));
    for (n, (_, _, at, spelling)) in cases.iter().enumerate() {
        let advice = match *spelling {
            "" => String::new(),
            _ => format!(": write {spelling:?}"),
        };
        let line = format!(
            "\"{}\": {at}: is not supported, and ignoring it could grant more than was asked{advice}\n",
            100 + n
        );
        assert_fails(&run, &[&line]);
    }
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);

    for section in ["denyRules", "disabled_users"] {
        let run = import(&database, file(json!({section: [{"id": ADMIN}]})));
        assert_fails(&run, &[section, "is not supported"]);
    }
    let partner = json!({"partner": {"id": PARTNER, "activated": false}});
    assert_fails(&import(&database, partner.to_string()), &["activated"]);
    assert_eq!(export(&database), before);
}

#[tokio::test]
async fn a_field_that_only_describes_or_restricts_nothing_is_a_warning() {
    let database = sample_database().await;
    #[rustfmt::skip]
    let cases = [
        ("devices", json!({"tags": ["rack"], "warrantyExpiry": SOON, "status": "inactive"})),
        ("credentialSets", json!({"password": "x", "sshPrivateKey": {"pem": "x"}, "keyExpiry": SOON})),
        ("users", json!({"address": {"city": "Oslo"}, "state": "NO", "startDate": SOON, "office": "B"})),
        ("users", json!({"passwordExpiresAt": SOON, "twoFactor": {"enabled": false}})),
        ("users", json!({"enabled": true, "disabled": "false", "status": "ACTIVE", "expiry": null})),
        ("users", json!({"active": false, "status": "INACTIVE"})),
        ("clients", json!({"tags": ["gold"], "timeZone": "UTC", "deletedAt": ""})),
        ("userGroups", json!({"excluded": [], "users": [{"id": LAB_ADMIN, "loginName": "lab.admin"}]})),
        ("permissionSets", json!({"deny": [], "effect": "Allow", "tags": ["old"]})),
        ("roles", json!({"createdBy": {"id": 1}, "users": [{"id": LAB_ADMIN, "status": "INACTIVE"}]})),
    ];
    let run = import(&database, file_of(cases.iter().map(|it| (it.0, &it.1))));
    for name in ["warrantyExpiry", "sshPrivateKey", "address", "users.status"] {
        assert!(
            run.stderr.contains(&format!("{name:?} is")),
            "{}",
            run.stderr
        );
    }
    assert!(run.ok().contains("10 created"));
}
