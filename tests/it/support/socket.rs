//! A small client of the `graphql-transport-ws` protocol.

use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::tungstenite::{Error, Message};
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream};

use super::Actor;

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Socket(WebSocketStream<MaybeTlsStream<TcpStream>>);

impl Actor {
    /// A connection that has been acknowledged.
    pub async fn socket(&self) -> Socket {
        let mut socket = Socket::open(&self.url, &[]).await.unwrap();
        assert_eq!(socket.greet(&self.secret).await["type"], "connection_ack");
        socket
    }
}

impl Socket {
    pub async fn open(url: &str, headers: &[(&'static str, &str)]) -> Result<Self, Error> {
        let mut request = format!("{}/graphql", url.replace("http", "ws")).into_client_request()?;
        let protocol = [("sec-websocket-protocol", "graphql-transport-ws")];
        for (name, value) in protocol.iter().chain(headers) {
            request.headers_mut().insert(*name, value.parse().unwrap());
        }
        let (stream, _) = tokio_tungstenite::connect_async_with_config(request, None, true).await?;
        Ok(Self(stream))
    }

    /// Returns the server's answer.
    pub async fn greet(&mut self, secret: &str) -> Value {
        let payload = json!({"Authorization": format!("Bearer {secret}")});
        self.send(json!({"type": "connection_init", "payload": payload}))
            .await;
        self.receive().await
    }

    pub async fn start(&mut self, id: &str, query: &str) {
        self.send(json!({"type": "subscribe", "id": id, "payload": {"query": query}}))
            .await;
    }

    /// Returns once the subscription is live.
    pub async fn subscribe(&mut self, id: &str, query: &str) {
        self.start(id, query).await;
        self.send(json!({"type": "ping"})).await;
        assert_eq!(self.receive().await, json!({"type": "pong"}));
    }

    pub async fn send(&mut self, message: Value) {
        let text = Message::text(message.to_string());
        self.0.send(text).await.unwrap();
    }

    /// The next message. The end of the connection reads `{"type": "closed", "code", "reason"}`.
    pub async fn receive(&mut self) -> Value {
        loop {
            let message = tokio::time::timeout(PATIENCE, self.0.next()).await;
            match message.expect("no message came").unwrap().unwrap() {
                Message::Text(text) => return serde_json::from_str(&text).unwrap(),
                Message::Close(frame) => {
                    let frame = frame.expect("closed without a code");
                    let (code, reason) = (u16::from(frame.code), frame.reason.as_str());
                    return json!({"type": "closed", "code": code, "reason": reason});
                }
                _ => {}
            }
        }
    }

    /// The next message, which must be a `roleChanged` event without errors.
    pub async fn event(&mut self) -> Value {
        let message = self.receive().await;
        assert_eq!(message["type"], "next", "{message}");
        assert!(message["payload"].get("errors").is_none(), "{message}");
        message["payload"]["data"]["roleChanged"].clone()
    }
}
