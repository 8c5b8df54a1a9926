use serde_json::{Value, json};

use super::{delete_role, each};
use crate::support::sample::*;
use crate::support::{Actor, App};

/// `list` is a field with its own arguments, and no closing bracket.
async fn page(actor: &Actor, list: &str, after: &Value) -> Value {
    let query = format!(
        "query($after: String) {{ {list} first: 2, after: $after) {{
            nodes {{ id }} totalCount pageInfo {{ hasNextPage endCursor }}
        }} }}"
    );
    actor
        .ask_with(&query, json!({"after": after}))
        .await
        .value()
}

async fn all_ids(actor: &Actor, list: &str) -> Value {
    let (mut found, mut after) = (Vec::new(), Value::Null);
    loop {
        let page = page(actor, list, &after).await;
        found.extend(each(&page["nodes"], "id").as_array().unwrap().clone());
        if page["pageInfo"]["hasNextPage"] == false {
            assert_eq!(page["totalCount"], found.len(), "{list}");
            return found.into();
        }
        after = page["pageInfo"]["endCursor"].clone();
    }
}

async fn with_lab_roles(roles: &[(&str, &str)]) -> (App, Actor) {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (id, name) in roles {
        admin
            .create_role(LAB, json!({"uniqueId": id, "name": name}))
            .await
            .data();
    }
    (app, admin)
}

#[tokio::test]
async fn search_ignores_case_and_takes_wildcards_literally() {
    let roles = [
        ("a", "100% uptime"),
        ("b", "on_call"),
        ("c", "On call"),
        ("d", "Café\\Bar!"),
    ];
    let (_app, admin) = with_lab_roles(&roles).await;
    for (search, expected) in [
        ("", json!(["a", "b", "c", "d"])),
        ("CALL", json!(["b", "c"])),
        ("%", json!(["a"])),
        ("n_c", json!(["b"])),
        ("\\", json!(["d"])),
        ("!", json!(["d"])),
        ("CAFE\u{301}", json!(["d"])),
        ("administrator", json!([])),
    ] {
        let list = format!(r#"roles(tenantId: "{LAB}", search: {},"#, json!(search));
        assert_eq!(all_ids(&admin, &list).await, expected, "{search}");
    }
    let nul = admin
        .ask(r#"{ clients(search: "\u0000") { totalCount } }"#)
        .await;
    assert_eq!(nul.violations(), ["search INVALID"]);
}

#[tokio::test]
async fn a_cursor_outlives_changes_around_it() {
    let (_app, admin) = with_lab_roles(&[("b", "4"), ("c", "3"), ("d", "2"), ("e", "1")]).await;
    let list = r#"roles(tenantId: "client_8","#;
    let first = page(&admin, list, &Value::Null).await;
    assert_eq!(each(&first["nodes"], "id"), json!(["b", "c"]));

    delete_role(&admin, "c").await.data();
    admin
        .create_role(LAB, json!({"uniqueId": "a", "name": "5"}))
        .await
        .data();
    admin.update_role("e", json!({"name": "9"})).await.data();

    let second = page(&admin, list, &first["pageInfo"]["endCursor"]).await;
    assert_eq!(each(&second["nodes"], "id"), json!(["d", "e"]));
    assert_eq!(second["pageInfo"]["hasNextPage"], false);
    let forged = admin
        .ask(r#"{ clients(after: "nonsense") { totalCount } }"#)
        .await;
    assert_eq!(forged.violations(), ["after INVALID"]);
}

#[tokio::test]
async fn every_picker_pages_through_its_whole_section_in_id_order() {
    let app = App::sample().await;
    let admin = app.admin().await;
    for (section, id) in [
        ("clients", "uniqueId"),
        ("users", "id"),
        ("userGroups", "uniqueId"),
        ("devices", "id"),
        ("deviceGroups", "id"),
        ("credentialSets", "uniqueId"),
        ("permissionSets", "id"),
    ] {
        let mut expected = each(&directory()[section], id);
        let by_id = |id: &Value| (id.as_i64(), id.as_str().map(str::to_owned));
        expected.as_array_mut().unwrap().sort_by_key(by_id);
        assert_eq!(all_ids(&admin, &format!("{section}(")).await, expected);
    }
}

#[tokio::test]
async fn every_picker_searches_and_filters() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let members = format!(r#"users(groupId: "{LAB_STAFF}","#);
    let grouped = format!(r#"devices(groupId: "{LAB_WINDOWS_SERVERS}","#);
    let children = format!(r#"deviceGroups(parentId: "{LAB_WINDOWS}","#);
    for (list, expected) in [
        (r#"clients(search: "CORP","#, json!([CORP])),
        (r#"users(search: "service disp","#, json!([DISPATCHER])),
        (r#"users(search: "lead@example","#, json!([NETWORK_LEAD])),
        (
            r#"users(tenantId: "client_8", search: "operator","#,
            json!([LAB_OPERATOR]),
        ),
        (&members, json!([LAB_OPERATOR, LAB_ADMIN])),
        (
            r#"userGroups(tenantId: "msp_6", search: "staff","#,
            json!([PARTNER_STAFF]),
        ),
        (r#"devices(search: "192.0.2.10","#, json!([LAB_SWITCH])),
        (
            r#"devices(clientId: "client_8", search: "SERVER","#,
            json!([LAB_SERVER]),
        ),
        (&grouped, json!([LAB_SERVER])),
        (
            r#"deviceGroups(search: "windows","#,
            json!([LAB_WINDOWS_SERVERS, LAB_WINDOWS]),
        ),
        (&children, json!([LAB_WINDOWS_SERVERS])),
        (
            r#"credentialSets(clientId: "client_9", search: "ssh","#,
            json!([CORP_SSH]),
        ),
        (
            r#"permissionSets(scope: CLIENT, search: "admin","#,
            json!([14]),
        ),
    ] {
        assert_eq!(all_ids(&admin, list).await, expected, "{list}");
    }
}
