//! `roleChanged`, and the WebSocket protocol that carries it.

use serde_json::json;

use super::{crowded, repeat};
use crate::support::sample::*;
use crate::support::{App, Socket};

const CHANGES: &str = "subscription { roleChanged { operation roleId role { name } } }";

#[tokio::test]
async fn each_event_is_authorized_when_it_is_sent() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let mut socket = app.actor(LAB_OPERATOR).await.socket().await;
    socket.subscribe("1", CHANGES).await;
    let held = |name| json!({"uniqueId": name, "name": name, "users": [{"id": LAB_OPERATOR}]});
    admin.create_role(LAB, held("first")).await.id();
    assert_eq!(
        socket.event().await,
        json!({"operation": "CREATE", "roleId": "first", "role": {"name": "first"}})
    );
    admin.update_role("first", json!({"users": []})).await.id();
    admin.create_role(LAB, held("second")).await.id();
    assert_eq!(socket.event().await["roleId"], "second");
}

#[tokio::test]
async fn an_import_is_heard_in_full_and_a_revoked_key_ends_the_stream() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let mut socket = admin.socket().await;
    socket
        .subscribe(
            "1",
            r#"subscription { roleChanged(tenantId: "client_8") { roleId } }"#,
        )
        .await;
    admin
        .create_role(CORP, json!({"name": "Elsewhere"}))
        .await
        .id();
    app.import(&crowded()).await.unwrap();
    let mut heard = std::collections::HashSet::new();
    for _ in 0..100 {
        heard.insert(socket.event().await["roleId"].as_str().unwrap().to_owned());
    }
    assert_eq!(heard, (0..100).map(|n| format!("r{n}")).collect());

    let keys = admin.ask("{ apiKeys { nodes { id } } }").await.value();
    admin
        .ask(&format!(
            "mutation {{ revokeApiKey(id: {}) {{ id }} }}",
            keys["nodes"][0]["id"]
        ))
        .await
        .data();
    assert_eq!(
        socket.receive().await["payload"][0]["extensions"]["code"],
        "UNAUTHENTICATED"
    );
}

#[tokio::test]
async fn breaking_the_protocol_closes_with_its_code() {
    let app = App::sample().await;
    let admin = app.admin().await;
    let subscribe = json!({"type": "subscribe", "id": "1", "payload": {"query": CHANGES}});
    let mut early = Socket::open(&app.url, &[]).await.unwrap();
    early.send(subscribe.clone()).await;
    assert_eq!(early.receive().await["code"], 4401);
    for (message, code) in [
        (json!({"type": "shout"}), 4400),
        (subscribe, 4409),
        (json!({"type": "connection_init"}), 4429),
    ] {
        let mut socket = admin.socket().await;
        socket.subscribe("1", CHANGES).await;
        socket.send(message).await;
        assert_eq!(socket.receive().await["code"], code);
    }
}

#[tokio::test]
async fn one_key_cannot_take_every_subscription() {
    let app = App::sample_with(|it| it.limits.max_subscriptions = 4).await;
    let mut greedy = app.admin().await.socket().await;
    for id in ["1", "2", "3"] {
        greedy.subscribe(id, CHANGES).await;
    }
    greedy.start("4", CHANGES).await;
    assert_eq!(
        greedy.receive().await["payload"][0]["extensions"]["code"],
        "LIMIT_EXCEEDED"
    );
    let mut other = app.actor(LAB_ADMIN).await.socket().await;
    other.subscribe("1", CHANGES).await;
}

#[tokio::test]
async fn a_slow_reader_is_dropped_with_a_reason() {
    let app = App::sample_with(|it| {
        (it.limits.request_timeout_ms, it.limits.max_subscriptions) = (2_000, 2)
    })
    .await;
    let (admin, other) = (app.admin().await, app.actor(LAB_ADMIN).await);
    let mut slow = admin.socket().await;
    // Together the events are larger than the buffers of a connection.
    let copies = repeat(100, |n| format!("a{n}: description"));
    slow.subscribe(
        "1",
        &format!("subscription {{ roleChanged {{ role {{ {copies} }} }} }}"),
    )
    .await;
    slow.subscribe("2", CHANGES).await;
    for n in 0..30 {
        admin
            .create_role(
                LAB,
                json!({"name": format!("r{n}"), "description": "x".repeat(4_096)}),
            )
            .await
            .id();
    }
    // Its places become free when it is dropped.
    let mut waiting = other.socket().await;
    for attempt in 0.. {
        assert!(attempt < 600, "the reader was not dropped");
        waiting.start("1", CHANGES).await;
        waiting.send(json!({"type": "ping"})).await;
        if waiting.receive().await["type"] == "pong" {
            break;
        }
        waiting.receive().await;
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    }
    let mut last = slow.receive().await;
    while last["type"] == "next" {
        last = slow.receive().await;
    }
    assert_eq!(
        last,
        json!({"type": "closed", "code": 4008, "reason": "LIMIT_EXCEEDED: the client reads too slowly"})
    );
}
