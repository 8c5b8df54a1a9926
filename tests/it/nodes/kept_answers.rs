//! A whole answer is used again only where working it out would give the same.

use serde_json::{Value, json};

use super::{Metrics, check, import, populate, switch_role};
use crate::support::sample::*;
use crate::support::{Actor, App, Database, Node};

const ROLE: &str = r#"{ role(id: "r") { name version users { id firstName }
    devices { generalInfo { hostName } } credentialSets { name } permissions { actions } } }"#;

/// The first time fills the cache, the second keeps the answer, and the third may reuse it.
async fn thrice(asker: &Actor, query: &str) -> Value {
    let first = asker.ask(query).await.body;
    for _ in 0..2 {
        assert_eq!(asker.ask(query).await.body, first, "{query}");
    }
    first
}

/// The lab's operator and administrator hold one role, and nothing else.
fn shared_role(permissions: u32) -> Value {
    json!({
        "uniqueId": "shared", "tenantId": LAB, "name": "Shared", "permissions": [{"id": permissions}],
        "users": [{"id": LAB_OPERATOR}, {"id": LAB_ADMIN}],
        "deviceGroups": [{"id": LAB_WINDOWS}], "devices": [{"id": LAB_SWITCH}],
    })
}

fn queries() -> Vec<String> {
    let fixed = [
        ROLE,
        r#"{ role(id: "r") { restricted } }"#,
        "{ viewer { id } }",
        "{ viewer { roles { id } rolesRestricted groups { nodes { id } } } }",
        "{ apiKeys { nodes { userId } } }",
        "{ users { nodes { id firstName } } }",
        "{ devices { nodes { id } } }",
        "{ devices { totalCount } }",
        r#"{ roles(search: "later") { nodes { id } } }"#,
        "{ roles { nodes { id name users { id } } } }",
        "{ actions }",
        "{ auditEvents(first: 1) { nodes { objectId } } }",
        r#"{ role(id: "shared") { users { id } } }"#,
        r#"{ role(id: "shared") { restricted viewerCan { update } } }"#,
        r#"{ role(id: "shared") { usersConnection { nodes { id } } } }"#,
        r#"{ role(id: "shared") { effectiveUsers { nodes { id } } } }"#,
    ];
    let by_id = [
        format!(r#"{{ user(id: "{LAB_OPERATOR}") {{ firstName }} }}"#),
        format!(r#"{{ user(id: "{LAB_OPERATOR}") {{ roles {{ id }} }} }}"#),
        format!(r#"{{ device(id: "{LAB_SERVER}") {{ id }} }}"#),
        format!(r#"{{ device(id: "{LAB_SWITCH}") {{ id }} }}"#),
    ];
    let own_check = |device, selection| {
        let resource = format!(r#"{{kind: DEVICE, id: "{device}"}}"#);
        format!(
            r#"{{ checkAccess(action: "devices:view", resource: {resource}) {{ {selection} }} }}"#
        )
    };
    let checks = [
        check(LAB_SERVER),
        check(LAB_SWITCH),
        own_check(
            LAB_SERVER,
            "allowed grants { roleId viaUserGroupId viaDeviceGroupId }",
        ),
        own_check(LAB_SWITCH, "allowed"),
    ];
    let fixed = fixed.map(str::to_owned).into_iter();
    Vec::from_iter(fixed.chain(by_id).chain(checks))
}

fn writes() -> Vec<String> {
    let actions = |all| format!("updatePermissionSet(id: 6, input: {{actions: {all}}})");
    let shared = |input: &str| format!(r#"(id: "shared", input: {{{input}}})"#);
    let staff = format!(r#"userGroups: [{{uniqueId: "{LAB_STAFF}"}}]"#);
    vec![
        actions(r#"["devices:view", "users:view", "roles:view"]"#),
        format!(r#"updateUser(id: "{LAB_OPERATOR}", input: {{firstName: "Lee"}})"#),
        r#"updateRole(id: "r", input: {name: "Renamed"})"#.to_owned(),
        format!(r#"createRole(tenantId: "{LAB}", input: {{uniqueId: "later", name: "Later"}})"#),
        format!(r#"moveDeviceGroup(id: "{LAB_WINDOWS_SERVERS}", parent: null)"#),
        format!(
            "removeFromRole{}",
            shared(&format!(r#"devices: [{{id: "{LAB_SWITCH}"}}]"#))
        ),
        format!("addToRole{}", shared(&staff)),
        actions(r#"["devices:view"]"#),
        format!("updateRole{}", shared("permissions: [{id: 20}]")),
        format!("updateRole{}", shared("users: [], userGroups: []")),
        format!(r#"updateUser(id: "{LAB_OPERATOR}", input: {{active: false}})"#),
    ]
}

#[tokio::test]
async fn every_caller_gets_what_a_node_without_a_cache_answers_after_each_write() {
    let database = Database::new().await;
    let secret = populate(&database);
    import(&database, json!({"roles": [shared_role(6)]}));
    let (cached, metrics) = Metrics::start(&database, &[]);
    let plain = Node::start(&database, &["--cache-mb", "0"]);
    let writer = Actor::new(&plain.url, &secret);
    writer.create_role(PARTNER, client_role()).await.data();
    let callers = [ADMIN, LAB_OPERATOR, LAB_ADMIN, CORP_OPERATOR].map(|user| {
        let secret = database.key_for(user);
        let on_each = [&cached, &plain].map(|node| Actor::new(&node.url, &secret));
        (user, on_each)
    });

    let compare = async |after: &str| {
        let reused = metrics.get("answers_reused_total").await;
        for query in queries() {
            for (user, [cached, plain]) in &callers {
                let expected = plain.ask(&query).await;
                assert!(expected.body.get("data").is_some() || expected.status == 401);
                let found = thrice(cached, &query).await;
                assert_eq!(found, expected.body, "{user}, {query}, after {after}");
            }
        }
        assert!(metrics.get("answers_reused_total").await > reused + 20);
    };
    compare("nothing").await;
    for write in writes() {
        let mutation = format!("mutation {{ {write} {{ id }} }}");
        writer.ask(&mutation).await.data();
        compare(&write).await;
    }
}

/// The partner's, so that the lab's users can view it only by holding it.
fn client_role() -> Value {
    let mut role = switch_role("r");
    role["users"] = json!([{"id": CORP_OPERATOR}]);
    role["clients"] = json!([{"uniqueId": LAB}, {"uniqueId": CORP}]);
    role["scope"] = json!("CLIENT");
    role
}

#[tokio::test]
async fn callers_with_the_same_rights_share_an_answer_until_a_write_touches_it() {
    let database = Database::new().await;
    let secret = populate(&database);
    let mut role = switch_role("r");
    role["tenantId"] = json!(LAB);
    role["users"] = json!([{"id": LAB_OPERATOR}, {"id": LAB_ADMIN}]);
    import(&database, json!({"roles": [shared_role(20), role]}));
    let (node, metrics) = Metrics::start(&database, &[]);
    let admin = Actor::new(&node.url, &secret);
    let [first, second] =
        [LAB_OPERATOR, LAB_ADMIN].map(|it| Actor::new(&node.url, &database.key_for(it)));
    let is_reused = async |asker: &Actor| {
        let before = metrics.get("answers_reused_total").await;
        assert_eq!(asker.ask(ROLE).await.value()["name"], "r");
        metrics.get("answers_reused_total").await > before
    };

    thrice(&first, ROLE).await;
    assert!(is_reused(&second).await);
    assert!(!is_reused(&admin).await);
    let rename = |user| {
        format!(r#"mutation {{ updateUser(id: "{user}", input: {{firstName: "Lee"}}) {{ id }} }}"#)
    };
    admin.ask(&rename(CORP_OPERATOR)).await.data();
    assert!(is_reused(&second).await);
    admin.ask(&rename(LAB_OPERATOR)).await.data();
    assert!(!is_reused(&second).await);
}

#[tokio::test]
async fn no_answer_outlasts_an_assignment() {
    let app = App::sample().await;
    let mut role = switch_role("r");
    role["users"][0]["expiresAt"] = json!("2030-01-02T00:00:00Z");
    let (admin, operator) = (app.admin().await, app.actor(LAB_OPERATOR).await);
    admin.create_role(LAB, role).await.data();
    let device = format!(r#"{{ found: device(id: "{LAB_SWITCH}") {{ id }} }}"#);
    let holders = r#"{ found: role(id: "r") { effectiveUsers { nodes { id } } } }"#;
    let answers = async || {
        let both = [
            thrice(&operator, &device).await,
            thrice(&admin, holders).await,
        ];
        both.map(|it| it["data"]["found"].clone())
    };

    let held = json!({"effectiveUsers": {"nodes": [{"id": LAB_OPERATOR}]}});
    assert_eq!(answers().await, [json!({"id": LAB_SWITCH}), held]);
    app.set_time("2030-01-02T00:00:00Z");
    let ended = json!({"effectiveUsers": {"nodes": []}});
    assert_eq!(answers().await, [json!(null), ended]);
}

#[tokio::test]
async fn a_check_is_kept_unless_one_of_the_users_assignments_ends() {
    let ends = "2030-01-02T00:00:00Z";
    let own = json!({"users": [{"id": LAB_OPERATOR, "expiresAt": ends}]});
    let groups = json!({"users": [], "userGroups": [{"uniqueId": "team", "expiresAt": ends}]});
    for holders in [own, groups] {
        let app = App::sample().await;
        let team = json!({"uniqueId": "team", "tenantId": LAB, "name": "Team", "users": [{"id": LAB_OPERATOR}]});
        let file = json!({"partner": {"id": PARTNER}, "userGroups": [team]});
        app.import(&file).await.unwrap();
        let admin = app.admin().await;
        let allowed_and_kept = async || {
            let before = app.service.cache_statistics().answers_reused;
            let answer = thrice(&admin, &check(LAB_SWITCH)).await;
            let is_kept = app.service.cache_statistics().answers_reused > before;
            (answer["data"]["checkAccess"]["allowed"] == true, is_kept)
        };

        assert_eq!(allowed_and_kept().await, (false, true));
        admin.create_role(LAB, switch_role("r")).await.data();
        assert_eq!(allowed_and_kept().await, (true, true));
        admin.update_role("r", holders).await.data();
        assert_eq!(allowed_and_kept().await, (true, false));
        app.set_time(ends);
        assert_eq!(allowed_and_kept().await, (false, false));
    }
}

#[tokio::test]
async fn callers_with_different_rights_share_the_bytes_of_a_long_answer_while_it_is_the_same() {
    const LONG: u64 = 20_000;
    let app = App::sample().await;
    let (admin, operator) = (app.admin().await, app.actor(LAB_OPERATOR).await);
    let mut role = switch_role("r");
    role["description"] = json!("x".repeat(1_000));
    admin.create_role(LAB, role).await.data();
    let aliases = String::from_iter((0..20).map(|n| format!("d{n}: description ")));
    let query = format!(r#"{{ role(id: "r") {{ {aliases} devices {{ id }} }} }}"#);
    let cached = || app.service.cache_statistics();

    let first = thrice(&admin, &query).await;
    let before = cached();
    assert_eq!(thrice(&operator, &query).await, first);
    assert!(cached().answers_reused > before.answers_reused);
    assert!(cached().bytes < before.bytes + LONG);

    // Only the operator's answer changes, and the role itself is as it was.
    let hide =
        r#"mutation { updatePermissionSet(id: 6, input: {actions: ["roles:view"]}) { id } }"#;
    admin.ask(hide).await.data();
    let narrowed = thrice(&operator, &query).await;
    assert_eq!(narrowed["data"]["role"]["devices"], json!([]));
    assert_eq!(thrice(&admin, &query).await, first);

    let before = cached().bytes;
    for letter in ["a", "b", "c"] {
        let description = json!({"description": letter.repeat(1_000)});
        admin.update_role("r", description.clone()).await.data();
        let answer = thrice(&admin, &query).await;
        assert_eq!(answer["data"]["role"]["d0"], description["description"]);
    }
    assert!(cached().bytes < before + LONG, "earlier bytes must go");
}
