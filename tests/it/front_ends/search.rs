//! Search ignores outer spaces, letter case and accents, in every script and every field.

use reqwest::Method;
use serde_json::{Value, json};

use super::{PARTNER, app_with, ask, ids};
use crate::support::{Actor, Answer};

async fn found(actor: &Actor, field: &str, search: &str) -> Vec<String> {
    let query =
        format!("query($search: String) {{ {field}(search: $search) {{ nodes {{ id }} }} }}");
    ids(&actor
        .ask_with(&query, json!({"search": search}))
        .await
        .value()["nodes"])
}

#[tokio::test]
async fn a_name_is_found_without_its_accents_in_every_script() {
    let cases = [
        ("Núñez & Hijos", " nunez "),
        ("Plain Garcia", "GARCÍA"),
        ("Cafe\u{301} Noir", "café n"),
        ("Łódź Søn", "lodz son"),
        ("Großhandel", "GROSSHANDEL"),
        ("İstanbul Işık", "istanbul isik"),
        ("Nguyễn Đức", "nguyen duc"),
        ("Οδυσσεύς", "ΟΔΥΣΣΕΥΣ"),
        ("Ёлка", "елка"),
        ("שָׁלוֹם", "שלום"),
        ("أَحْمَد", "احمد"),
        ("ｆｕｌｌ ｶﾀｶﾅ", "\u{a0}full カタカナ\u{3000}"),
        ("soft\u{ad}ware", "software"),
        ("한국", "한"),
        ("O’Brien – Sons", "o'brien - s"),
        ("किताब", "किता"),
        ("100%_sure!", "%_sure!"),
    ];
    let clients = (10..)
        .zip(cases)
        .map(|(id, (name, _))| json!({"id": id, "name": name}));
    let (_app, root) = app_with(json!({"clients": Vec::from_iter(clients)})).await;
    for (id, (name, search)) in (10..).zip(cases) {
        assert_eq!(
            found(&root, "clients", search).await,
            [id.to_string()],
            "{name}"
        );
    }
    // A syllable is not its first letters, a vowel sign is no accent, and nothing is a wildcard.
    for search in ["하", "कताब", "n_nez", "n%hijos", &"x".repeat(100_000)] {
        assert_eq!(found(&root, "clients", search).await, [""; 0], "{search}");
    }
    assert_eq!(found(&root, "clients", "  ").await.len(), cases.len());
}

fn people_and_devices() -> Value {
    json!({
        "clients": [{"id": "c", "name": "C"}],
        "users": [{
            "id": "u", "tenantId": PARTNER, "loginName": "Zoë", "firstName": "José", "lastName": "Müller",
            "email": "Ådne@example.com", "phoneNumber": "555",
        }],
        "devices": [{"id": "d", "clientUniqueId": "c", "type": "Wärmepumpe", "generalInfo": {"hostName": "Büro-1", "ipAddresses": "FE80::1"}}],
    })
}

#[tokio::test]
async fn that_goes_for_every_field_and_for_no_other() {
    let (_app, root) = app_with(people_and_devices()).await;
    for search in ["zoe", "JOSE", "muller", " jose muller ", "adne@"] {
        assert_eq!(found(&root, "users", search).await, ["u"], "{search}");
    }
    for search in ["buro", "fe80::"] {
        assert_eq!(found(&root, "devices", search).await, ["d"], "{search}");
    }
    for (field, search) in [
        ("users", "555"),
        ("users", "zoejose"),
        ("users", "zoe\u{1}jose"),
        ("devices", "pumpe"),
        ("devices", "1fe80"),
    ] {
        assert_eq!(found(&root, field, search).await, [""; 0], "{search}");
    }
}

#[tokio::test]
async fn and_for_each_filter_of_the_rest_routes() {
    let (_app, root) = app_with(people_and_devices()).await;
    for (route, filter, total) in [
        ("users", "loginName:ZOE", 1),
        ("users", "firstName:jose", 1),
        ("users", "lastName:MULLER", 1),
        ("users", "mailId:adne", 1),
        ("users", "loginName:jose", 0),
        ("users", "firstName:muller", 0),
        ("users", "lastName:jose", 0),
        ("users", "mailId:muller", 0),
        ("resources", "hostName:buro", 1),
        ("resources", "type:warme", 1),
        ("resources", "ipAddress:fe80", 1),
        ("resources", "ipAddress:buro", 0),
        ("resources", "hostName:warme", 0),
    ] {
        let path = format!("/api/v2/tenants/{PARTNER}/{route}/search?queryString={filter}");
        let answer = Answer::of(root.request(Method::GET, &path)).await;
        assert_eq!(
            answer.body["totalResults"], total,
            "{filter}: {}",
            answer.body
        );
    }
}

#[tokio::test]
async fn names_in_any_order_and_a_whole_id_are_found_in_every_sort_of_list() {
    let person = |id, login, first, last| json!({"id": id, "tenantId": PARTNER, "loginName": login, "firstName": first, "lastName": last});
    let (_app, root) = app_with(json!({
        "users": [person("U-17", "im", "Ilse Marie", "Märsh"), person("U-18", "marsh", "Ilse", "Berg")],
        "userGroups": [{"uniqueId": "g", "tenantId": PARTNER, "name": "Staff", "users": [{"id": "U-17"}, {"id": "U-18"}]}],
        "roles": [{
            "uniqueId": "r", "tenantId": PARTNER, "name": "Desk",
            "userGroups": [{"uniqueId": "g"}], "permissions": [{"id": 1000000}],
        }],
    }))
    .await;
    ask(
        &root,
        "mutation { createClient(input: {name: 'Later'}) { id } }",
    )
    .await;
    let latest = ask(&root, "{ auditEvents(first: 1) { nodes { at } } }").await;
    let at = &latest["nodes"][0]["at"];
    let query = r#"query($it: String, $at: DateTime) {
        usersWithAccess(action: "a:b", resource: {kind: TENANT, id: "msp"}, at: $at, search: $it) { nodes { id } }
        users(search: $it) { nodes { id } }
        userGroup(id: "g") { usersConnection(search: $it) { nodes { id } } }
        role(id: "r") { effectiveUsers(search: $it) { nodes { id } } }
    }"#;
    for (search, expected) in [
        ("Marsh, Ilse", &["U-17"][..]),
        ("marsh,ilse", &["U-17"]),
        ("ilse  marsh", &["U-17"]),
        ("ber il", &["U-18"]),
        ("Ilse,", &["U-17", "U-18"]),
        (" U-17 ", &["U-17"]),
        ("Marsh, Berg", &[]),
        ("U-1", &[]),
        ("u-17", &[]),
        (",", &[]),
        (&"a ".repeat(5_000), &[]),
    ] {
        let data = root
            .ask_with(query, json!({"it": search, "at": at}))
            .await
            .data();
        let nested = &data["userGroup"]["usersConnection"];
        for list in [
            &data["users"],
            nested,
            &data["role"]["effectiveUsers"],
            &data["usersWithAccess"],
        ] {
            assert_eq!(ids(&list["nodes"]), expected, "{search}");
        }
    }
    assert_eq!(found(&root, "permissionSets", "1000000").await, ["1000000"]);
    for filter in ["loginName:U-17", "firstName:Marie Ilse"] {
        let path = format!("/api/v2/tenants/{PARTNER}/users/search?queryString={filter}");
        let answer = Answer::of(root.request(Method::GET, &path)).await;
        assert_eq!(answer.body["totalResults"], 0, "{filter}");
    }
}
