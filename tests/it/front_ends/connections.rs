//! Every connection of the schema, in every order, against the specification's own algorithm.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use super::{PARTNER, app_with, ask, ids};
use crate::support::Actor;

/// The object with id 11 has the first name, and so on. `Node02` and `node2` tie.
const NAMES: [&str; 7] = [
    "x node10", "x zed", "x node2", "X Ärger", "x Node02", "x node1", "x Øre",
];
const BY_NAME: [usize; 7] = [14, 16, 13, 15, 11, 17, 12];

/// Each with a way to it, where `$` stands for the arguments and the selection. All give the objects
/// 11 to 17 when they are searched for `x`.
const CONNECTIONS: [(&str, &str); 34] = [
    ("Query.clients", "clients($"),
    ("Query.users", "users($"),
    ("Query.userGroups", "userGroups($"),
    ("Query.devices", "devices($"),
    ("Query.deviceGroups", "deviceGroups($"),
    ("Query.credentialSets", "credentialSets($"),
    ("Query.permissionSets", "permissionSets($"),
    ("Query.roles", "roles($"),
    (
        "Query.accessibleClients",
        "accessibleClients(action: 'a:b', $",
    ),
    (
        "Query.accessibleDevices",
        "accessibleDevices(userId: '11', action: 'a:b', $",
    ),
    (
        "Query.accessibleCredentialSets",
        "accessibleCredentialSets(action: 'a:b', $",
    ),
    (
        "Query.usersWithAccess",
        "usersWithAccess(action: 'a:b', resource: {kind: DEVICE, id: '11'}, $",
    ),
    (
        "Role.usersConnection",
        "role(id: '11') { usersConnection($ }",
    ),
    ("Role.effectiveUsers", "role(id: '11') { effectiveUsers($ }"),
    (
        "Role.userGroupsConnection",
        "role(id: '11') { userGroupsConnection($ }",
    ),
    (
        "Role.clientsConnection",
        "role(id: '11') { clientsConnection($ }",
    ),
    (
        "Role.excludedClientsConnection",
        "role(id: 'but') { excludedClientsConnection($ }",
    ),
    (
        "Role.devicesConnection",
        "role(id: '11') { devicesConnection($ }",
    ),
    (
        "Role.deviceGroupsConnection",
        "role(id: '11') { deviceGroupsConnection($ }",
    ),
    (
        "Role.credentialSetsConnection",
        "role(id: '11') { credentialSetsConnection($ }",
    ),
    (
        "Role.permissionsConnection",
        "role(id: '11') { permissionsConnection($ }",
    ),
    ("Client.roles", "client(id: '11') { roles($ }"),
    (
        "Client.excludedByRoles",
        "client(id: 'shunned') { excludedByRoles($ }",
    ),
    ("User.assignedRoles", "user(id: '11') { assignedRoles($ }"),
    ("User.groups", "user(id: '11') { groups($ }"),
    (
        "UserGroup.usersConnection",
        "userGroup(id: '11') { usersConnection($ }",
    ),
    ("UserGroup.roles", "userGroup(id: '11') { roles($ }"),
    ("Device.roles", "device(id: '11') { roles($ }"),
    ("Device.groups", "device(id: '11') { groups($ }"),
    (
        "DeviceGroup.devicesConnection",
        "deviceGroup(id: '11') { devicesConnection($ }",
    ),
    (
        "DeviceGroup.children",
        "deviceGroup(id: 'top') { children($ }",
    ),
    ("DeviceGroup.roles", "deviceGroup(id: '11') { roles($ }"),
    ("CredentialSet.roles", "credentialSet(id: '11') { roles($ }"),
    ("PermissionSet.roles", "permissionSet(id: 11) { roles($ }"),
];

/// Their ids are generated, so they are tried by themselves.
const WITH_GENERATED_IDS: [&str; 2] = ["Query.apiKeys", "Query.auditEvents"];
/// `guards/report.rs` and `guards/own_access.rs` page these.
const OF_ROWS: [&str; 3] = [
    "OwnAccess.resources",
    "Query.accessReport",
    "Query.accessReview",
];

const SELECTION: &str = "{ totalCount nodes { id } edges { cursor node { id } }
    pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }";

/// Seven of each kind, each naming all that it can.
fn sections(roles_exclude: bool) -> Value {
    let each = |more: Value| -> Vec<Value> {
        let record = |(id, name)| {
            let mut record = json!({"id": id, "name": name});
            record
                .as_object_mut()
                .unwrap()
                .extend(more.as_object().unwrap().clone());
            record
        };
        (11..).zip(NAMES).map(record).collect()
    };
    let and = |mut records: Vec<Value>, one: Value| {
        records.push(one);
        records
    };
    let all = Vec::from_iter((11..18).map(|id| json!({"id": id})));
    let named_in = |field: &str, value: fn(Value) -> Value, mut records: Vec<Value>| {
        records
            .iter_mut()
            .for_each(|it| it[field] = value(it["name"].take()));
        records
    };
    let role = match roles_exclude {
        true => {
            json!({"tenantId": PARTNER, "allClients": true, "excludedClients": [{"id": "shunned"}]})
        }
        false => json!({
            "tenantId": PARTNER, "users": all, "userGroups": all, "clients": all, "devices": all,
            "deviceGroups": all, "credentialSets": all, "permissions": all,
        }),
    };
    json!({
        "clients": and(each(json!({})), json!({"id": "shunned", "name": "Shunned"})),
        "users": named_in("loginName", |it| it, each(json!({"tenantId": PARTNER}))),
        "userGroups": each(json!({"tenantId": PARTNER, "users": all})),
        "devices": named_in("generalInfo", |it| json!({"hostName": it}), each(json!({"clientUniqueId": "11"}))),
        "deviceGroups": and(
            each(json!({"clientUniqueId": "11", "devices": all, "parent": {"id": "top"}})),
            json!({"id": "top", "clientUniqueId": "11", "name": "Top"}),
        ),
        "credentialSets": each(json!({"clientUniqueId": "11"})),
        "permissionSets": each(json!({"tenantId": PARTNER, "actions": ["a:b"]})),
        "roles": and(
            each(role),
            json!({"id": "but", "tenantId": PARTNER, "name": "But", "allClients": true, "excludedClients": all}),
        ),
    })
}

async fn page(actor: &Actor, way: &str, arguments: &str) -> Value {
    let field = way.replace('$', &format!("{arguments}) {SELECTION}"));
    let found = ask(actor, &format!("{{ {field} }}")).await;
    match way.ends_with('}') {
        true => found.as_object().unwrap().values().next().unwrap().clone(),
        false => found,
    }
}

/// Asks for random pages of a list whose items are `expected`.
async fn hold_to_the_specification(
    actor: &Actor,
    (way, fixed): (&str, &str),
    expected: &[String],
    rng: &mut Rng,
    rounds: usize,
) {
    let whole = page(actor, way, fixed).await;
    assert_eq!(ids(&whole["nodes"]), expected, "{way} {fixed}");
    let all = whole["edges"].as_array().unwrap();
    for _ in 0..rounds {
        let mut maybe = |end: usize| rng.bool().then(|| rng.usize(..end));
        let (after, before) = (maybe(all.len()), maybe(all.len()));
        let (mut first, mut last) = (maybe(5), maybe(5));
        let mut arguments = fixed.to_owned();
        let cursor = |at: Option<usize>| at.map(|at| all[at]["cursor"].clone());
        let sent =
            json!({"first": first, "last": last, "after": cursor(after), "before": cursor(before)});
        for (name, value) in sent.as_object().unwrap() {
            arguments += &format!(" {name}: {value}");
        }
        match (first, last, after, before) {
            (None, None, None, Some(_)) => last = Some(100),
            (None, None, ..) => first = Some(100),
            _ => {}
        }

        let (start, end) = (after.map_or(0, |it| it + 1), before.unwrap_or(all.len()));
        let between = &all[start.min(end)..end];
        let edges = &between[..first.map_or(between.len(), |it| it.min(between.len()))];
        let edges = &edges[last.map_or(0, |it| edges.len().saturating_sub(it))..];
        let expected = json!({
            "totalCount": all.len(),
            "nodes": Vec::from_iter(edges.iter().map(|it| &it["node"])),
            "edges": edges,
            "pageInfo": {
                "hasNextPage": first.map_or(before.is_some(), |it| between.len() > it),
                "hasPreviousPage": last.map_or(after.is_some(), |it| between.len() > it),
                "startCursor": edges.first().map(|it| &it["cursor"]),
                "endCursor": edges.last().map(|it| &it["cursor"]),
            },
        });
        assert_eq!(
            page(actor, way, &arguments).await,
            expected,
            "{way} {arguments}"
        );
    }
}

#[tokio::test]
async fn every_connection_pages_both_ways_in_every_order() {
    let (_app, root) = app_with(sections(false)).await;
    let (_other, excluding) = app_with(sections(true)).await;
    let mut rng = Rng::with_seed(12);
    for (name, way) in CONNECTIONS {
        let actor = if name == "Client.excludedByRoles" {
            &excluding
        } else {
            &root
        };
        for (order, ascending) in [("ID", [11, 12, 13, 14, 15, 16, 17]), ("NAME", BY_NAME)] {
            let mut expected = ascending.map(|it| it.to_string());
            for direction in ["ASC", "DESC"] {
                let fixed =
                    format!("search: 'x ', orderBy: {{field: {order}, direction: {direction}}}");
                hold_to_the_specification(actor, (way, &fixed), &expected, &mut rng, 4).await;
                expected.reverse();
            }
        }
    }
}

#[tokio::test]
async fn so_do_keys_and_the_audit_log() {
    let (_app, root) = app_with(json!({})).await;
    let mut keys = Vec::new();
    for name in ["x10", "X9", "x ä", "x b", "x1"] {
        let issued = ask(
            &root,
            &format!("mutation {{ issueApiKey(name: '{name}') {{ key {{ id }} }} }}"),
        )
        .await;
        keys.push(issued["key"]["id"].as_str().unwrap().to_owned());
    }
    let mut rng = Rng::with_seed(12);
    let by_name = ("apiKeys($", "search: 'x', orderBy: {field: NAME}");
    let expected = [2, 3, 4, 1, 0].map(|it| keys[it].clone());
    hold_to_the_specification(&root, by_name, &expected, &mut rng, 20).await;

    let log = ask(
        &root,
        "{ auditEvents(filter: {objectKind: API_KEY}) { nodes { id objectId } } }",
    )
    .await;
    assert_eq!(log["nodes"][0]["objectId"], keys[4]);
    let newest_first = ("auditEvents($", "filter: {objectKind: API_KEY}");
    hold_to_the_specification(&root, newest_first, &ids(&log["nodes"]), &mut rng, 60).await;

    let edges = ask(
        &root,
        "{ auditEvents(last: 1) { edges { node { after } } } }",
    )
    .await;
    assert_eq!(edges["edges"][0]["node"]["after"]["name"], "Provider");
}

#[test]
fn no_connection_of_the_schema_is_left_out() {
    let schema =
        apollo_compiler::Schema::parse(include_str!("../../../schema.graphql"), "").unwrap();
    let mut in_schema = BTreeSet::new();
    for object in schema.types.keys().filter_map(|it| schema.get_object(it)) {
        let fields = object.fields.values();
        let paged = fields.filter(|it| it.ty.inner_named_type().ends_with("Connection"));
        in_schema.extend(paged.map(|field| format!("{}.{}", object.name, field.name)));
    }
    let tried = CONNECTIONS
        .iter()
        .map(|(name, _)| name)
        .chain(&WITH_GENERATED_IDS)
        .chain(&OF_ROWS);
    assert_eq!(
        BTreeSet::from_iter(tried.map(|it| it.to_string())),
        in_schema
    );
}

#[tokio::test]
async fn nothing_lies_behind_a_cursor_once_those_items_are_gone() {
    let (_app, root) = app_with(sections(false)).await;
    let ways = ["devices($", "role(id: '11') { devicesConnection($ }"];
    let edges = page(&root, ways[0], "first: 7").await["edges"].clone();
    ask(&root, "mutation { deleteDevice(id: '11') }").await;
    ask(&root, "mutation { deleteDevice(id: '17') }").await;
    for way in ways {
        let later = page(
            &root,
            way,
            &format!("first: 1, after: {}", edges[0]["cursor"]),
        )
        .await;
        assert_eq!(
            (ids(&later["nodes"]), &later["pageInfo"]["hasPreviousPage"]),
            (vec!["12".into()], &json!(false))
        );
        let earlier = page(
            &root,
            way,
            &format!("last: 1, before: {}", edges[6]["cursor"]),
        )
        .await;
        assert_eq!(
            (ids(&earlier["nodes"]), &earlier["pageInfo"]["hasNextPage"]),
            (vec!["16".into()], &json!(false))
        );
    }
}

#[tokio::test]
async fn a_holders_edge_has_the_expiry() {
    let (_app, root) = app_with(sections(false)).await;
    let until = "2031-01-01T00:00:00Z";
    let holders = "(first: 2) { edges { expiresAt } }";
    let role = ask(&root, &format!("mutation {{
        addToRole(id: '11', input: {{users: [{{id: '12', expiresAt: '{until}'}}], userGroups: [{{uniqueId: '11', expiresAt: '{until}'}}]}}) {{
            usersConnection{holders} userGroupsConnection{holders}
        }}
    }}")).await;
    assert_eq!(
        role["usersConnection"]["edges"],
        json!([{"expiresAt": null}, {"expiresAt": until}])
    );
    assert_eq!(
        role["userGroupsConnection"]["edges"],
        json!([{"expiresAt": until}, {"expiresAt": null}])
    );
}

#[tokio::test]
async fn a_bad_cursor_or_size_names_its_argument() {
    let (_app, root) = app_with(sections(false)).await;
    let by_id = page(&root, "devices($", "first: 1").await["pageInfo"]["endCursor"].clone();
    let by_name =
        page(&root, "devices($", "orderBy: {field: NAME}").await["pageInfo"]["endCursor"].clone();
    let long = "A".repeat(100_000);
    for (field, violation, words) in [
        (
            "devices(before: 'nonsense')".to_owned(),
            "before INVALID",
            "not a cursor",
        ),
        (
            format!("devices(before: '{long}')"),
            "before INVALID",
            "not a cursor",
        ),
        (
            format!("devices(after: {by_name})"),
            "after INVALID",
            "another order",
        ),
        (
            format!("devices(before: {by_id}, orderBy: {{field: NAME}})"),
            "before INVALID",
            "another order",
        ),
        (
            format!("users(after: {by_name}, orderBy: {{field: NAME}})"),
            "after INVALID",
            "not a cursor",
        ),
        (
            format!("auditEvents(before: {by_id})"),
            "before INVALID",
            "not a cursor",
        ),
        ("devices(last: -1)".to_owned(), "last INVALID", "negative"),
        (
            "auditEvents(last: 1001)".to_owned(),
            "last TOO_LARGE",
            "at most 1000",
        ),
    ] {
        let answer = root
            .ask(&format!("{{ {field} {{ totalCount }} }}").replace('\'', "\""))
            .await;
        assert_eq!(answer.violations(), [violation], "{field}");
        assert!(answer.message().contains(words), "{}", answer.message());
    }
}
