//! A preview counts whole clients and groups, and lists only the first few of their devices.

use serde_json::{Value, json};

use crate::support::App;
use crate::support::sample::*;

/// `inner` is below `outer`. A user holds `all`, and through `kept` has `inner`, `side` and d05.
async fn app(devices: usize) -> App {
    let app = App::sample().await;
    let id = |n: usize| format!("d{n:02}");
    let listed = |numbers: &[usize]| Vec::from_iter(numbers.iter().map(|n| json!({"id": id(*n)})));
    let group = |name: &str, parent: Value, numbers: &[usize]| json!({"id": name, "clientUniqueId": "big", "name": name, "parent": parent, "devices": listed(numbers)});
    let role = |name: &str, mut rest: Value| {
        let common = json!({"id": name, "tenantId": "big", "name": name, "users": [{"id": "holder"}], "permissions": [{"id": 70}]});
        rest.as_object_mut()
            .unwrap()
            .extend(common.as_object().unwrap().clone());
        rest
    };
    let directory = json!({
        "partner": {"id": PARTNER},
        "clients": [{"id": "big", "name": "Big"}],
        "users": [{"id": "holder", "tenantId": "big", "loginName": "holder"}],
        "devices": Vec::from_iter((0..devices).map(|n| json!({"id": id(n), "clientUniqueId": "big"}))),
        "deviceGroups": [
            group("outer", Value::Null, &[1, 3, 5, 7, 9, 11]),
            group("inner", json!({"id": "outer"}), &[0, 2]),
            group("side", Value::Null, &[3, 9, 10, 12]),
        ],
        "permissionSets": [{"id": 70, "tenantId": "big", "name": "Run", "actions": ["scripts:run"]}],
        "roles": [
            role("all", json!({"allDevices": true})),
            role("kept", json!({"deviceGroups": [{"id": "inner"}, {"id": "side"}], "devices": listed(&[5])})),
        ],
    });
    app.import(&directory).await.unwrap();
    app
}

/// The total, and the ids of the first four.
async fn preview(app: &App, change: &str, side: &str) -> (f64, String) {
    let query = format!(
        "{{ previewRoleChange({change}, first: 4) {{ {side} {{ totalCount changes {{ resourceId }} }} }} }}"
    );
    let difference = app.admin().await.ask(&query).await.value()[side].take();
    let changes = difference["changes"].as_array().unwrap().iter();
    let ids = Vec::from_iter(changes.map(|it| it["resourceId"].as_str().unwrap()));
    (difference["totalCount"].as_f64().unwrap(), ids.join(" "))
}

#[tokio::test]
async fn what_other_roles_keep_is_left_out_of_the_count_and_of_the_first_few() {
    let app = app(40).await;
    let no_holder = r#"update: {id: "all", input: {users: []}}"#;
    assert_eq!(
        preview(&app, no_holder, "lost").await,
        (33.0, "d01 d04 d06 d07".into())
    );
    let narrowed =
        r#"update: {id: "all", input: {deviceGroups: [{id: "outer"}], devices: [{id: "d06"}]}}"#;
    assert_eq!(
        preview(&app, narrowed, "lost").await,
        (29.0, "d04 d08 d13 d14".into())
    );

    let admin = app.admin().await;
    admin
        .ask(r#"mutation { deleteRole(id: "all") }"#)
        .await
        .value();
    let widened =
        r#"update: {id: "kept", input: {deviceGroups: [{id: "outer"}], devices: [{id: "d08"}]}}"#;
    assert_eq!(
        preview(&app, widened, "gained").await,
        (4.0, "d01 d07 d08 d11".into())
    );
    assert_eq!(
        preview(&app, widened, "lost").await,
        (2.0, "d10 d12".into())
    );
}

#[tokio::test]
async fn a_larger_client_takes_no_more_statements() {
    let mut costs = Vec::new();
    for devices in [40, 10_100] {
        let app = app(devices).await;
        // The first one lets the cache catch up with the import.
        let deletion = r#"delete: {id: "all"}"#;
        preview(&app, deletion, "lost").await;
        let before = app.service.statements();
        let (total, _) = preview(&app, deletion, "lost").await;
        assert_eq!(total, devices as f64 - 7.0);
        costs.push(app.service.statements() - before);
    }
    assert_eq!(costs[0], costs[1]);
}
