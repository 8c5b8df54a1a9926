//! A list that is too long to go through is searched by an index, with the same results.

use reqwest::Method;
use serde_json::{Value, json};

use super::{PARTNER, app_with, ask, directory, ids};
use crate::support::{Actor, Answer};

/// Past the rows that are sampled before the index is asked.
const FILLERS: usize = 2_400;
const NAMES: [&str; 7] = [
    "Núñez-Büro",
    "50%_off\\sale",
    "say \"NEAR\" OR *",
    "東京都サーバー",
    "Ёлка-7",
    "abc-bcd",
    "a-very-long-host-name-that-goes-on-past-forty-letters-1",
];

fn device(id: &str, client: &str, name: &str) -> Value {
    json!({"id": id, "clientUniqueId": client, "generalInfo": {"hostName": name}})
}

/// The named devices come last in either order, and client `b` has none of them.
fn sections() -> Value {
    let fillers = (0..FILLERS).map(|n| {
        device(
            &format!("d{n:04}"),
            ["a", "b"][n % 2],
            &format!("0-host-{n}"),
        )
    });
    let named = (0..)
        .zip(NAMES)
        .map(|(n, name)| device(&format!("z{n}"), "a", name));
    let users = (0..FILLERS).map(
        |n| json!({"id": format!("u{n:04}"), "tenantId": "b", "loginName": format!("login{n}")}),
    );
    json!({
        "clients": [{"id": "a", "name": "A"}, {"id": "b", "name": "B"}],
        "devices": Vec::from_iter(fillers.chain(named)),
        "users": Vec::from_iter(users),
        "permissionSets": [{"id": 1, "tenantId": "b", "name": "View", "actions": ["devices:view"]}],
        "roles": [{"id": "b", "tenantId": "b", "name": "B", "allDevices": true, "users": [{"id": "u0000"}], "permissions": [{"id": 1}]}],
    })
}

/// It is the same by id, by name, and with a count.
async fn found(actor: &Actor, list: &str, search: &str) -> Vec<String> {
    let query = format!(
        "query($it: String) {{
            byId: {list}(search: $it, first: 1000) {{ nodes {{ id }} }}
            byName: {list}(search: $it, first: 1000, orderBy: {{field: NAME}}) {{ nodes {{ id }} }}
            counted: {list}(search: $it, first: 1000) {{ totalCount nodes {{ id }} }}
        }}"
    );
    let data = actor.ask_with(&query, json!({"it": search})).await.data();
    let [by_id, mut by_name, counted] =
        ["byId", "byName", "counted"].map(|it| ids(&data[it]["nodes"]));
    by_name.sort();
    assert_eq!((&by_name, &counted), (&by_id, &by_id), "{search}");
    assert_eq!(data["counted"]["totalCount"], by_id.len(), "{search}");
    by_id
}

#[tokio::test]
async fn any_part_of_a_name_is_found_and_only_by_those_who_may_view_it() {
    let (app, root) = app_with(sections()).await;
    let twin = json!({"clients": [{"id": "a", "name": "A"}], "devices": [device("d0002", "a", "x"), device("theirs", "a", NAMES[0])]});
    app.import(&directory("other", twin)).await.unwrap();
    let of_b = app.actor_of(PARTNER, "u0000").await;
    for (search, id) in [
        (" UNEZ-bur ", "z0"),
        ("%_off\\s", "z1"),
        ("\"near\" or *", "z2"),
        ("京都サ", "z3"),
        ("東京", "z3"),
        ("елка", "z4"),
        ("c-b", "z5"),
        (NAMES[6], "z6"),
    ] {
        assert_eq!(found(&root, "devices", search).await, [id], "{search}");
        assert_eq!(found(&of_b, "devices", search).await, [""; 0], "{search}");
    }
    // Each has only trigrams that some name has, or would be a wildcard.
    for search in [
        "abcd",
        &NAMES[6].replace('1', "2"),
        "n_nez",
        "nun%buro",
        "nowhere",
    ] {
        assert_eq!(found(&root, "devices", search).await, [""; 0], "{search}");
    }
    assert_eq!(found(&root, "devices", "st-239").await.len(), 11);
    assert_eq!(found(&of_b, "devices", "st-239").await.len(), 6);
    assert_eq!(found(&root, "devices", "0-host-2398").await, ["d2398"]);
    assert_eq!(found(&root, "users", "GIN2399").await, ["u2399"]);

    let route = "/api/v2/tenants/a/resources/search?queryString=hostName:nunez";
    let page = Answer::of(root.request(Method::GET, route)).await.body;
    assert_eq!(
        (&page["totalResults"], &page["results"][0]["id"]),
        (&json!(1), &json!("z0"))
    );
}

#[tokio::test]
async fn pages_of_a_search_neither_skip_nor_repeat() {
    let (_app, root) = app_with(sections()).await;
    for (search, count) in [("host-1", 1_111), ("host-23", 111), ("host", FILLERS + 1)] {
        let (mut seen, mut after) = (Vec::new(), Value::Null);
        loop {
            let query = "query($it: String, $after: String) {
                devices(search: $it, first: 100, after: $after, orderBy: {field: NAME}) {
                    nodes { id } pageInfo { hasNextPage endCursor } } }";
            let page = root
                .ask_with(query, json!({"it": search, "after": after}))
                .await
                .value();
            seen.extend(ids(&page["nodes"]));
            after = page["pageInfo"]["endCursor"].clone();
            if page["pageInfo"]["hasNextPage"] == false {
                break;
            }
        }
        assert!(seen.is_sorted_by(|a, b| a < b), "{search}");
        assert_eq!(seen.len(), count, "{search}");
    }
}

#[tokio::test]
async fn the_index_follows_every_write() {
    let (app, root) = app_with(sections()).await;
    let create = "mutation { createDevice(clientId: 'a', input: {id: 'zz', generalInfo: {hostName: 'first'}}) { id } }";
    ask(&root, create).await;
    assert_eq!(found(&root, "devices", "first").await, ["zz"]);
    ask(
        &root,
        "mutation { updateDevice(id: 'zz', input: {generalInfo: {hostName: 'second'}}) { id } }",
    )
    .await;
    assert_eq!(found(&root, "devices", "first").await, [""; 0]);
    assert_eq!(found(&root, "devices", "second").await, ["zz"]);
    let moved = json!({"partner": {"id": PARTNER}, "devices": [device("zz", "b", "third")]});
    app.import(&moved).await.unwrap();
    assert_eq!(found(&root, "devices", "third").await, ["zz"]);
    ask(&root, "mutation { deleteDevice(id: 'zz') }").await;
    assert_eq!(found(&root, "devices", "third").await, [""; 0]);
    ask(&root, create).await;
    assert_eq!(found(&root, "devices", "first").await, ["zz"]);
    ask(
        &root,
        "mutation { updateUser(id: 'u2000', input: {lastName: 'Newlywed'}) { id } }",
    )
    .await;
    assert_eq!(found(&root, "users", "wlyw").await, ["u2000"]);
}

#[tokio::test]
async fn a_whole_id_and_names_in_any_order_are_found_past_the_sample() {
    let (app, root) = app_with(sections()).await;
    let create = "mutation { createUser(tenantId: 'b', input: {id: 'zz-9', loginName: 'zz', firstName: 'Ilse', lastName: 'Marsh'}) { id } }";
    ask(&root, create).await;
    for search in ["Marsh, Ilse", "marsh il", "zz-9"] {
        assert_eq!(found(&root, "users", search).await, ["zz-9"], "{search}");
    }
    assert_eq!(found(&root, "users", "Marsh, Anna").await, [""; 0]);
    assert_eq!(found(&root, "devices", "d2398").await, ["d2398"]);
    let of_b = app.actor_of(PARTNER, "u0000").await;
    assert_eq!(found(&of_b, "devices", "d2399").await, ["d2399"]);
    assert_eq!(found(&of_b, "devices", "d2398").await, [""; 0]);
}
