//! The reasons that a page gives for its missing buttons.

use super::world::World;
use crate::console::Browser;

async fn reasons(world: &World, caller: &str, path: &str) -> String {
    let browser = Browser::of(&world.actor(caller).await).await;
    let page = browser.get(path).await.html;
    let (_, rest) = page.split_once(r#"class="missing""#).unwrap_or_default();
    rest.split("</details>").next().unwrap().to_owned()
}

#[tokio::test]
async fn each_obstacle_is_told_from_the_others() {
    let world = World::new().await;
    for (caller, path, reason) in [
        (
            "ada",
            "devices/view?id=n1",
            "to manage this device (devices:manage)",
        ),
        (
            "tess",
            "device-groups/view?id=n-top",
            "to manage all devices in this client",
        ),
        (
            "root",
            "device-groups/view?id=n-top",
            "still groups inside it",
        ),
        ("root", "permission-sets/view?id=6", "A role still uses it"),
        (
            "root",
            "people/view?id=root",
            "left without a full administrator",
        ),
        ("max", "people/view?id=root", "Only a full administrator"),
        (
            "max",
            "people/view?id=nora",
            "lack the right to run scripts (scripts:run)",
        ),
        (
            "max",
            "clients/view?id=north",
            "All that it owns would go with it",
        ),
        ("nina", "people/view?id=nora", "in another client too"),
    ] {
        let said = reasons(&world, caller, path).await;
        assert!(said.contains(reason), "{caller} {path}: {said}");
    }
    assert_eq!(reasons(&world, "root", "devices/view?id=n1").await, "");
}

#[tokio::test]
async fn a_right_that_ends_too_soon_is_named_and_a_hidden_role_is_not() {
    let world = World::new().await;
    world
        .play(
            "root addToRole(id: 'owner', input: {users: [{id: 'noah', expiresAt: '2030-01-02T00:00:00Z'}]}) { id } -> OK
             root createPermissionSet(tenantId: '$partner', input: {id: 50, name: 'People', actions: ['users:manage']}) { id } -> OK
             root createRole(tenantId: '$partner', input: {name: 'Desk', allClients: true, users: [{id: 'pat'}], permissions: [{id: 50}]}) { id } -> OK",
        )
        .await;
    let brief = reasons(&world, "noah", "people/view?id=nora").await;
    assert!(brief.contains("(scripts:run) ends before"), "{brief}");
    let blind = reasons(&world, "pat", "people/view?id=nora").await;
    assert!(
        blind.contains("all that their roles allow") && !blind.contains("scripts"),
        "{blind}"
    );
}
