//! The order of names, and paging while others write.

use serde_json::{Value, json};

use super::{app_with, ask, ids};

fn devices(names: &[Option<&str>]) -> Value {
    // The ids run against the names, so that an order by id cannot pass.
    let device = |(at, name)| json!({"id": format!("d{}", 99 - at), "clientUniqueId": "c", "generalInfo": {"hostName": name}});
    json!({"clients": [{"id": "c", "name": "C"}], "devices": Vec::from_iter((0..).zip(names).map(device))})
}

#[tokio::test]
async fn names_are_in_the_order_that_people_expect() {
    let names = [
        "2 fast",
        "10.0.0.9",
        "10.0.0.10",
        "Ærø",
        "Ärger",
        "arm",
        "Éclair",
        "Łódź",
        "lynx",
        "node",
        "node1",
        "node1b",
        "Node2",
        "node٣",
        "node10",
        "node99999999999999999999",
        "node100000000000000000000",
        "Øre",
        "Straße",
        "strasze",
        "zed",
        "Ωμέγα",
        "ёж",
        "Яна",
        "東京",
    ];
    let mut stored = names.map(Some).to_vec();
    stored.push(None);
    let (_app, root) = app_with(devices(&stored)).await;
    let page = ask(
        &root,
        "{ devices(orderBy: {field: NAME}) { nodes { generalInfo { hostName } } } }",
    )
    .await;
    let found = page["nodes"].as_array().unwrap().iter();
    let found = Vec::from_iter(found.map(|it| it["generalInfo"]["hostName"].as_str()));
    assert_eq!(found, stored);
}

#[tokio::test]
async fn the_longest_names_can_be_stored_and_paged() {
    // This one character is eighteen letters in plain form.
    let (expanding, digits) = ("\u{fdfa}".repeat(255), "1a".repeat(127));
    let (_app, root) = app_with(devices(&[
        Some(&digits),
        Some(&expanding),
        Some(&expanding),
    ]))
    .await;
    let (mut seen, mut cursor) = (Vec::new(), Value::Null);
    for _ in 0..3 {
        let page = ask(&root, &format!("{{ devices(orderBy: {{field: NAME}}, first: 1, after: {cursor}) {{ nodes {{ id }} pageInfo {{ endCursor }} }} }}")).await;
        seen.extend(ids(&page["nodes"]));
        cursor = page["pageInfo"]["endCursor"].clone();
    }
    assert_eq!(seen, ["d99", "d97", "d98"]);
}

#[tokio::test]
async fn ties_missing_names_and_writes_between_pages_neither_skip_nor_repeat() {
    let names = [
        Some("a"),
        Some("A"),
        Some("ä"),
        Some("a"),
        Some("b"),
        Some("b"),
        None,
        None,
        None,
        Some(" "),
    ];
    for (size, from, next) in [
        ("first", "after", "endCursor"),
        ("last", "before", "startCursor"),
    ] {
        for direction in ["ASC", "DESC"] {
            let (_app, root) = app_with(devices(&names)).await;
            let (mut seen, mut cursor) = (Vec::new(), Value::Null);
            for round in 0.. {
                let arguments = format!(
                    "orderBy: {{field: NAME, direction: {direction}}}, {size}: 3, {from}: {cursor}"
                );
                let page = ask(
                    &root,
                    &format!(
                        "{{ devices({arguments}) {{ nodes {{ id }} pageInfo {{ {next} }} }} }}"
                    ),
                )
                .await;
                let on_page = ids(&page["nodes"]);
                if on_page.is_empty() {
                    break;
                }
                cursor = page["pageInfo"][next].clone();
                // Both ends of the page go, and another tie arrives.
                for id in std::collections::BTreeSet::from([&on_page[0], on_page.last().unwrap()]) {
                    ask(&root, &format!("mutation {{ deleteDevice(id: '{id}') }}")).await;
                }
                if round < 3 {
                    ask(&root, &format!("mutation {{ createDevice(clientId: 'c', input: {{id: 'new{round}', generalInfo: {{hostName: 'a'}}}}) {{ id }} }}")).await;
                }
                seen.extend(on_page);
            }
            seen.retain(|id| !id.starts_with("new"));
            seen.sort();
            assert_eq!(
                seen,
                Vec::from_iter((90..100).map(|n| format!("d{n}"))),
                "{size} {direction}"
            );
        }
    }
}

#[tokio::test]
async fn a_renamed_object_takes_its_new_place() {
    let (_app, root) = app_with(devices(&[Some("a"), Some("b")])).await;
    ask(
        &root,
        "mutation { updateDevice(id: 'd99', input: {generalInfo: {hostName: 'Ç'}}) { id } }",
    )
    .await;
    let page = ask(
        &root,
        "{ devices(orderBy: {field: NAME}) { nodes { id } } }",
    )
    .await;
    assert_eq!(ids(&page["nodes"]), ["d98", "d99"]);
    let found = ask(&root, "{ devices(search: 'c') { nodes { id } } }").await;
    assert_eq!(ids(&found["nodes"]), ["d99"]);
}
