//! Lists and look-ups are written as JSON by code of our own. It is compared with the records that
//! were imported, and with `_entities`, whose fields async-graphql resolves in its ordinary way.

use std::collections::BTreeSet;

use rolegraph::model::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::sample::*;
use crate::support::{Actor, App};

/// Every field of the type that has no selection of its own.
async fn scalars(asker: &Actor, type_name: &str) -> String {
    let query = "query($name: String!) { __type(name: $name) { fields { name
        type { kind ofType { kind ofType { kind ofType { kind } } } } } } }";
    let found = asker
        .ask_with(query, json!({"name": type_name}))
        .await
        .value();
    let fields = found["fields"].as_array().unwrap().iter();
    let scalars = fields.filter(|field| !field["type"].to_string().contains("OBJECT"));
    let names = Vec::from_iter(scalars.map(|field| field["name"].as_str().unwrap()));
    format!("kind: __typename {}", names.join(" "))
}

/// Gives each text field a value of its own that needs escaping, and sets one flag in each record.
fn with_distinct_values(mut directory: Value) -> Value {
    let text = |field: &str| json!(format!("{field} \"\\ é ☃"));
    for user in directory["users"].as_array_mut().unwrap() {
        for field in ["firstName", "lastName"] {
            user[field] = text(field);
        }
    }
    let flags = ["secure", "autoEnableMode", "universal", "spSecure"];
    let sets = directory["credentialSets"].as_array_mut().unwrap();
    sets.extend(flags.map(|flag| {
        json!({"uniqueId": flag, "clientUniqueId": LAB, "name": text(flag), flag: true,
            "description": text("description"), "port": 1, "spPort": 2, "timeoutMs": 3})
    }));
    let flags = [
        "defaultRole",
        "allClients",
        "clientsOnly",
        "allDevices",
        "allCredentials",
    ];
    let roles = directory["roles"].as_array_mut().unwrap();
    roles.extend(flags.map(|flag| {
        let mut role =
            json!({"uniqueId": flag, "tenantId": PARTNER, "name": text(flag), flag: true});
        if flag != "allClients" {
            role["clients"] = json!([{"uniqueId": LAB}]);
        }
        role
    }));
    directory
}

/// Compares the fields that `item` has in common with its record among `records`.
fn assert_as_imported(item: &Value, records: &Value) {
    let mut records = records.as_array().unwrap().iter();
    let record = records.find(|it| it["id"] == item["id"] || it["uniqueId"] == item["id"]);
    for (field, imported) in record.unwrap().as_object().unwrap() {
        let Some(answered) = item.get(field) else {
            continue;
        };
        match field.as_str() {
            "generalInfo" => {
                for (part, imported) in imported.as_object().unwrap() {
                    assert_eq!(&answered[part], imported, "{part} of {item}");
                }
            }
            "createdDate" | "updatedDate" => {
                let instant = |text: &Value| Timestamp::deserialize(text).unwrap();
                assert_eq!(instant(answered), instant(imported), "{field} of {item}");
            }
            "actions" => {
                let set = |list: &Value| BTreeSet::<String>::deserialize(list).unwrap();
                assert_eq!(set(answered), set(imported), "{field} of {item}");
            }
            _ => assert_eq!(answered, imported, "{field} of {item}"),
        }
    }
}

#[tokio::test]
async fn an_object_reads_as_imported_in_a_list_alone_and_as_an_entity() {
    let app = App::empty().await;
    let imported = with_distinct_values(directory());
    app.import(&imported).await.unwrap();
    let admin = app.admin().await;
    let of_partner = format!(r#"(tenantId: "{PARTNER}")"#);
    for (type_name, single, arguments) in [
        ("Role", "role", &*of_partner),
        ("PermissionSet", "permissionSet", &of_partner),
        ("Client", "client", ""),
        ("User", "user", ""),
        ("UserGroup", "userGroup", ""),
        ("Device", "device", ""),
        ("DeviceGroup", "deviceGroup", ""),
        ("CredentialSet", "credentialSet", ""),
    ] {
        let mut fields = scalars(&admin, type_name).await;
        if type_name == "Device" {
            let info = scalars(&admin, "DeviceGeneralInfo").await;
            fields += &format!(
                " generalInfo {{ {info} }} client {{ name }} again: generalInfo {{ {info} }}"
            );
        }
        let list = format!("{{ {single}s{arguments} {{ nodes {{ {fields} }} }} }}");
        let page = admin.ask(&list).await.value();
        let items = page["nodes"].as_array().unwrap();
        assert!(!items.is_empty(), "{type_name}");
        for item in items {
            let alone = format!("{{ {single}(id: {}) {{ {fields} }} }}", item["id"]);
            assert_eq!(
                item.to_string(),
                admin.ask(&alone).await.value().to_string()
            );
            let entity = format!(
                r#"{{ _entities(representations: [{{__typename: "{type_name}", id: {}}}]) {{ ... on {type_name} {{ {fields} }} }} }}"#,
                item["id"]
            );
            assert_eq!(
                item.to_string(),
                admin.ask(&entity).await.value()[0].to_string()
            );
            assert_as_imported(item, &imported[format!("{single}s")]);
        }
    }
}
