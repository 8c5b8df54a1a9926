//! Seeing what a role change would do.

use super::world::{World, play};

const IMPACT: &str = "{ gained { changes { user { id } action resourceId } } restricted lost { changes { user { id } action resourceId } } }";

#[tokio::test]
async fn a_preview_tells_who_gains_and_loses_what_and_writes_nothing() {
    let world = play("root viewer -> OK").await;
    let before = (
        world.export().await,
        world.call("root", "auditEvents").await.value(),
    );
    world.play(&format!("
        root previewRoleChange(update: {{id: 'n-run', input: {{devices: [{{id: 'n2'}}]}}}}) {IMPACT}
            -> [nora scripts:run n2 false nora scripts:run n1]
        root previewRoleChange(delete: {{id: 'n-run'}}) {IMPACT}
            -> [false nora scripts:run north nora scripts:run n1]
        root previewRoleChange(create: {{tenantId: 'north', input: {{name: 'New', users: [{{id: 'noah'}}], permissions: [{{id: 7}}]}}}}) {IMPACT}
            -> [noah tickets:view north false]")).await;
    assert_eq!(
        (
            world.export().await,
            world.call("root", "auditEvents").await.value()
        ),
        before
    );
}

#[tokio::test]
async fn access_through_another_role_is_neither_gained_nor_lost() {
    play("
        root previewRoleChange(update: {id: 'n-run', input: {users: [{id: 'nina'}]}}) { gained { userCount totalCount } } -> [0 0.0]
        root addToRole(id: 'owner', input: {users: [{id: 'nora'}]}) -> OK
        root previewRoleChange(delete: {id: 'n-run'}) { lost { userCount totalCount } } -> [0 0.0]").await;
}

#[tokio::test]
async fn totals_stay_whole_when_the_detail_is_cut() {
    // Noah gains the client and three devices, and Nora two more devices.
    play("
        root previewRoleChange(first: 1, update: {id: 'n-run', input: {users: [{id: 'noah'}], allDevices: true}})
            { gained { userCount totalCount truncated changes { user { id } } } } -> [2 6.0 true noah]").await;
}

#[tokio::test]
async fn a_preview_is_refused_as_the_write_would_be() {
    let world = World::new().await;
    world
        .play(
            "
        root previewRoleChange(update: {id: 'n-run', input: {users: [{id: 'sam'}]}})
            { violations { path code } gained { userCount } } -> [users 0 id WRONG_TENANT 0]
        root previewRoleChange(delete: {id: 'n-run', expectedVersion: 9}) -> CONFLICT
        root previewRoleChange(delete: {id: 'admin'}) -> CONFLICT
        max previewRoleChange(delete: {id: 'n-run'}) -> FORBIDDEN",
        )
        .await;
}

#[tokio::test]
async fn a_preview_leaves_out_users_whom_the_caller_may_not_check() {
    play(
        "max previewRoleChange(delete: {id: 'tech'}) { restricted lost { userCount } } -> [true 0]",
    )
    .await;
}
