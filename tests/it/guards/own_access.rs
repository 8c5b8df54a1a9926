//! `viewer { access }` and My access: the names of what one reaches, and no more.

use serde_json::{Value, json};

use super::world::{World, values};
use crate::console::Browser;

const DEVICES: &str = "{ viewer { access {
    grants { roleName }
    resources(kind: DEVICE) { totalCount nodes { name } }
} } }";

async fn ask(world: &World, user: &str, query: &str) -> Value {
    let query = query.replace('\'', "\"");
    world.actor(user).await.ask(&query).await.value()
}

async fn names(world: &World, user: &str, arguments: &str) -> Vec<String> {
    let query =
        format!("{{ viewer {{ access {{ resources({arguments}) {{ nodes {{ name }} }} }} }} }}");
    values(&ask(world, user, &query).await)
}

#[tokio::test]
async fn a_person_who_may_view_nothing_learns_the_names_of_what_they_reach() {
    let world = World::new().await;
    let query = "{ viewer { access { resources(kind: DEVICE) { restricted nodes {
        resourceId name clientName
        grants { roleId roleName viaUserGroupName expiresAt actions reachesPartner allDevices allCredentials }
    } } } } }";
    let grant = json!({
        "roleId": "n-run", "roleName": "Runner", "viaUserGroupName": "Staff", "expiresAt": null,
        "actions": ["scripts:run"], "reachesPartner": false, "allDevices": false, "allCredentials": false,
    });
    let device =
        json!({"resourceId": "n1", "name": "host-n1", "clientName": "North", "grants": [grant]});
    assert_eq!(
        ask(&world, "nora", query).await["access"]["resources"],
        json!({"restricted": false, "nodes": [device]})
    );
    world
        .play(
            "nora device(id: 'n1') { id } -> [null]
             nora userGroup(id: 'n-staff') { name } -> [null]
             nora accessibleDevices(action: 'scripts:run') { totalCount } -> [0]",
        )
        .await;
    assert_eq!(names(&world, "nora", "kind: CLIENT").await, ["North"]);
    assert!(
        names(&world, "nora", "kind: CREDENTIAL_SET")
            .await
            .is_empty()
    );
    assert_eq!(
        names(&world, "tess", "kind: DEVICE").await,
        ["host-n1", "host-n2"]
    );
    assert_eq!(names(&world, "sam", "kind: DEVICE").await, ["host-s1"]);
    assert!(
        names(&world, "nora", "kind: DEVICE, roleId: 'owner'")
            .await
            .is_empty()
    );
}

#[tokio::test]
async fn neither_a_search_nor_a_role_tells_of_anything_else() {
    let world = World::new().await;
    world.import(json!({
        "devices": [{"id": "n4", "clientUniqueId": "north", "generalInfo": {"hostName": "till", "ipAddresses": "192.0.2.77"}}],
        "roles": [
            {"uniqueId": "shared", "tenantId": world.partner, "scope": "CLIENT", "name": "Shared",
                "clients": [{"uniqueId": "north"}, {"uniqueId": "south"}], "users": [{"id": "noah"}],
                "permissions": [{"id": 6}], "devices": [{"id": "n4"}, {"id": "s1"}], "deviceGroups": [{"id": "s-top"}]},
            {"uniqueId": "idle", "tenantId": "north", "name": "Idle", "users": [{"id": "noah"}], "allDevices": true},
        ],
    })).await;
    assert_eq!(names(&world, "noah", "kind: DEVICE").await, ["till"]);
    assert_eq!(names(&world, "noah", "kind: CLIENT").await, ["North"]);
    assert_eq!(
        names(&world, "noah", "kind: DEVICE, search: 'TIL'").await,
        ["till"]
    );
    for search in ["192.0.2", "host"] {
        let arguments = format!("kind: DEVICE, search: '{search}'");
        assert!(
            names(&world, "noah", &arguments).await.is_empty(),
            "{search}"
        );
    }
    let browser = Browser::of(&world.actor("noah").await).await;
    let page = browser.get("my-access").await.html;
    assert!(page.contains("till"), "{page}");
    for hidden in ["192.0.2", "host-", "South", "devices/view"] {
        assert!(!page.contains(hidden), "{hidden}");
    }
}

#[tokio::test]
async fn it_pages_both_ways_by_name() {
    let world = World::new().await;
    let page = async |arguments: String| {
        let query = format!(
            "{{ viewer {{ access {{ resources(kind: DEVICE, {arguments}) {{ totalCount nodes {{ name }} pageInfo {{ endCursor }} }} }} }} }}"
        );
        ask(&world, "root", &query).await["access"]["resources"].clone()
    };
    let first = page("first: 2".to_owned()).await;
    assert_eq!(first["totalCount"], 4);
    let cursor = &first["pageInfo"]["endCursor"];
    let later = page(format!("after: {cursor}")).await;
    assert_eq!(values(&later["nodes"]), ["host-n3", "host-s1"]);
    let earlier = page(format!("before: {cursor}")).await;
    assert_eq!(values(&earlier["nodes"]), ["host-n1"]);
}

#[tokio::test]
async fn it_answers_only_for_the_caller_even_among_callers_with_the_same_rights() {
    let world = World::new().await;
    world
        .play("root addToRole(id: 'auditor', input: {users: [{id: 'pat'}]}) { id } -> OK")
        .await;
    let query = "{ user(id: 'ada') { access { grants { roleName } } } }";
    let kind_only = "{ user(id: 'ada') { access { __typename } } }";
    // An answer is kept once it has been asked for a few times.
    for query in [query, kind_only] {
        for caller in [["ada"; 4], ["pat"; 4], ["ada"; 4], ["root"; 4]].concat() {
            let access = &ask(&world, caller, query).await["access"];
            assert_eq!(access.is_null(), caller != "ada", "{caller} {query}");
        }
    }
    world.app.set_time("2030-01-02T00:00:00Z");
    let past = "{ usersWithAccess(action: 'a:b', resource: {kind: DEVICE, id: 'n1'}, at: '2030-01-01T12:00:00Z', search: 'root') {
        nodes { loginName access { grants { roleName } } }
    } }";
    assert_eq!(
        ask(&world, "root", past).await["nodes"],
        json!([{"loginName": "root", "access": null}])
    );
}

#[tokio::test]
async fn it_ends_with_the_assignment() {
    let world = World::new().await;
    world
        .play("root addToRole(id: 'n-run', input: {users: [{id: 'noah', expiresAt: '2030-01-01T01:00:00Z'}]}) { id } -> OK")
        .await;
    for _ in 0..4 {
        let answer = values(&ask(&world, "noah", DEVICES).await);
        assert!(answer.contains(&"host-n1".to_owned()), "{answer:?}");
    }
    world.app.set_time("2030-01-01T01:00:00Z");
    assert_eq!(values(&ask(&world, "noah", DEVICES).await), ["0"]);
}
