//! Adding to and removing from a list, without sending the whole of it.

use futures_util::future::join_all;

use super::world::{World, play};

#[tokio::test]
async fn repeating_an_addition_or_removal_changes_nothing() {
    let world = World::new().await;
    for step in [
        "addToRole(id: 'n-run', input: {users: [{id: 'noah'}], devices: [{id: 'n2'}]}) { version users { id } devices { id } } -> [2 noah n1 n2]",
        "removeFromRole(id: 'n-run', input: {devices: [{id: 'n1'}]}) { version users { id } devices { id } } -> [3 noah n2]",
        "addUsersToGroup(groupId: 'n-staff', userIds: ['noah', 'noah']) { users { id } } -> [noah nora]",
        "removeUsersFromGroup(groupId: 'n-staff', userIds: ['nora']) { users { id } } -> [noah]",
        "addDevicesToGroup(groupId: 'n-top', deviceIds: ['n3']) { devices { id } } -> [n1 n3]",
        "removeDevicesFromGroup(groupId: 'n-top', deviceIds: ['n1']) { devices { id } } -> [n3]",
    ] {
        world.play(&format!("nina {step}\nnina {step}")).await;
    }
    world
        .play("nina auditEvents(filter: {actorId: 'nina'}) -> [6]")
        .await;
}

#[tokio::test]
async fn adding_a_holder_again_keeps_their_expiry() {
    play("
        nina addToRole(id: 'n-run', input: {users: [{id: 'noah', expiresAt: '2031-01-01T00:00:00Z'}]}) { version } -> [2]
        nina addToRole(id: 'n-run', input: {users: [{id: 'noah'}]}) { version } -> [2]
        nina addToRole(id: 'n-run', input: {users: [{id: 'noah', expiresAt: null}]}) { version assignments { expiresAt } } -> [3 null null]").await;
}

#[tokio::test]
async fn changes_made_at_the_same_moment_all_stay() {
    let world = World::new().await;
    let steps = [
        "root addToRole(id: 'n-run', input: {users: [{id: 'noah'}]}) -> OK",
        "nina addToRole(id: 'n-run', input: {users: [{id: 'nora'}]}) -> OK",
        "root addToRole(id: 'n-run', input: {devices: [{id: 'n2'}]}) -> OK",
        "nina addToRole(id: 'n-run', input: {devices: [{id: 'n3'}]}) -> OK",
        "root removeFromRole(id: 'n-run', input: {devices: [{id: 'n1'}]}) -> OK",
        "root addUsersToGroup(groupId: 'n-staff', userIds: ['noah']) -> OK",
        "nina addUsersToGroup(groupId: 'n-staff', userIds: ['nina']) -> OK",
        "nina removeUsersFromGroup(groupId: 'n-staff', userIds: ['nora']) -> OK",
    ];
    join_all(steps.repeat(4).into_iter().map(|step| world.play(step))).await;
    world
        .play(
            "
        root role(id: 'n-run') { version users { id } devices { id } } -> [6 noah nora n2 n3]
        root userGroup(id: 'n-staff') { users { id } } -> [nina noah]",
        )
        .await;
}

#[tokio::test]
async fn two_moves_at_the_same_moment_form_no_cycle() {
    let world = play("root viewer -> OK\nnina viewer -> OK").await;
    let (first, second) = tokio::join!(
        world.call(
            "root",
            "moveDeviceGroup(id: 'n-top', parent: {id: 'n-side'})"
        ),
        world.call(
            "nina",
            "moveDeviceGroup(id: 'n-side', parent: {id: 'n-sub'})"
        ),
    );
    let mut codes = [first.code(), second.code()];
    codes.sort();
    assert_eq!(codes, ["BAD_USER_INPUT", "OK"]);
}
