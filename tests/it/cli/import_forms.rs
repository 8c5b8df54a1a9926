//! Files as people save them.

use serde_json::{Value, json};

use super::{export, exported, file, import, sample_database, texts_of};
use crate::support::Database;
use crate::support::sample::*;

fn reversed(value: Value) -> Value {
    match value {
        Value::Array(items) if items.iter().all(Value::is_object) => {
            items.into_iter().rev().map(reversed).collect()
        }
        Value::Object(fields) => fields
            .into_iter()
            .rev()
            .map(|(name, it)| (name, reversed(it)))
            .collect(),
        other => other,
    }
}

#[test]
fn every_way_of_saving_a_directory_gives_the_same_one() {
    let mut directory = directory();
    directory["clients"][0]["name"] = "Zoë's 🦀 研究所".into();
    let text = format!("{directory:#}");
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let forms: [(&str, Vec<u8>); 7] = [
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE", utf16(&text, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        (
            "RFC 3339",
            text.replace("T07:43:48+0000", "T09:43:48+02:00").into(),
        ),
        ("backwards", reversed(directory).to_string().into()),
    ];
    let stored = |bytes: &[u8]| {
        let database = Database::sqlite();
        import(&database, bytes).ok();
        export(&database)
    };
    let expected = stored(text.as_bytes());
    assert!(expected.contains("Zoë's 🦀 研究所"));
    for (form, bytes) in forms {
        assert_eq!(stored(&bytes), expected, "{form}");
    }
}

#[tokio::test]
async fn children_and_members_may_come_before_what_they_name() {
    let database = Database::new().await;
    import(&database, reversed(directory()).to_string()).ok();
    assert_eq!(export(&database), export(&sample_database().await));
}

#[tokio::test]
async fn null_is_an_absent_value() {
    let database = sample_database().await;
    let absent = file(json!({
        "clients": [{"uniqueId": "c", "name": "C"}],
        "devices": [{"id": "d", "clientUniqueId": "c"}],
        "deviceGroups": [{"id": "g", "clientUniqueId": "c", "name": "G"}],
        "roles": [{"uniqueId": "r", "tenantId": "c", "name": "R"}],
    }));
    let null = file(json!({
        "users": null,
        "clients": [{"uniqueId": "c", "name": "C", "activated": null}],
        "devices": [{"id": "d", "clientUniqueId": "c", "type": null, "generalInfo": {"hostName": null}}],
        "deviceGroups": [{"id": "g", "clientUniqueId": "c", "name": "G", "parent": null, "devices": null, "createdDate": null}],
        "roles": [{"uniqueId": "r", "tenantId": "c", "name": "R", "scope": null, "allDevices": null, "users": null, "version": null}],
    }));
    import(&database, null).ok();
    assert!(
        import(&database, absent)
            .ok()
            .contains(" 0 created, 0 replaced")
    );
    assert_eq!(exported(&database, "clients", "c")["activated"], true);
}

#[tokio::test]
async fn an_unknown_field_gets_one_warning_however_often_it_appears() {
    let database = sample_database().await;
    let device = |id| json!({"id": id, "clientUniqueId": LAB, "colour": "red", "generalInfo": {"make": "X"}});
    let run = import(
        &database,
        file(json!({"sites": [], "devices": [device("a"), device("b")]})),
    );
    assert_eq!(run.stderr.lines().count(), 3, "{}", run.stderr);
    for name in ["\"sites\"", "\"colour\"", "\"generalInfo.make\""] {
        assert!(run.stderr.contains(name), "{}", run.stderr);
    }
    assert!(run.ok().contains("2 created"));
}

#[tokio::test]
async fn a_password_is_dropped_with_a_warning_and_never_stored() {
    let database = sample_database().await;
    let set = json!({"uniqueId": "c", "clientUniqueId": LAB, "name": "Vault",
        "password": "hunter2", "sshPrivateKey": {"pem": "hunter2"}, "community": "hunter2"});
    let run = import(&database, file(json!({"credentialSets": [set]})));
    assert_eq!(
        run.stderr.matches("is dropped").count(),
        3,
        "{}",
        run.stderr
    );
    assert!(!format!("{run:?}{}", export(&database)).contains("hunter2"));

    for table in ["credential_sets", "audit_events"] {
        let texts = texts_of(&database, table).await;
        assert!(
            texts.contains("Vault") && !texts.contains("hunter2"),
            "{table}"
        );
    }
}
