//! Which e-mail address and telephone number are kept, and how they are shown and found.

use serde_json::{Value, json};

use super::{id_of, lab};

fn phone(op: &str, label: &str, number: &str) -> Value {
    json!({"op": op, "path": format!("phoneNumbers[type eq {label:?}].value"), "value": number})
}

#[tokio::test]
async fn a_mobile_number_is_kept_unless_there_is_one_for_work() {
    let (_app, entra) = lab().await;
    let numbers = json!([{"type": "fax", "value": "111"}, {"type": "mobile", "value": "222"}]);
    let user = json!({"userName": "ann", "phoneNumbers": numbers});
    let user = entra.create("Users", user).await;
    assert_eq!(entra.get(&user).await["phoneNumbers"][0]["value"], "222");

    let no_work = json!({"op": "Remove", "path": "phoneNumbers[type eq \"work\"].value"});
    let none = json!({"op": "remove", "path": "phoneNumbers"});
    for (cycle, kept) in [
        (json!([phone("Add", "mobile", "222"), no_work]), Some("222")),
        (
            json!([phone("Replace", "mobile", "333"), no_work]),
            Some("333"),
        ),
        (json!([phone("Replace", "mobile", "334")]), Some("334")),
        (json!([no_work]), Some("334")),
        (json!([phone("Remove", "mobile", "334")]), None),
        (json!([no_work, phone("Add", "mobile", "444")]), Some("444")),
        (
            json!([phone("Add", "work", "555"), phone("Add", "mobile", "444")]),
            Some("555"),
        ),
        (json!([phone("Replace", "mobile", "666")]), Some("555")),
        (json!([phone("Remove", "mobile", "666")]), Some("555")),
        (
            json!([phone("Add", "mobile", "666"), phone("Replace", "work", "")]),
            Some("666"),
        ),
        (json!([phone("Add", "mobile", "777"), none]), None),
        (
            json!([phone("Add", "fax", "111"), phone("Add", "mobile", "888")]),
            Some("888"),
        ),
    ] {
        let user = entra.patch(&user, cycle.clone()).await;
        assert_eq!(user["phoneNumbers"][0]["value"].as_str(), kept, "{cycle}");
    }
}

#[tokio::test]
async fn the_entry_that_is_kept_is_the_primary_one_in_answers_filters_and_paths() {
    let (_app, provider) = lab().await;
    let user =
        json!({"userName": "ann", "emails": [{"value": "a@b.example"}], "phoneNumbers": ["5"]});
    let user = provider.create("Users", user).await;
    let change =
        json!([{"op": "replace", "path": "emails[primary eq true].value", "value": "c@b.example"}]);
    let shown = provider.patch(&user, change).await;
    assert_eq!(
        shown["emails"],
        json!([{"value": "c@b.example", "type": "work", "primary": true}])
    );
    assert_eq!(shown["phoneNumbers"][0]["primary"], true);
    for (filter, finds) in [
        (r#"emails[primary eq true].value eq "c@b.example""#, true),
        (
            r#"emails[primary eq "True" and value eq "c@b.example"]"#,
            true,
        ),
        (r#"emails[type eq "work"] eq "c@b.example""#, true),
        ("userName eq ann and phoneNumbers.primary eq true", true),
        ("emails[primary eq false]", false),
        ("emails.primary eq false", false),
    ] {
        let expected = Vec::from_iter(finds.then_some(id_of(&user)));
        assert_eq!(provider.find("Users", filter).await, expected, "{filter}");
    }
}
