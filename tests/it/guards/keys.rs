//! Issuing and revoking keys through the API.

use super::world::{World, play, values};
use crate::support::Actor;

/// The new key's id, and someone who uses it.
pub async fn issue(world: &World, by: &str, arguments: &str) -> (String, Actor) {
    let call = format!("issueApiKey({arguments}) {{ key {{ id }} secret }}");
    let issued = values(&world.call(by, &call).await.value());
    (issued[0].clone(), Actor::new(&world.app.url, &issued[1]))
}

#[tokio::test]
async fn a_key_acts_as_its_user_until_it_is_revoked() {
    let world = World::new().await;
    let (id, nora) = issue(&world, "root", "userId: 'nora', name: 'laptop'").await;
    assert_eq!(world.call_as(&nora, "viewer { id }").await.id(), "nora");
    let revoke = format!("revokeApiKey(id: '{id}') {{ name revokedAt }}");
    world.play(&format!("ada {revoke} -> FORBIDDEN")).await;
    let revoked = world.call("nina", &revoke).await.value();
    assert!(revoked["revokedAt"].is_string());
    assert_eq!(world.call_as(&nora, "viewer").await.status, 401);
    world.app.set_time("2030-06-01T00:00:00Z");
    assert_eq!(world.call("nina", &revoke).await.value(), revoked);
}

#[tokio::test]
async fn a_key_ends_at_its_instant() {
    let world = play(
        "
        max issueApiKey(expiresAt: '2030-01-01T00:00:00Z') -> BAD_USER_INPUT expiresAt IN_THE_PAST",
    )
    .await;
    let (_, max) = issue(&world, "max", "expiresAt: '2030-02-01T00:00:00Z'").await;
    world.app.set_time("2030-01-31T23:59:59Z");
    assert_eq!(world.call_as(&max, "viewer { id }").await.id(), "max");
    world.app.set_time("2030-02-01T00:00:00Z");
    assert_eq!(world.call_as(&max, "viewer").await.status, 401);
}

#[tokio::test]
async fn only_a_full_administrator_issues_a_key_for_someone_else() {
    play("
        # Noah holds nothing today, but the key would follow his promotions.
        max issueApiKey(userId: 'noah') -> FORBIDDEN
        root addToRole(id: 'admin', input: {users: [{id: 'max', expiresAt: '2031-01-01T00:00:00Z'}]}) -> OK
        max issueApiKey(userId: 'noah') -> FORBIDDEN
        root addToRole(id: 'admin', input: {users: [{id: 'max', expiresAt: null}]}) -> OK
        max issueApiKey(userId: 'noah') { key { user { id } } } -> [noah]").await;
}
