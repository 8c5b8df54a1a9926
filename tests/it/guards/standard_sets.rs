//! The standard Client Administrator set, in a new partner and in one that has an older set.

use rolegraph::service::NewPartner;
use serde_json::json;

use crate::console::Browser;
use crate::support::{Actor, App};

async fn founded() -> (App, Actor) {
    let app = App::empty().await;
    let partner = NewPartner {
        id: "new".into(),
        name: "New".to_owned(),
        administrator_login: "admin".to_owned(),
    };
    let key = app.service.operator().init(&partner).await.unwrap();
    let root = Actor::new(&app.url, &key.secret);
    (app, root)
}

async fn with_a_client() -> (App, Actor, Actor) {
    let (app, root) = founded().await;
    let person = |id| json!({"id": id, "tenantId": "c", "loginName": id});
    let directory = json!({
        "partner": {"id": "new"},
        "clients": [{"uniqueId": "c", "name": "Client"}],
        "users": [person("boss"), person("clerk")],
        "permissionSets": [{"id": 30, "tenantId": "c", "scope": "CLIENT", "name": "Daily", "actions": ["devices:connect", "tickets:open"]}],
        "roles": [
            {"uniqueId": "boss", "tenantId": "c", "name": "Boss", "allDevices": true, "allCredentials": true, "users": [{"id": "boss"}], "permissions": [{"id": 14}]},
            {"uniqueId": "daily", "tenantId": "c", "name": "Daily", "allDevices": true, "users": [{"id": "clerk"}], "permissions": [{"id": 30}]},
        ],
    });
    app.import(&directory).await.unwrap();
    let boss = app.actor_of("new", "boss").await;
    (app, root, boss)
}

#[tokio::test]
async fn a_new_partners_set_does_a_clients_whole_job_and_no_more() {
    let (_app, _root, boss) = with_a_client().await;
    let ask = async |query: &str| boss.ask(&query.replace('\'', "\"")).await;
    for query in [
        "{ checkAccess(userId: 'clerk', action: 'a:b', resource: {kind: TENANT, id: 'c'}) { allowed } }",
        "mutation { suspendUser(id: 'clerk') { id } }",
        "mutation { resumeUser(id: 'clerk') { id } }",
        "mutation { createRole(tenantId: 'c', input: {name: 'A', allDevices: true, users: [{id: 'clerk'}], permissions: [{id: 6}, {id: 14}]}) { id } }",
        "mutation { createDeviceGroup(clientId: 'c', input: {name: 'A'}) { id } }",
        "mutation { createCredentialSet(clientId: 'c', input: {name: 'A'}) { name } }",
    ] {
        let answer = ask(query).await;
        assert_eq!(answer.code(), "OK", "{query}: {}", answer.body);
    }
    let events = ask("{ auditEvents { totalCount } }").await.value();
    assert_ne!(events["totalCount"], 0);
    for query in [
        "mutation { createRole(tenantId: 'c', input: {name: 'B', permissions: [{id: 20}]}) { id } }",
        "mutation { updateClient(id: 'c', input: {activated: false}) { name } }",
    ] {
        assert_eq!(ask(query).await.code(), "FORBIDDEN", "{query}");
    }
}

#[tokio::test]
async fn an_older_set_is_pointed_out_to_those_who_can_change_it() {
    const NOTE: &str = "cannot do a client";
    let (_app, root, boss) = with_a_client().await;
    let (as_root, as_boss) = (Browser::of(&root).await, Browser::of(&boss).await);
    assert!(!as_root.get("overview").await.html.contains(NOTE));
    let update = async |input: &str| {
        let query =
            format!("mutation {{ updatePermissionSet(id: 14, input: {{{input}}}) {{ id }} }}");
        root.ask(&query).await.data()
    };
    update(r#"actions: ["clients:view", "credentials:view", "devices:view", "roles:manage", "users:manage"]"#).await;
    for path in ["overview", "permission-sets/view?id=14"] {
        let page = as_root.get(path).await.html;
        assert!(
            page.contains(NOTE) && page.contains("(access:check)"),
            "{page}"
        );
        assert!(!page.contains("(users:manage)"), "{page}");
        assert!(!as_boss.get(path).await.html.contains(NOTE));
    }
    assert!(
        !as_root
            .get("permission-sets/view?id=6")
            .await
            .html
            .contains(NOTE)
    );
    update(r#"name: "People and roles""#).await;
    assert!(!as_root.get("overview").await.html.contains(NOTE));
}

#[tokio::test]
async fn the_overview_of_a_new_partner_names_the_next_step() {
    let (_app, root) = founded().await;
    let browser = Browser::of(&root).await;
    let page = browser.follow(&browser.get("").await).await.html;
    assert!(page.contains("Add your first client"), "{page}");
    let create = r#"mutation { createClient(input: {name: "First"}) { name } }"#;
    root.ask(create).await.data();
    let page = browser.get("overview").await.html;
    assert!(
        page.contains("Add a device") && !page.contains("first client"),
        "{page}"
    );
}
