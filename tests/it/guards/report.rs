//! Who has it: the report's rows and the review's findings, and their pages.

use serde_json::{Value, json};

use super::world::{World, directory, play};

const WHO: &str = "{ restricted nodes { user { id } role { id } } }";

#[tokio::test]
async fn a_report_is_about_a_tenant_a_user_or_a_resource() {
    play(&format!("
        root addToRole(id: 'n-run', input: {{users: [{{id: 'nora', expiresAt: '2030-02-01T00:00:00Z'}}]}}) -> OK
        ada accessReport(userId: 'nora') {{ nodes {{ viaUserGroup {{ name }} actions expiresAt
            reach {{ partner allClients clients {{ id }} allDevices devices {{ id }} }} }} }}
            -> [null scripts:run 2030-02-01T00:00:00Z false false north false n1 Staff scripts:run null false false north false n1]
        ada accessReport(tenantId: 'south') {WHO} -> [false ada auditor max manager root admin sam owner]
        ada accessReport(tenantId: '$partner') {WHO} -> [false ada auditor max manager root admin tess tech]
        ada accessReport(resource: {{kind: DEVICE, id: 'n2'}}) {WHO}
            -> [false ada auditor max manager nina owner root admin tess tech]
        ada accessReport(resource: {{kind: DEVICE, id: 'typo'}}) -> NOT_FOUND
        ada accessReport(tenantId: 'south', resource: {{kind: DEVICE, id: 'n2'}}) {{ totalCount }} -> [0]
        # All devices stay one row, and a CLIENT role reaches only its holder's client.
        ada accessReport(userId: 'sam') {{ nodes {{ reach {{ allClients clients {{ id }} allDevices devices {{ id }} }} }} }}
            -> [false south true]
        ada accessReport(userId: 'root', tenantId: 'north') {{ nodes {{ reach {{ partner allClients clients {{ id }} }} }} }}
            -> [false false north]
        root updateUser(id: 'nora', input: {{active: false}}) -> OK
        ada accessReport(userId: 'nora') {{ totalCount }} -> [0]
    ")).await;
}

#[tokio::test]
async fn hidden_users_roles_and_resources_are_absent_from_it() {
    play(&format!("
        nina accessReport {WHO} -> [true nina owner nora n-run]
        nina accessReport(resource: {{kind: DEVICE, id: 's1'}}) -> NOT_FOUND
        max accessReport {WHO} -> [true max manager]
        max accessReport(userId: 'nora') -> FORBIDDEN
        nora accessReport {{ restricted nodes {{ viaUserGroupId viaUserGroup {{ id }} actions reach {{ devices {{ id }} }} }} }}
            -> [true n-staff null]
        root addToRole(id: 'owner', input: {{users: [{{id: 'noah'}}]}}) -> OK
        root removeFromRole(id: 'owner', input: {{users: [{{id: 'nina'}}]}}) -> OK
        root createRole(tenantId: 'north', input: {{uniqueId: 'own', name: 'Own', permissions: [{{id: 2}}], users: [{{id: 'nina'}}]}}) -> OK
        nina accessReport {WHO} -> [true nina own nora n-run]
        nina accessReview {{ restricted nodes {{ kind }} }} -> [true]
    ")).await;
}

#[tokio::test]
async fn a_review_finds_what_needs_attention() {
    let all = "{ nodes { kind user { id } userGroup { id } role { id } apiKey { name } } }";
    play(&format!("
        root addToRole(id: 'tech', input: {{userGroups: [{{uniqueId: 'desk', expiresAt: '2030-01-31T00:00:00Z'}}],
            users: [{{id: 'max', expiresAt: '2030-01-31T00:00:01Z'}}]}}) -> OK
        root addToRole(id: 'admin', input: {{users: [{{id: 'tess', expiresAt: '2030-01-02T00:00:00Z'}}]}}) -> OK
        root issueApiKey(userId: 'nora', name: 'Laptop') -> OK
        root updateUser(id: 'nora', input: {{active: false}}) -> OK
        ada accessReview {all} -> [{}]
        ada accessReview(kind: ASSIGNMENT_ENDS_SOON, endingWithinDays: 31) {{ totalCount }} -> [3]
        ada accessReview(endingWithinDays: -1) -> BAD_USER_INPUT endingWithinDays INVALID
        nina accessReview(tenantId: 'north') {{ nodes {{ kind }} }}
            -> [INACTIVE_USER_WITH_ROLE INACTIVE_USER_WITH_KEY ROLE_WITHOUT_HOLDERS]
    ", [
        "FULL_ADMINISTRATOR root null admin null",
        "ASSIGNMENT_ENDS_SOON null desk tech null",
        "ASSIGNMENT_ENDS_SOON tess null admin null",
        "INACTIVE_USER_WITH_ROLE nora n-staff n-run null",
        "INACTIVE_USER_WITH_KEY nora null null Laptop",
        "ROLE_WITHOUT_HOLDERS null null n-run null",
        "ROLE_WITHOUT_HOLDERS null null s-run null",
    ].join(" "))).await;
}

#[tokio::test]
async fn pages_in_either_direction_add_up_to_the_whole_today_and_in_the_past() {
    let mut crowded = directory("msp");
    let users = Vec::from_iter((0..300).map(|n| json!({"id": format!("u{n}"), "tenantId": "north", "loginName": format!("U {}", 300 - n)})));
    let ending = Vec::from_iter(
        users
            .iter()
            .map(|it| json!({"id": it["id"], "expiresAt": "2030-01-05T00:00:00Z"})),
    );
    crowded["userGroups"][1]["users"] = users.iter().map(|it| json!({"id": it["id"]})).collect();
    crowded["roles"][5]["users"] = ending.into();
    crowded["users"].as_array_mut().unwrap().extend(users);
    let world = World::of(&crowded).await;
    let at = "at: '2030-01-01T00:00:00Z',";
    let with_access = "usersWithAccess(action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'},";
    for (list, count) in [
        ("accessReport(".to_owned(), 606),
        (format!("accessReport({at}"), 606),
        ("accessReview(".to_owned(), 302),
        (format!("{with_access} {at}"), 302),
        (
            format!("{with_access} {at} orderBy: {{field: NAME, direction: DESC}},"),
            302,
        ),
    ] {
        let page = async |arguments: String, more: &str| {
            let call = format!("{list} {arguments}) {{ edges {{ cursor }} {more} }}");
            world.call("ada", &call).await.value()
        };
        let whole = page("first: 1000".to_owned(), "totalCount").await;
        assert_eq!(whole["totalCount"], count, "{list}");
        let whole = whole["edges"].as_array().unwrap();
        let cursor = |place: usize| whole[place]["cursor"].as_str().unwrap();
        let ends = "pageInfo { hasPreviousPage hasNextPage }";
        for (arguments, more, places, around) in [
            ("first: 3".to_owned(), ends, 0..3, Some([false, true])),
            (
                format!("first: 200, after: '{}'", cursor(10)),
                "",
                11..211,
                None,
            ),
            (
                format!("first: 200, after: '{}'", cursor(11)),
                "",
                12..212,
                None,
            ),
            (
                format!("first: 9, after: '{}'", cursor(count - 4)),
                ends,
                count - 3..count,
                Some([true, false]),
            ),
            (
                "last: 3".to_owned(),
                ends,
                count - 3..count,
                Some([true, false]),
            ),
            (
                format!("last: 9, before: '{}'", cursor(4)),
                ends,
                0..4,
                Some([false, true]),
            ),
        ] {
            let found = page(arguments.clone(), more).await;
            assert_eq!(found["edges"], json!(whole[places]), "{list} {arguments}");
            let around = around.map(|[a, b]| json!({"hasPreviousPage": a, "hasNextPage": b}));
            assert_eq!(
                found["pageInfo"],
                around.unwrap_or(Value::Null),
                "{list} {arguments}"
            );
        }
    }
}

#[tokio::test]
async fn a_review_of_the_partner_is_restricted_without_a_view_of_its_clients() {
    play("
        root createPermissionSet(tenantId: '$partner', input: {id: 40, name: 'View', actions: ['roles:view', 'users:view']}) -> OK
        root createRole(tenantId: '$partner', input: {name: 'V', permissions: [{id: 40}], users: [{id: 'pat'}]}) -> OK
        pat accessReview(tenantId: '$partner') { restricted totalCount } -> [true 0]
        ada accessReview(tenantId: '$partner') { restricted totalCount } -> [false 1]").await;
}
