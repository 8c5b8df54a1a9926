//! The new fields cost no statement unless they are selected, as many for a page as for one object,
//! and count against the limit on an answer's size.

use serde_json::{Value, json};

use super::{ask, directory};
use crate::support::App;

/// So many clients, each with one of everything, and a role of the partner's that excludes it.
/// `manager` is no full administrator, so every guard has to run.
fn sections(partner: &str, count: usize) -> Value {
    let each = |make: &dyn Fn(usize, Value) -> Value| {
        Vec::from_iter((1..=count).map(|n| make(n, json!([{"id": n}]))))
    };
    let mut users = each(&|n, _| json!({"id": n, "tenantId": n, "loginName": format!("x{n}")}));
    users.push(json!({"id": "manager", "tenantId": partner, "loginName": "manager"}));
    let mut roles = each(&|n, own| {
        json!({
            "id": n, "tenantId": n, "name": "x", "users": own, "userGroups": own, "devices": own,
            "deviceGroups": own, "credentialSets": own, "permissions": own,
        })
    });
    roles.extend(each(&|n, own| json!({
        "id": format!("but{n}"), "tenantId": partner, "name": format!("x{n}"), "allClients": true,
        "excludedClients": own, "permissions": [{"id": 1000000}], "clientsOnly": true,
    })));
    roles.push(json!({
        "id": "manager", "tenantId": partner, "name": "Manager", "allClients": true, "allDevices": true,
        "users": [{"id": "manager"}], "permissions": [{"id": 1000000}],
    }));
    json!({
        "clients": each(&|n, _| json!({"id": n, "name": "x"})),
        "users": users,
        "userGroups": each(&|n, own| json!({"id": n, "tenantId": n, "name": "x", "users": own})),
        "devices": each(&|n, _| json!({"id": n, "clientUniqueId": n, "generalInfo": {"hostName": "x"}})),
        "deviceGroups": each(&|n, own| json!({"id": n, "clientUniqueId": n, "name": "x", "devices": own})),
        "credentialSets": each(&|n, _| json!({"id": n, "clientUniqueId": n, "name": "x"})),
        "permissionSets": each(&|n, _| json!({"id": n, "tenantId": n, "name": "x", "actions": ["a:b"]})),
        "roles": roles,
    })
}

const PAGE: &str = "(first: 5, orderBy: {field: NAME}) { totalCount edges { node { id } } }";
const CAN: &str = "viewerCan { update delete assign unassign assignUntil deactivate issueApiKey create { role device } }";

const LISTS: [(&str, &[&str]); 8] = [
    ("clients", &["roles", "excludedByRoles"]),
    ("users", &["assignedRoles", "groups"]),
    ("userGroups", &["usersConnection", "roles"]),
    ("devices", &["roles", "groups"]),
    ("deviceGroups", &["devicesConnection", "children", "roles"]),
    ("credentialSets", &["roles"]),
    ("permissionSets", &["roles"]),
    (
        "roles",
        &[
            "usersConnection",
            "clientsConnection",
            "permissionsConnection",
        ],
    ),
];

/// The statements of each query, in a partner of its own. The cache is off, so none hides another's.
async fn statements(count: usize, user: &str, selection: impl Fn(&[&str]) -> String) -> Vec<u64> {
    let app = App::uncached().await;
    app.import(&directory("msp", sections("msp", count)))
        .await
        .unwrap();
    let (actor, mut costs) = (app.actor_of("msp", user).await, Vec::new());
    for (list, nested) in LISTS {
        let before = app.service.statements();
        ask(
            &actor,
            &format!(
                "{{ {list}(search: 'x', first: 1000) {{ nodes {{ {} }} }} }}",
                selection(nested)
            ),
        )
        .await;
        costs.push(app.service.statements() - before);
    }
    costs
}

#[tokio::test]
async fn nested_pages_are_lazy_and_batched() {
    let paged = |nested: &[&str]| nested.iter().map(|it| format!("{it}{PAGE} ")).collect();
    let bare = statements(1, "root", |_| "id".into()).await;
    assert_eq!(
        statements(1, "root", |_| "nodeId version".into()).await,
        bare
    );
    // One for the items and one for the count.
    let expected = bare
        .iter()
        .zip(LISTS)
        .map(|(bare, (_, nested))| bare + 2 * nested.len() as u64);
    assert_eq!(
        statements(150, "root", paged).await,
        Vec::from_iter(expected)
    );
}

#[tokio::test]
async fn viewer_can_costs_as_many_statements_for_a_page_as_for_one() {
    for user in ["root", "manager"] {
        let one = statements(1, user, |_| CAN.into()).await;
        assert_eq!(statements(150, user, |_| CAN.into()).await, one, "{user}");
    }
}

#[tokio::test]
async fn the_new_fields_count_towards_the_size_of_an_answer() {
    let app = App::sample_with(|it| it.limits.query.max_answer_values = 1_000).await;
    app.import(&directory("msp", sections("msp", 100)))
        .await
        .unwrap();
    let root = app.actor_of("msp", "root").await;
    ask(&root, "{ devices { nodes { id } } }").await;
    for query in [
        "{ devices { edges { node { id type version nodeId generalInfo { hostName ipAddresses } } } } }",
        "{ devices { nodes { roles { nodes { id name version scope tenantId } } } } }",
        "{ devices { nodes { groups { pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } } } }",
        "{ devices { nodes { viewerCan { update delete } } } }",
    ] {
        assert_eq!(root.ask(query).await.code(), "LIMIT_EXCEEDED", "{query}");
    }
}

#[tokio::test]
async fn so_do_long_cursors_and_actions_that_are_read_and_left_out() {
    let app = App::sample_with(|it| it.limits.query.max_answer_values = 100).await;
    let actions = Vec::from_iter((0..1_000).map(|n| format!("a:v{n}")));
    let sections = json!({
        "userGroups": [{"id": "g", "tenantId": "msp", "name": "\u{fdfa}".repeat(255), "users": [{"id": "root"}]}],
        "permissionSets": [{"id": 1, "tenantId": "msp", "name": "Many", "actions": actions}],
    });
    app.import(&directory("msp", sections)).await.unwrap();
    let root = app.actor_of("msp", "root").await;
    let cursors = |order| {
        format!(
            "{{ viewer {{ groups(orderBy: {{field: {order}}}) {{ pageInfo {{ a: endCursor b: endCursor c: endCursor }} }} }} }}"
        )
    };
    assert_eq!(root.ask(&cursors("ID")).await.code(), "OK");
    assert_eq!(root.ask(&cursors("NAME")).await.code(), "LIMIT_EXCEEDED");
    assert_eq!(
        root.ask(r#"{ actions(search: "none") }"#).await.code(),
        "LIMIT_EXCEEDED"
    );
}

#[tokio::test]
async fn viewer_can_is_answered_for_roles_whose_lists_do_not_fit_in_memory_together() {
    let mut sections = sections("msp", 1);
    let devices = Vec::from_iter((1..=2_600).map(|n| json!({"id": n, "clientUniqueId": "1"})));
    let named = Vec::from_iter((1..=2_600).map(|n| json!({"id": n})));
    let large = |n| json!({"id": format!("large{n}"), "tenantId": "1", "name": format!("Large {n}"), "devices": named, "defaultRole": n == 7});
    sections["devices"] = devices.into();
    sections["roles"]
        .as_array_mut()
        .unwrap()
        .extend((0..20).map(large));
    let app = App::empty().await;
    app.import(&directory("msp", sections)).await.unwrap();
    let query = "{ roles(search: 'large', orderBy: {field: NAME}) { nodes { viewerCan { update delete assign unassign } } } }";
    let roles = ask(&app.actor_of("msp", "manager").await, query).await;
    let can = |n| json!({"viewerCan": {"update": true, "delete": n != 7, "assign": true, "unassign": true}});
    assert_eq!(roles["nodes"], Value::from_iter((0..20).map(can)));
}
