//! A suspension outlasts whatever a directory or a file says.

use serde_json::json;

use super::world::{World, play};
use crate::console::Browser;
use crate::scim::Provider;

const RUNS: &str =
    "checkAccess(userId: 'nora', action: 'scripts:run', resource: {kind: DEVICE, id: 'n1'}";

async fn assert_suspended(world: &World) {
    let script = format!(
        "root user(id: 'nora') {{ active suspended suspensionReason }} -> [false true Left]
        root {RUNS}) {{ allowed denial {{ reason }} }} -> [false USER_SUSPENDED]
        nora viewer -> UNAUTHENTICATED"
    );
    world.play(&script).await;
}

#[tokio::test]
async fn no_door_but_resume_lifts_a_suspension() {
    let world = play("nora viewer { suspended } -> [false]").await;
    let directory = Provider::issued_by(&world.actor("root").await, "north").await;
    let browser = Browser::of(&world.actor("nora").await).await;
    world
        .play(
            "nina suspendUser(id: 'nora', reason: 'Left') { active suspended version } -> [false true 2]
            nina suspendUser(id: 'nora') { version } -> [2]
            nina updateUser(id: 'nora', input: {active: true}) { active version } -> [false 2]",
        )
        .await;
    assert_suspended(&world).await;

    assert_eq!(directory.get("/Users/nora").await["active"], true);
    for active in [false, true] {
        let operations = json!([{"op": "replace", "path": "active", "value": active}]);
        let shown = directory.patch("/Users/nora", operations).await;
        assert_eq!(shown["active"], active);
        let found = directory.get("/Users?filter=active+eq+false").await;
        assert_eq!(found["totalResults"], usize::from(!active));
        assert_suspended(&world).await;
    }
    let whole = json!({"userName": "nora", "active": true});
    directory.expect(200, "PUT /Users/nora", whole).await;
    assert_suspended(&world).await;

    for said in [json!({}), json!({"active": true, "suspended": false})] {
        let mut nora = said;
        (nora["id"], nora["tenantId"]) = (json!("nora"), json!("north"));
        nora["loginName"] = json!("nora");
        world.import(json!({"users": [nora]})).await;
        assert_suspended(&world).await;
    }
    let sheet = world.app.database.folder().join("users.csv");
    std::fs::write(sheet, "loginName,active\nnora,true\n").unwrap();
    let arguments = "import users.csv --partner msp --kind users --tenant north";
    let run = world
        .app
        .database
        .run(&Vec::from_iter(arguments.split(' ')));
    assert!(run.stderr.contains(r#""nora" is suspended"#), "{run:?}");
    assert_suspended(&world).await;

    let script = format!(
        "nina resumeUser(id: 'nora') {{ active suspended suspensionReason }} -> [true false null]
        nora {RUNS}) {{ allowed }} -> [true]"
    );
    world.play(&script).await;
    assert_eq!(browser.get("check").await.status, 401);
}

#[tokio::test]
async fn what_the_directory_said_meanwhile_counts_after_a_suspension() {
    let world = play("root suspendUser(id: 'nora') -> OK").await;
    let nora = json!({"id": "nora", "tenantId": "north", "loginName": "nora", "active": false});
    world.import(json!({"users": [nora]})).await;
    let silent = json!({"id": "nora", "tenantId": "north", "loginName": "nora"});
    world.import(json!({"users": [silent]})).await;
    world
        .play(
            "root resumeUser(id: 'nora') { active suspended } -> [false false]
            root suspendUser(id: 'noah') -> OK",
        )
        .await;

    let sheet = world.app.database.folder().join("users.csv");
    std::fs::write(sheet, "loginName\nnina\n").unwrap();
    let arguments = "import users.csv --partner msp --kind users --tenant north --prune --force";
    let run = world
        .app
        .database
        .run(&Vec::from_iter(arguments.split(' ')));
    assert!(run.ok().contains("Pruned: 1 deactivated"));
    let resumed = "root resumeUser(id: 'noah') { active suspended } -> [false false]";
    world.play(resumed).await;
}

#[tokio::test]
async fn suspending_and_resuming_are_guarded_like_switching_off_and_on() {
    play(
        "max suspendUser(id: 'root') -> FORBIDDEN
        root suspendUser(id: 'root') -> CONFLICT
        max suspendUser(id: 'nora', expectedVersion: 7) -> CONFLICT
        max suspendUser(id: 'nora') -> OK
        max suspendUser(id: 'nora', reason: 'Left') { suspensionReason } -> [Left]
        max resumeUser(id: 'nora') -> FORBIDDEN
        max updateUser(id: 'nora', input: {active: false}) -> OK
        # Neither of these switches her on, but each would leave only the other to do.
        max updateUser(id: 'nora', input: {active: true}) -> FORBIDDEN
        max resumeUser(id: 'nora') -> FORBIDDEN
        max suspendUser(id: 'noah') -> OK
        max resumeUser(id: 'noah') { active } -> [true]
        max resumeUser(id: 'noah') { version } -> [3]",
    )
    .await
    .play(&format!(
        "root suspendUser(id: 'noah', reason: '{}') -> LIMIT_EXCEEDED reason TOO_LARGE",
        "x".repeat(20_000)
    ))
    .await;
}

#[tokio::test]
async fn the_past_the_log_and_an_export_know_of_a_suspension() {
    let world = World::new().await;
    world.app.set_time("2030-01-02T00:00:00Z");
    let suspend = "root suspendUser(id: 'nora', reason: 'Left') -> OK";
    world.play(suspend).await;
    let export = world.export().await;
    world.app.set_time("2030-01-03T00:00:00Z");
    let script = format!(
        "root resumeUser(id: 'nora') -> OK
        ada {RUNS}, at: '2030-01-01T12:00:00Z') {{ allowed }} -> [true]
        ada {RUNS}, at: '2030-01-02T12:00:00Z') {{ denial {{ reason }} }} -> [USER_SUSPENDED]
        ada accessReview(kind: INACTIVE_USER_WITH_ROLE, at: '2030-01-02T12:00:00Z')
            {{ nodes {{ user {{ id suspended suspensionReason }} }} }} -> [nora true Left]
        ada auditEvents(filter: {{objectId: 'nora'}}, first: 1) {{ nodes {{ changes {{ field }} }} }}
            -> [active suspended suspensionReason activeWhenResumed]"
    );
    world.play(&script).await;

    let copy = World::of(&export).await;
    assert_eq!(copy.export().await, export);
    assert_suspended(&copy).await;
    let resumed = "root resumeUser(id: 'nora') { active } -> [true]";
    copy.play(resumed).await;
}

#[tokio::test]
async fn the_console_suspends_and_says_when_resuming_is_not_enough() {
    let world = World::new().await;
    let browser = Browser::of(&world.actor("nina").await).await;
    let switch = async |fields: &[(&str, &str)]| {
        let page = browser.post("people/switch?id=nora", fields).await;
        browser.follow(&page).await.html
    };
    assert!(
        switch(&[("to", "off")])
            .await
            .contains("They are suspended")
    );
    assert!(
        switch(&[("to", "off"), ("reason", "Left")])
            .await
            .contains("to=resumed")
    );
    assert_suspended(&world).await;
    let leaves = "root updateUser(id: 'nora', input: {active: false}) -> OK";
    world.play(leaves).await;
    let page = switch(&[("to", "resumed")]).await;
    assert!(page.contains("still switched off") && page.contains("but not suspended"));
    assert!(switch(&[("to", "on")]).await.contains("Switched on."));
    world.play("nora viewer { active } -> [true]").await;
}
