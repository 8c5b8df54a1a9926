//! Who made a change, by name, and which of the partner's roles belong in a client's history.

use super::world::{World, play};
use crate::console::Browser;

async fn history(world: &World, user: &str, query: &str) -> String {
    let browser = Browser::of(&world.actor(user).await).await;
    let page = browser.get(&format!("history?{query}")).await;
    assert_eq!(page.status, 200, "{}", page.html);
    page.html
}

#[tokio::test]
async fn a_deleted_author_keeps_their_name_and_is_not_taken_for_a_later_user() {
    let world = play("
        nina updateDevice(id: 'n1', input: {type: 'ROUTER'}) -> OK
        root updateUser(id: 'nina', input: {firstName: 'Nina', lastName: 'Old'}) -> OK
        ada auditEvents(filter: {actorName: 'nina old'}) { nodes { objectId actorName actor { id } } } -> [n1 Nina Old nina]
        root deleteUser(id: 'nina') -> OK
        root createUser(tenantId: 'north', input: {id: 'nina', loginName: 'newcomer'}) -> OK
        root addToRole(id: 'owner', input: {users: [{id: 'nina'}]}) -> OK").await;
    let newcomer = world.app.actor_of("msp", "nina").await;
    let call = "updateDevice(id: 'n2', input: {type: 'ROUTER'})";
    assert_eq!(world.call_as(&newcomer, call).await.code(), "OK");
    world.play("
        ada auditEvents(filter: {actorId: 'nina'}) { nodes { objectId actorName actor { id } } } -> [n2 newcomer nina n1 Nina Old null]
        ada auditEvents(filter: {actorName: 'Nina Old'}) { nodes { objectId } totalCount } -> [n1 1]
        ada auditEvents(filter: {actorName: 'Nina Old (nina)'}) { nodes { objectId } } -> [n1]
        ada auditEvents(filter: {actorName: 'nina'}) { nodes { objectId } } -> [n1]
        ada auditEvents(filter: {actorName: 'newcomer'}) { nodes { objectId } } -> [n2]
        ada auditEvents(filter: {actorName: 'Nin'}) { totalCount restricted } -> [0 false]
        ada auditEvents(filter: {objectId: 'n3'}) { nodes { actorName } } -> [null]").await;
}

#[tokio::test]
async fn a_hidden_author_has_no_name_and_no_filter_finds_them() {
    play("
        max updateDevice(id: 'n1', input: {type: 'ROUTER'}) -> OK
        nina auditEvents(filter: {objectId: 'n1'}, first: 1) { nodes { actorName } } -> [null]
        nina auditEvents(filter: {tenantId: 'north', actorName: 'max'}) { totalCount restricted } -> [0 true]
        root deleteUser(id: 'max') -> OK
        nina auditEvents(filter: {objectId: 'n1'}, first: 1) { nodes { actorName } } -> [null]
        nina auditEvents(filter: {actorName: 'max'}) -> [0]
        ada auditEvents(filter: {actorName: 'max'}) { nodes { actorName } } -> [max]").await;
}

#[tokio::test]
async fn an_author_who_moved_away_keeps_the_name_that_the_reader_last_saw() {
    play("
        root addToRole(id: 'owner', input: {users: [{id: 'noah'}]}) -> OK
        noah updateDevice(id: 'n1', input: {type: 'ROUTER'}) -> OK
        root moveUser(id: 'noah', tenantId: 'south') -> OK
        root updateUser(id: 'noah', input: {loginName: 'southerner'}) -> OK
        nina auditEvents(filter: {actorName: 'noah'}) { nodes { actorName actor { id } } } -> [noah null]
        nina auditEvents(filter: {actorName: 'southerner'}) -> [0]
        sam auditEvents(filter: {actorName: 'southerner'}) -> [0]
        ada auditEvents(filter: {actorName: 'southerner'}) { nodes { actorName actor { id } } } -> [southerner noah]").await;
}

#[tokio::test]
async fn a_roles_history_says_that_entries_may_be_hidden() {
    let world = play("
        root updatePermissionSet(id: 7, input: {actions: ['audit:view', 'roles:view']}) -> OK
        root createRole(tenantId: 'north', input: {name: 'Log', users: [{id: 'noah'}], permissions: [{id: 7}]}) -> OK").await;
    for (user, lacks) in [("noah", true), ("nina", false)] {
        let browser = Browser::of(&world.actor(user).await).await;
        let page = browser.get("roles/view?id=n-run").await.html;
        let (_, card) = page.split_once("<h2>History</h2>").unwrap();
        assert_eq!(
            card.contains("view all devices in this client"),
            lacks,
            "{card}"
        );
    }
}

#[tokio::test]
async fn a_clients_history_has_the_partners_roles_while_they_reach_it() {
    let world = play("
        root createRole(tenantId: 'msp', input: {uniqueId: 'r', name: 'R', description: 'not-yet', clients: [{uniqueId: 'south'}]}) -> OK
        root updateRole(id: 'r', input: {description: 'elsewhere'}) -> OK
        root addToRole(id: 'r', input: {clients: [{uniqueId: 'north'}]}) -> OK
        root updateRole(id: 'r', input: {name: 'While-named'}) -> OK
        root removeFromRole(id: 'r', input: {clients: [{uniqueId: 'north'}]}) -> OK
        root updateRole(id: 'r', input: {name: 'Once-dropped'}) -> OK
        root updateRole(id: 'manager', input: {name: 'While-over-all'}) -> OK
        root addToRole(id: 'manager', input: {excludedClients: [{uniqueId: 'north'}]}) -> OK
        root updateRole(id: 'manager', input: {name: 'Once-excluded'}) -> OK").await;
    let north = history(&world, "ada", "tenant=north&by=root").await;
    assert_eq!(north.matches("changed the role").count(), 5, "{north}");
    for (name, is_shown) in [
        ("not-yet", false),
        ("While-named", true),
        ("Once-dropped", false),
        ("While-over-all", true),
        ("Once-excluded", false),
    ] {
        assert_eq!(north.contains(name), is_shown, "{name}");
    }
    let own = history(&world, "nina", "kind=role").await;
    assert!(!own.contains("While-") && own.contains("read the history at the provider"));
    let imported = history(&world, "ada", "kind=role&by=An+import").await;
    assert!(imported.contains("An import created") && !imported.contains("While-"));
}
