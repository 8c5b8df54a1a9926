//! A client that stops sending or reading holds up nobody else.

use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpSocket, TcpStream};

use crate::support::sample::*;
use crate::support::{Actor, App};

/// About 8 MB: more than the kernel buffers for a client that does not read.
const LARGE_ANSWER: &str = r#"{ devices(first: 1000) { nodes { generalInfo {
    a: ipAddresses b: ipAddresses } } } }"#;

async fn add_wordy_devices(app: &App) {
    let device = |n| {
        let info = json!({"ipAddresses": "1".repeat(4_000)});
        json!({"id": format!("{n:04}"), "clientUniqueId": LAB, "generalInfo": info})
    };
    let devices: Value = (0..2_000).map(device).collect();
    let directory = json!({"partner": {"id": PARTNER}, "devices": devices});
    app.import(&directory).await.unwrap();
}

/// Announces a body of `length` bytes, sends `body`, and leaves the connection open.
async fn post(actor: &Actor, length: usize, body: &str) -> TcpStream {
    send(actor, "POST /graphql", length, body).await
}

async fn send(actor: &Actor, route: &str, length: usize, body: &str) -> TcpStream {
    let socket = TcpSocket::new_v4().unwrap();
    socket.set_recv_buffer_size(4_096).unwrap();
    let address = actor.url.trim_start_matches("http://").parse().unwrap();
    let mut stream = socket.connect(address).await.unwrap();
    let request = format!(
        "{route} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {}\r\n\
         Content-Type: application/json\r\nContent-Length: {length}\r\n\r\n{body}",
        actor.secret
    );
    stream.write_all(request.as_bytes()).await.unwrap();
    stream
}

#[tokio::test]
async fn stalled_uploads_do_not_block_another_large_body() {
    let app = App::sample().await;
    let (stalling, other) = (app.admin().await, app.admin().await);
    let padding = " ".repeat(200_000);
    let mut open = Vec::new();
    for _ in 0..8 {
        open.push(post(&stalling, 400_000, &padding).await);
    }
    let answer = other.ask(&format!("{{ viewer {{ id }} }}{padding}")).await;
    assert_eq!(answer.id(), ADMIN);
}

#[tokio::test]
async fn an_unread_answer_counts_as_a_request_until_its_client_leaves() {
    let app = App::sample_with(|settings| settings.limits.max_requests = 2).await;
    add_wordy_devices(&app).await;
    let (stalling, other) = (app.admin().await, app.admin().await);
    let body = json!({"query": LARGE_ANSWER}).to_string();
    let mut open = Vec::new();
    for _ in 0..2 {
        let mut stream = post(&stalling, body.len(), &body).await;
        stream.read_exact(&mut [0; 12]).await.unwrap();
        open.push(stream);
    }
    assert_eq!(stalling.ask("{ viewer { id } }").await.status, 429);
    open.pop();
    let freed = async { while other.ask("{ viewer { id } }").await.status == 429 {} };
    tokio::time::timeout(std::time::Duration::from_secs(30), freed)
        .await
        .unwrap();

    let devices = other.ask(LARGE_ANSWER).await.value();
    assert_eq!(devices["nodes"].as_array().unwrap().len(), 1_000);
}

/// Leaves all but the status of a large REST answer unread.
async fn stall_rest_answer(app: &App, actor: &Actor) -> TcpStream {
    let devices = Value::from_iter((0..2_000).map(|n| json!({"id": format!("{n:04}")})));
    let role = json!({"uniqueId": "r", "tenantId": LAB, "name": "r", "devices": devices});
    app.import(&json!({"partner": {"id": PARTNER}, "roles": [role]}))
        .await
        .unwrap();
    let route = format!("GET /api/v2/tenants/{LAB}/roles/r");
    let (mut stream, mut status) = (send(actor, &route, 0, "").await, [0; 12]);
    stream.read_exact(&mut status).await.unwrap();
    assert_eq!(&status, b"HTTP/1.1 200");
    stream
}

#[tokio::test]
async fn so_does_an_unread_rest_answer() {
    let app = App::sample_with(|settings| settings.limits.max_requests = 1).await;
    add_wordy_devices(&app).await;
    let admin = app.admin().await;
    let _open = stall_rest_answer(&app, &admin).await;
    assert_eq!(admin.ask("{ viewer { id } }").await.status, 429);
}

#[tokio::test]
async fn a_keys_unread_rest_answers_hold_up_its_own_large_graphql_answer() {
    let app = App::sample().await;
    add_wordy_devices(&app).await;
    let (stalling, other) = (app.admin().await, app.admin().await);
    let open = [
        stall_rest_answer(&app, &stalling).await,
        stall_rest_answer(&app, &stalling).await,
    ];
    let third = tokio::spawn(async move { stalling.ask(LARGE_ANSWER).await });
    for _ in 0..3 {
        assert_eq!(other.ask(LARGE_ANSWER).await.code(), "OK");
    }
    assert!(!third.is_finished());
    drop(open);
    assert_eq!(third.await.unwrap().code(), "OK");
}

#[tokio::test]
async fn an_unread_socket_does_not_block_another_large_answer() {
    let app = App::sample().await;
    add_wordy_devices(&app).await;
    let mut socket = app.admin().await.socket().await;
    for id in ["1", "2", "3", "4", "5"] {
        socket.start(id, LARGE_ANSWER).await;
    }
    let other = app.admin().await;
    for _ in 0..3 {
        assert_eq!(other.ask(LARGE_ANSWER).await.code(), "OK");
    }
}

#[tokio::test]
async fn holding_a_body_back_does_not_outlast_a_revocation() {
    let app = App::sample().await;
    let (leaver, admin) = (app.actor(DISPATCHER).await, app.admin().await);
    let body = json!({"query": "{ viewer { id } }"}).to_string();
    let mut stream = post(&leaver, body.len(), "").await;
    tokio::time::sleep(std::time::Duration::from_millis(300)).await;
    let deactivate = format!(
        r#"mutation {{ updateUser(id: "{DISPATCHER}", input: {{active: false}}) {{ id }} }}"#
    );
    admin.ask(&deactivate).await.id();
    stream.write_all(body.as_bytes()).await.unwrap();
    let mut status = [0; 12];
    stream.read_exact(&mut status).await.unwrap();
    assert_eq!(&status, b"HTTP/1.1 401");
}
