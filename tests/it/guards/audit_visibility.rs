//! The audit log shows a reader nothing that they could not otherwise view.

use serde_json::json;
use sha2::{Digest, Sha256};

use super::keys::issue;
use super::world::{World, play};

const TESS_AUDITS: &str = "
    root updatePermissionSet(id: 4, input: {actions: ['audit:view', 'devices:view']}) -> OK";

#[tokio::test]
async fn events_about_hidden_objects_and_hidden_actors_are_left_out() {
    play(TESS_AUDITS).await.play("
        root updateDevice(id: 'n1', input: {type: 'ROUTER'}) -> OK
        root updateDevice(id: 'n3', input: {type: 'ROUTER'}) -> OK
        tess auditEvents(filter: {objectKind: DEVICE}) -> [3]
        tess auditEvents(filter: {objectId: 'n3'}) -> [0]
        tess auditEvents(filter: {objectKind: CREDENTIAL_SET}) -> [0]
        tess auditEvents(filter: {objectId: 'n1'}, first: 1) { nodes { operation actorId actor { id } } } -> [UPDATE null null]
        tess auditEvents(filter: {actorId: 'root'}) -> [0]").await;
}

#[tokio::test]
async fn snapshots_lose_their_hidden_references() {
    let world = play(TESS_AUDITS).await;
    world
        .play("root updateRole(id: 'tech', input: {deviceGroups: [{id: 'n-sub'}]}) -> OK")
        .await;
    let snapshots = async |user, id| {
        let call =
            format!("auditEvents(filter: {{objectId: '{id}'}}) {{ nodes {{ before after }} }}");
        world.call(user, &call).await.value()["nodes"].clone()
    };
    assert!(
        snapshots("root", "tech")
            .await
            .to_string()
            .contains("n-top")
    );
    let role = snapshots("tess", "tech").await;
    assert_eq!(role[0]["after"]["deviceGroups"], json!([{"id": "n-sub"}]));
    assert_eq!(role[0]["before"]["deviceGroups"], json!([]));
    assert_eq!(role[0]["after"]["permissions"], json!([]));
    let group = snapshots("tess", "n-sub").await;
    assert_eq!(group[0]["after"]["name"], "Sub");
    assert!(!group.to_string().contains("n-top"));
}

#[tokio::test]
async fn viewing_an_object_shows_nothing_of_an_earlier_one_with_its_id() {
    play(TESS_AUDITS)
        .await
        .play(
            "
        root deleteDevice(id: 'n3') -> OK
        root createDevice(clientId: 'north', input: {id: 'n3'}) -> OK
        root addDevicesToGroup(groupId: 'n-top', deviceIds: ['n3']) -> OK
        tess auditEvents(filter: {objectId: 'n3'}) { nodes { source operation } } -> [API CREATE]
        nina auditEvents(filter: {objectId: 'n3'}) -> [3]",
        )
        .await;
}

#[tokio::test]
async fn the_log_holds_neither_a_secret_nor_its_hash() {
    let world = World::new().await;
    let (id, key) = issue(&world, "root", "userId: 'nora'").await;
    world.play(&format!("
        root revokeApiKey(id: '{id}') -> OK
        root deleteUser(id: 'nora') -> OK
        root auditEvents(filter: {{objectId: '{id}'}}) {{ nodes {{ operation }} }} -> [DELETE UPDATE CREATE]")).await;
    let log = world
        .call("root", "auditEvents { nodes { before after } }")
        .await
        .value()
        .to_string();
    assert!(log.contains(&id));
    assert!(!log.contains(key.secret.rsplit('.').next().unwrap()));
    assert!(!log.contains(&hex::encode(Sha256::digest(&key.secret))));
}
