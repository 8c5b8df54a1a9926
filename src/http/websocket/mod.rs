//! The `graphql-transport-ws` protocol. async-graphql's own loop uses other close codes than the
//! protocol's, and has no way to bound operations or to drop a slow reader.

mod messages;
mod operations;

use std::sync::Arc;
use std::time::Duration;

use async_graphql_axum::GraphQLProtocol;
use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade};
use axum::extract::{FromRequestParts, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::Response;
use axum::{Extension, Json};
use tokio::sync::mpsc;
use tokio::time::{Instant, interval_at, timeout};

use super::admission::Slot;
use super::app::App;
use super::auth::authorization;
use super::layers::RequestId;
use super::status::{Rejection, respond};
use crate::graphql::Reply;
use crate::model::Code;
use crate::service::Credential;
use messages::{Close, Incoming, Outgoing};
use operations::Operations;

const PROTOCOL: &str = "graphql-transport-ws";
const MAX_MESSAGE: usize = 128 << 10;
const INIT_TIMEOUT: Duration = Duration::from_secs(10);
/// Keeps proxies from closing a quiet connection, and finds one whose client or key is gone.
const HEARTBEAT: Duration = Duration::from_secs(25);
/// How long the reason for closing waits for a slow reader to get to it.
pub const FAREWELL_TIMEOUT: Duration = Duration::from_secs(60);
const TOO_SLOW: u16 = 4008;

pub async fn upgrade(
    State(app): State<Arc<App>>,
    Extension(RequestId(id)): Extension<RequestId>,
    mut parts: Parts,
) -> Response {
    let accepted = async {
        let refused = || {
            Rejection::malformed(
                StatusCode::BAD_REQUEST,
                format!("expected a WebSocket with the protocol {PROTOCOL}"),
            )
        };
        GraphQLProtocol::from_request_parts(&mut parts, &())
            .await
            .map_err(|_| refused())?;
        let upgrade = WebSocketUpgrade::from_request_parts(&mut parts, &())
            .await
            .map_err(|_| refused())?;
        let upgrade = upgrade
            .protocols([PROTOCOL])
            .max_message_size(MAX_MESSAGE)
            .max_frame_size(MAX_MESSAGE);
        upgrade.selected_protocol().ok_or_else(refused)?;
        Ok((
            upgrade.read_buffer_size(4 << 10),
            app.admission.sockets.enter()?,
        ))
    };
    match accepted.await {
        Ok((upgrade, slot)) => {
            let header = authorization(&parts.headers).map(str::to_owned);
            upgrade.on_upgrade(|socket| {
                Connection {
                    app,
                    id,
                    socket,
                    slot,
                }
                .run(header)
            })
        }
        Err(Rejection { status, error }) => respond(status, Json(Reply::refused(error, &id))),
    }
}

struct Connection {
    app: Arc<App>,
    id: Arc<str>,
    socket: WebSocket,
    slot: Slot,
}

impl Connection {
    async fn run(mut self, header: Option<String>) {
        let stopping = self.app.stopping.clone();
        let serve = async {
            let greeting = timeout(INIT_TIMEOUT, self.greet(header)).await;
            let credential =
                greeting.map_err(|_| Close::new(4408, "Connection initialisation timeout"))??;
            self.serve(credential).await
        };
        let outcome = stopping.run_until_cancelled(serve).await;
        let Err(Close { code, reason }) =
            outcome.unwrap_or(Err(Close::new(1001, "The server is stopping")));
        let farewell = async {
            self.socket
                .send(Message::Close(Some(CloseFrame {
                    code,
                    reason: reason.into(),
                })))
                .await
                .ok();
            // Closing with unread input would reset the connection, and lose the reason.
            while let Some(Ok(_)) = self.socket.recv().await {}
        };
        let patience = if code == TOO_SLOW {
            FAREWELL_TIMEOUT
        } else {
            // Or those who were turned away could keep every slot.
            Duration::from_secs(1)
        };
        timeout(patience, farewell).await.ok();
    }

    /// A browser cannot set a header on a WebSocket, so the key may come in the first message.
    /// That is after the upgrade, and so too late for the `SignedIn` extractor.
    async fn greet(&mut self, header: Option<String>) -> Result<Credential, Close> {
        let payload = loop {
            match self.receive().await? {
                Incoming::ConnectionInit { payload } => break payload,
                Incoming::Subscribe { .. } => return Err(Close::new(4401, "Unauthorized")),
                Incoming::Ping {} => self.send(Outgoing::Pong.into()).await?,
                Incoming::Pong {} | Incoming::Complete { .. } => {}
            }
        };
        let authorization = messages::authorization(&payload).or(header.as_deref());
        let admitted = async {
            let (session, _) = self.app.admit(self.app.credential(authorization)).await?;
            self.app
                .admission
                .sockets
                .assign(&mut self.slot, session.caller_id())?;
            Ok(session.credential().clone())
        };
        let credential = admitted.await.map_err(Close::because)?;
        self.send(Outgoing::ConnectionAck.into()).await?;
        Ok(credential)
    }

    async fn serve(&mut self, credential: Credential) -> Result<std::convert::Infallible, Close> {
        let (sender, mut outbox) = mpsc::channel(1);
        let mut operations = Operations::new(
            self.app.clone(),
            self.id.clone(),
            credential.clone(),
            sender,
        );
        let mut heartbeat = interval_at(Instant::now() + HEARTBEAT, HEARTBEAT);
        loop {
            let answer = tokio::select! {
                message = self.receive() => match message? {
                    Incoming::ConnectionInit { .. } => return Err(Close::new(4429, "Too many initialisation requests")),
                    Incoming::Subscribe { id, payload } => operations.start(id, payload).await?,
                    Incoming::Complete { id } => operations.stop(&id),
                    Incoming::Ping {} => Some(Outgoing::Pong.into()),
                    Incoming::Pong {} => None,
                },
                Some(output) = outbox.recv() => operations.forward(output),
                _ = heartbeat.tick() => match self.app.service.sign_in(credential.clone()).await {
                    Err(error) if error.code() == Code::Unauthenticated => return Err(Close::because(error)),
                    _ => Some(Message::Ping(Default::default())),
                },
            };
            if let Some(message) = answer {
                self.send(message).await?;
            }
        }
    }

    async fn receive(&mut self) -> Result<Incoming, Close> {
        loop {
            match self.socket.recv().await {
                Some(Ok(Message::Ping(_) | Message::Pong(_))) => {}
                None | Some(Ok(Message::Close(_))) => return Err(Close::new(1000, "")),
                Some(Err(_)) => {
                    return Err(Close::new(
                        1009,
                        "LIMIT_EXCEEDED: a message was too large, or broken",
                    ));
                }
                Some(Ok(message)) => {
                    return serde_json::from_slice(&message.into_data())
                        .map_err(|_| Close::new(4400, "Invalid message"));
                }
            }
        }
    }

    async fn send(&mut self, message: Message) -> Result<(), Close> {
        match timeout(self.app.limits.request_timeout(), self.socket.send(message)).await {
            Ok(sent) => sent.map_err(|_| Close::new(1000, "")),
            Err(_) => Err(Close::new(
                TOO_SLOW,
                "LIMIT_EXCEEDED: the client reads too slowly",
            )),
        }
    }
}
