//! Whoever issued a key has seen its secret.

use serde_json::{Value, json};

use super::world::{World, play};
use crate::console::Browser;
use crate::scim::Provider;

const FLAGGED: &str = "accessReview(kind: KEY_ISSUED_BY_LEAVER";

/// pat is a second full administrator, and has issued the partner's provisioning key.
async fn start() -> (World, Provider) {
    let world = play("root addToRole(id: 'admin', input: {users: [{id: 'pat'}]}) -> OK").await;
    let directory = Provider::issued_by(&world.actor("pat").await, "msp").await;
    (world, directory)
}

fn replace(value: Value) -> Value {
    json!({"Operations": [{"op": "replace", "value": value}]})
}

#[tokio::test]
async fn a_provisioning_key_never_switches_its_issuer_on() {
    let (world, directory) = start().await;
    let other = Provider::issued_by(&world.actor("root").await, "msp").await;
    for user in ["pat", "tess"] {
        let off = replace(json!({"active": false, "externalId": "old"}));
        directory
            .expect(200, &format!("PATCH /Users/{user}"), off)
            .await;
    }
    let on = replace(json!({"active": true}));
    directory.expect(200, "PATCH /Users/tess", on.clone()).await;
    directory.expect(403, "PATCH /Users/pat", on.clone()).await;
    let whole = json!({"userName": "pat", "active": true});
    directory.expect(403, "PUT /Users/pat", whole).await;
    let as_another = replace(json!({"externalId": "new"}));
    directory.expect(200, "PATCH /Users/pat", as_another).await;
    directory.expect(403, "PATCH /Users/pat", on.clone()).await;
    world.play("root suspendUser(id: 'pat') -> OK").await;
    directory.expect(403, "PATCH /Users/pat", on.clone()).await;
    world
        .play("root resumeUser(id: 'pat') { active } -> [false]")
        .await;

    other.expect(200, "PATCH /Users/pat", on).await;
    let script = format!(
        "ada {FLAGGED}) {{ nodes {{ user {{ id }} apiKey {{ id issuedBy {{ id }} }} }} }} -> [null {} null]",
        directory.key_id
    );
    world.play(&script).await;
}

#[tokio::test]
async fn a_review_flags_the_keys_of_an_issuer_who_is_off_or_gone() {
    let (world, directory) = start().await;
    let key = &directory.key_id;
    let script = format!(
        "pat issueApiKey -> OK
        ada {FLAGGED}) -> [0]
        ada apiKeys(issuedById: 'pat') -> [2]
        nina apiKeys(issuedById: 'pat') -> NOT_FOUND
        root suspendUser(id: 'pat') -> OK
        ada {FLAGGED}) {{ nodes {{ user {{ id }} apiKey {{ id issuedBy {{ id }} }} }} }} -> [pat {key} pat]"
    );
    world.play(&script).await;
    world.app.set_time("2030-01-02T00:00:00Z");
    let script = format!(
        "root deleteUser(id: 'pat') -> OK
        root createUser(tenantId: 'msp', input: {{id: 'pat', loginName: 'pat'}}) -> OK
        ada apiKeys(issuedById: 'pat') -> [0]
        ada {FLAGGED}) {{ nodes {{ user {{ id }} apiKey {{ id }} }} }} -> [null {key}]
        ada {FLAGGED}, at: '2030-01-01T12:00:00Z') {{ nodes {{ user {{ id }} }} }} -> [pat]
        root revokeApiKey(id: '{key}') -> OK
        ada {FLAGGED}) -> [0]"
    );
    world.play(&script).await;
}

#[tokio::test]
async fn a_hidden_issuer_stays_hidden_and_a_file_or_a_cascade_marks_their_keys() {
    let (world, _) = start().await;
    let script = format!(
        "pat issueApiKey(userId: 'nora') -> OK
        nina apiKeys(userId: 'nora') {{ nodes {{ issuedBy {{ id }} }} }} -> [null]
        root suspendUser(id: 'pat') -> OK
        nina {FLAGGED}) -> [0]
        ada {FLAGGED}, tenantId: 'north') -> [1]"
    );
    world.play(&script).await;
    let log = world
        .call("nina", "auditEvents { nodes { before after } }")
        .await;
    assert!(!log.data().to_string().contains("pat"), "{}", log.body);
    for id in ["old", "new"] {
        let pat = json!({"id": "pat", "tenantId": "msp", "loginName": "pat", "externalId": id});
        world.import(json!({"users": [pat]})).await;
    }
    let gone = format!("ada {FLAGGED}) {{ nodes {{ user {{ id }} }} }} -> [null null]");
    world.play(&gone).await;

    let (world, _) = start().await;
    let script = format!(
        "root moveUser(id: 'pat', tenantId: 'spare') -> OK
        root deleteClient(id: 'spare', cascade: true) -> OK
        ada {FLAGGED}) -> [1]"
    );
    world.play(&script).await;
}

#[tokio::test]
async fn switching_an_issuer_off_in_the_console_offers_to_revoke_the_key() {
    let (world, directory) = start().await;
    let browser = Browser::of(&world.actor("root").await).await;
    let revoke = format!("people/revoke-key?id=pat&key={}", directory.key_id);
    let offers = async || {
        let page = browser.get("people/view?id=pat").await;
        page.html.replace("&amp;", "&").contains(&revoke)
    };
    assert!(!offers().await);
    browser.post("people/switch?id=pat", &[("to", "off")]).await;
    assert!(offers().await);
    assert_eq!(browser.post(&revoke, &[]).await.status, 303);
    assert!(!offers().await);
    directory.expect(401, "GET /Users", Value::Null).await;
}
