//! Signing in, reading a role's lists and creating one take few statements, and give what many would.

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::switch_role;
use crate::support::sample::*;
use crate::support::{Actor, Answer, App, citus_workers};

const LISTS: [(&str, &str, &str); 8] = [
    (
        "users",
        "user",
        "tenantId loginName firstName lastName email phoneNumber active",
    ),
    ("userGroups", "userGroup", "tenantId name description"),
    ("clients", "client", "name activated"),
    ("excludedClients", "client", "name activated"),
    (
        "devices",
        "device",
        "clientUniqueId type generalInfo { hostName ipAddresses }",
    ),
    (
        "deviceGroups",
        "deviceGroup",
        "name description createdDate updatedDate",
    ),
    (
        "credentialSets",
        "credentialSet",
        "name description secure port snmpVersion autoEnableMode universal spSecure spPort timeoutMs",
    ),
    (
        "permissions",
        "permissionSet",
        "tenantId scope name description actions",
    ),
];

async fn uncached_sample() -> App {
    let app = App::uncached().await;
    app.import(&directory()).await.unwrap();
    app
}

async fn counted(app: &App, request: impl Future<Output = Answer>) -> (u64, Value) {
    let before = app.service.statements();
    let value = request.await.value();
    (app.service.statements() - before, value)
}

fn cost_of_signing_in(app: &App) -> u64 {
    app.database.sqlite_file().map_or(1, |_| 3)
}

fn full_role(id: &str) -> Value {
    json!({
        "uniqueId": id, "name": id, "scope": "MSP", "clients": [{"uniqueId": LAB}, {"uniqueId": CORP}],
        "users": [{"id": DISPATCHER}, {"id": NETWORK_LEAD, "expiresAt": "2031-01-01T00:00:00Z"}],
        "userGroups": [{"uniqueId": PARTNER_STAFF}], "devices": [{"id": LAB_SWITCH}, {"id": CORP_ROUTER}],
        "deviceGroups": [{"id": LAB_WINDOWS_SERVERS}], "permissions": [{"id": 11}],
        "credentialSets": [{"uniqueId": LAB_SSH}, {"uniqueId": CORP_SSH}],
    })
}

#[tokio::test]
async fn a_role_with_all_its_lists_takes_three_statements_and_shows_what_each_look_up_does() {
    let app = uncached_sample().await;
    let admin = app.admin().await;
    let all_but = json!({"uniqueId": "all-but", "name": "All but", "allClients": true, "excludedClients": [{"uniqueId": LAB}]});
    let lists = LISTS.map(|(list, _, fields)| format!("{list} {{ id version {fields} }}"));
    let mut entries = 0;
    for input in [full_role("full"), all_but] {
        let id = admin.create_role(PARTNER, input.clone()).await.id();
        let query = format!(r#"{{ role(id: "{id}") {{ {} }} }}"#, lists.join(" "));
        let (statements, role) = counted(&app, admin.ask(&query)).await;
        assert_eq!(statements - cost_of_signing_in(&app), 3);
        for (list, field, fields) in LISTS {
            let found = role[list].as_array().unwrap();
            assert_eq!(found.len(), input[list].as_array().map_or(0, Vec::len));
            for entry in found {
                let id = &entry["id"];
                let alone = format!("{{ {field}(id: {id}) {{ id version {fields} }} }}");
                assert_eq!(*entry, admin.ask(&alone).await.value());
                entries += 1;
            }
        }
    }
    assert_eq!(entries, 12);
}

#[tokio::test]
async fn each_role_gets_only_the_lists_that_were_asked_of_it_however_many_are_cached() {
    let app = App::sample().await;
    let roles = [(LAB_OPERATOR, LAB_SWITCH), (LAB_ADMIN, LAB_SERVER)].map(|(user, device)| {
        json!({"uniqueId": user, "tenantId": LAB, "name": user, "users": [{"id": user}],
            "devices": [{"id": device}], "permissions": [{"id": 6}]})
    });
    let file = json!({"partner": {"id": PARTNER}, "roles": roles});
    app.import(&file).await.unwrap();
    let admin = app.admin().await;
    for lists in [["users", "devices"], ["users devices permissions"; 2]] {
        let selection = |list: &str| list.replace(' ', " { id } ") + " { id }";
        let [a, b] = lists.map(selection);
        let query = format!(
            r#"{{ a: role(id: "{LAB_OPERATOR}") {{ {a} }} b: role(id: "{LAB_ADMIN}") {{ {b} }} }}"#
        );
        let data = admin.ask(&query).await.data();
        for ((alias, lists), role) in ["a", "b"].into_iter().zip(lists).zip(&roles) {
            let expected = lists.split(' ').map(|it| (it, role[it].clone()));
            assert_eq!(data[alias], Value::from_iter(expected));
        }
    }
}

#[tokio::test]
async fn without_a_cache_keys_that_sign_in_at_once_each_get_their_own_rights() {
    let app = uncached_sample().await;
    let admin = app.admin().await;
    // A role may have a user's id.
    let mut own = switch_role(LAB_OPERATOR);
    own["users"] =
        json!([{"id": LAB_OPERATOR}, {"id": LAB_ADMIN, "expiresAt": "2030-01-02T00:00:30Z"}]);
    let team =
        json!({"uniqueId": "team", "tenantId": LAB, "name": "Team", "users": [{"id": LAB_ADMIN}]});
    let through_group = json!({"uniqueId": "r", "tenantId": LAB, "name": "R", "permissions": [{"id": 6}],
        "userGroups": [{"uniqueId": "team"}], "devices": [{"id": LAB_SERVER}]});
    admin.create_role(LAB, own).await.data();
    let file = json!({"partner": {"id": PARTNER}, "userGroups": [team], "roles": [through_group]});
    app.import(&file).await.unwrap();
    let mut actors = Vec::new();
    for user in [LAB_OPERATOR, LAB_ADMIN, CORP_OPERATOR] {
        actors.push(app.actor(user).await);
    }
    let assert_devices = async |expected: [&[&str]; 3]| {
        let each = actors.iter().zip(expected).cycle().take(12);
        let ask = async |(actor, expected): (&Actor, &[&str])| {
            let page = actor.ask("{ devices { nodes { id } } }").await.value();
            let expected = expected.iter().map(|id| json!({"id": id}));
            assert_eq!(page["nodes"], Value::from_iter(expected));
        };
        for alone in each.clone().take(actors.len()) {
            ask(alone).await;
        }
        join_all(each.map(ask)).await;
    };

    assert_devices([&[LAB_SWITCH], &[LAB_SERVER, LAB_SWITCH], &[]]).await;
    app.set_time("2030-01-02T00:00:29Z");
    assert_devices([&[LAB_SWITCH], &[LAB_SERVER, LAB_SWITCH], &[]]).await;
    for ended in ["2030-01-02T00:00:30Z", "2030-01-03T00:00:00Z"] {
        app.set_time(ended);
        assert_devices([&[LAB_SWITCH], &[LAB_SERVER], &[]]).await;
    }
    let (statements, _) = counted(&app, actors[1].ask("{ __typename }")).await;
    assert_eq!(statements, cost_of_signing_in(&app));
}

#[tokio::test]
async fn without_a_cache_no_bad_key_signs_in() {
    let app = uncached_sample().await;
    let admin = app.admin().await;
    let issue = async |field: &str| {
        let mutation = format!("mutation {{ {field} {{ secret }} }}");
        let issued = admin.ask(&mutation).await.value();
        issued["secret"].as_str().unwrap().to_owned()
    };
    let status = async |secret: &str| {
        Actor::new(&app.url, secret)
            .ask("{ __typename }")
            .await
            .status
    };
    let for_user = |user| format!(r#"issueApiKey(userId: "{user}")"#);
    let lapsing = [
        issue("issueApiKey").await,
        issue(r#"issueApiKey(expiresAt: "2030-01-02T00:00:30Z")"#).await,
        issue(&for_user(LAB_OPERATOR)).await,
        issue(&for_user(CORP_OPERATOR)).await,
    ];
    for secret in &lapsing {
        assert_eq!(status(secret).await, 200);
    }

    let id_of = |secret: &str| secret.split('.').nth(1).unwrap().to_owned();
    let revoked = id_of(&lapsing[0]);
    let lapse = format!(
        r#"mutation {{ revokeApiKey(id: "{revoked}") {{ id }}
            updateUser(id: "{LAB_OPERATOR}", input: {{active: false}}) {{ id }}
            updateClient(id: "{CORP}", input: {{activated: false}}) {{ id }} }}"#
    );
    admin.ask(&lapse).await.data();
    app.set_time("2030-01-02T00:00:30Z");
    let never_good = [
        issue(&format!(r#"issueProvisioningKey(tenantId: "{LAB}")"#)).await,
        format!("{}0", admin.secret),
        lapsing[0].replace(&revoked, &id_of(&admin.secret)),
        admin.secret.replace(&id_of(&admin.secret), ""),
    ];
    for (place, secret) in lapsing.iter().chain(&never_good).enumerate() {
        assert_eq!(status(secret).await, 401, "{place}");
    }
    assert_eq!(status(&admin.secret).await, 200);
}

#[tokio::test]
async fn on_postgresql_only_a_new_roles_groups_add_inserts() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let bare =
        |id| json!({"uniqueId": id, "name": id, "scope": "MSP", "clients": [{"uniqueId": LAB}]});
    let mut costs = Vec::new();
    // By the second round the cache has all that is named.
    for round in ["first", "second"] {
        for input in [bare(round), full_role(&format!("{round}-full"))] {
            costs.push(counted(&app, admin.create_role(PARTNER, input)).await.0);
        }
    }
    let is_joined = app.database.sqlite_file().is_none() && citus_workers().is_empty();
    assert_eq!(
        costs[3] - costs[2],
        if is_joined { 2 } else { 6 },
        "{costs:?}"
    );
}

#[tokio::test]
async fn the_limit_on_entries_is_for_each_relation_even_if_they_share_a_statement() {
    // Its square is just over half the limit.
    const EACH: usize = 317;
    let app = uncached_sample().await;
    let each =
        |make: fn(String) -> Value| Value::from_iter((0..EACH).map(|n| make(format!("n{n}"))));
    let file = json!({
        "partner": {"id": PARTNER},
        "users": each(|id| json!({"id": id, "tenantId": LAB, "loginName": id})),
        "devices": each(|id| json!({"id": id, "clientUniqueId": LAB})),
        "roles": each(|id| json!({"uniqueId": id, "tenantId": LAB, "name": id})),
    });
    app.import(&file).await.unwrap();
    for list in ["users", "devices"] {
        let all_in_all = format!(
            "INSERT INTO role_{list} (partner_id, owner_id, target_id, since)
            SELECT partner_id, roles.id, {list}.id, 1 FROM roles JOIN {list} USING (partner_id)
            WHERE partner_id = '{PARTNER}' AND roles.id LIKE 'n%' AND {list}.id LIKE 'n%'"
        );
        app.database.execute(&all_in_all).await;
    }

    let query = format!(
        r#"{{ roles(tenantId: "{LAB}", first: 1000) {{ nodes {{ users {{ id }} devices {{ id }} }} }} }}"#
    );
    let page = app.admin().await.ask(&query).await.value();
    let roles = page["nodes"].as_array().unwrap();
    for list in ["users", "devices"] {
        let entries = roles.iter().map(|it| it[list].as_array().unwrap().len());
        assert_eq!(entries.sum::<usize>(), EACH * EACH);
    }
}
