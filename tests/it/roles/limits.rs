use serde_json::{Value, json};

use super::read_role;
use crate::support::App;
use crate::support::sample::*;

#[tokio::test]
async fn text_is_limited_in_code_points() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (field, limit) in [("name", 255), ("description", 4_096), ("uniqueId", 128)] {
        let mut input = json!({"name": field});
        input[field] = "🦀".repeat(limit + 1).into();
        let answer = admin.create_role(LAB, input.clone()).await;
        assert_eq!(answer.code(), "LIMIT_EXCEEDED");
        assert_eq!(answer.violations(), [format!("{field} TOO_LARGE")]);
        input[field] = "🦀".repeat(limit).into();
        admin.create_role(LAB, input).await.data();
    }
}

#[tokio::test]
async fn a_list_holds_ten_thousand_references() {
    let app = App::sample().await;
    let devices: Vec<_> = (0..10_000)
        .map(|n| json!({"id": format!("d{n}"), "clientUniqueId": LAB}))
        .collect();
    app.import(&json!({"partner": {"id": PARTNER}, "devices": devices}))
        .await
        .unwrap();
    let admin = app.admin().await;
    let first = |count| -> Value { (0..count).map(|n| json!({"id": format!("d{n}")})).collect() };

    let answer = admin
        .create_role(LAB, json!({"name": "Wide", "devices": first(10_001)}))
        .await;
    assert_eq!(answer.code(), "LIMIT_EXCEEDED");
    assert_eq!(answer.violations(), ["devices TOO_LARGE"]);

    let id = admin
        .create_role(LAB, json!({"name": "Wide", "devices": first(10_000)}))
        .await
        .id();
    let role = read_role(&admin, &id, "devices { id }").await;
    assert_eq!(role["devices"].as_array().unwrap().len(), 10_000);
}

#[tokio::test]
async fn a_page_holds_a_hundred_unless_asked_and_a_thousand_at_most() {
    let app = App::sample().await;
    let devices: Vec<_> = (0..1_000)
        .map(|n| json!({"id": n, "clientUniqueId": LAB}))
        .collect();
    app.import(&json!({"partner": {"id": PARTNER}, "devices": devices}))
        .await
        .unwrap();
    let admin = app.admin().await;
    let query =
        "query($first: Int) { devices(first: $first) { nodes { id } pageInfo { hasNextPage } } }";
    for (first, size) in [(None, 100), (Some(0), 0), (Some(1_000), 1_000)] {
        let page = admin.ask_with(query, json!({"first": first})).await.value();
        assert_eq!(page["nodes"].as_array().unwrap().len(), size);
        assert_eq!(page["pageInfo"]["hasNextPage"], true);
    }
    for (first, code) in [(1_001, "LIMIT_EXCEEDED"), (-1, "BAD_USER_INPUT")] {
        assert_eq!(
            admin.ask_with(query, json!({"first": first})).await.code(),
            code
        );
    }
}

#[tokio::test]
async fn device_groups_nest_thirty_two_deep() {
    let app = App::sample().await;
    let chain = |depth: usize| {
        let group = |n: usize| json!({"id": n, "clientUniqueId": LAB, "name": "Level", "parent": (n > 1).then(|| json!({"id": n - 1}))});
        json!({"partner": {"id": PARTNER}, "deviceGroups": (1..=depth).map(group).collect::<Vec<_>>()})
    };
    let refusal = app.import(&chain(33)).await.unwrap_err().to_string();
    assert!(refusal.contains("at most 32 deep"), "{refusal}");
    assert_eq!(app.import(&chain(32)).await.unwrap().created, 32);
}
