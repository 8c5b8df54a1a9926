//! The operations that run on one WebSocket, each in a task that ends with it.

use std::sync::Arc;

use axum::extract::ws::Message;
use tokio::sync::mpsc;
use tokio_util::task::AbortOnDropHandle;

use super::messages::{Close, Outgoing};
use crate::graphql::{Operation, Refusal, Reply, Request, Unsent};
use crate::http::app::App;
use crate::http::request_span;
use crate::model::{Error, Map};
use crate::service::{Credential, Session, Watch};
use crate::spans;

/// What a task has to say, as it goes on the wire.
pub struct Output {
    operation: Arc<str>,
    message: Message,
    is_last: bool,
    _unsent: Option<Unsent>,
}

pub struct Operations {
    app: Arc<App>,
    request_id: Arc<str>,
    credential: Credential,
    outbox: mpsc::Sender<Output>,
    running: Map<Arc<str>, AbortOnDropHandle<()>>,
}

impl Operations {
    pub fn new(
        app: Arc<App>,
        request_id: Arc<str>,
        credential: Credential,
        outbox: mpsc::Sender<Output>,
    ) -> Self {
        Self {
            app,
            request_id,
            credential,
            outbox,
            running: Map::default(),
        }
    }

    /// A subscription is live when this returns, so the answer to a later `ping` confirms it.
    pub async fn start(&mut self, id: String, request: Request) -> Result<Option<Message>, Close> {
        let id: Arc<str> = id.into();
        if self.running.contains_key(&id) {
            return Err(Close::new(
                4409,
                format!("Subscriber for {id} already exists"),
            ));
        }
        match self.app.in_time(self.spawn(id.clone(), request)).await {
            Ok(task) => {
                self.running.insert(id, AbortOnDropHandle::new(task));
                Ok(None)
            }
            Err(refusal) => {
                let payload = Reply::refused(refusal, &self.request_id).errors;
                Ok(Some(Outgoing::Error { id: &id, payload }.into()))
            }
        }
    }

    pub fn stop(&mut self, id: &str) -> Option<Message> {
        self.running.remove(id);
        None
    }

    /// Drops what was queued by an operation that the client has since stopped, even if its id is
    /// in use again.
    pub fn forward(&mut self, output: Output) -> Option<Message> {
        let (current, _) = self.running.get_key_value(&output.operation)?;
        if !Arc::ptr_eq(current, &output.operation) {
            return None;
        }
        if output.is_last {
            self.running.remove(&output.operation);
        }
        Some(output.message)
    }

    async fn spawn(
        &self,
        id: Arc<str>,
        request: Request,
    ) -> Result<tokio::task::JoinHandle<()>, Refusal> {
        let (session, slot) = self
            .app
            .admit(async { Ok(self.credential.clone()) })
            .await?;
        let operation = self.app.engine.prepare(request).await?;
        let task = Task {
            app: self.app.clone(),
            request_id: self.request_id.clone(),
            id,
            outbox: self.outbox.clone(),
        };
        if !operation.is_subscription() {
            let span = request_span::open_operation(&self.request_id);
            return Ok(tokio::spawn(spans::within(span, async move {
                let _slot = slot;
                task.answer(session, operation).await;
            })));
        }
        let slot = self
            .app
            .admission
            .subscriptions
            .enter_as(self.credential.caller_id())?;
        let watch = session.watch_roles().await?;
        Ok(tokio::spawn(async move {
            let _slot = slot;
            task.follow(watch, operation).await;
        }))
    }
}

struct Task {
    app: Arc<App>,
    request_id: Arc<str>,
    id: Arc<str>,
    outbox: mpsc::Sender<Output>,
}

impl Task {
    async fn answer(&self, session: Session, operation: Operation) {
        let (app, state) = (&self.app, self.app.engine.begin(session));
        let run = async {
            Ok(app
                .engine
                .execute(&state, operation, &self.request_id)
                .await)
        };
        let reply = app.in_time(run).await;
        // It holds the turn to build a large answer, which must not wait for this client.
        drop(state);
        let payload = reply.unwrap_or_else(|error| Reply::abandoned(error, &self.request_id));
        self.send(Outgoing::Next {
            id: &self.id,
            payload,
        })
        .await;
        self.send(Outgoing::Complete { id: &self.id }).await;
    }

    async fn follow(&self, mut watch: Watch, operation: Operation) {
        let error = loop {
            if let Err(error) = self.pass_on(&mut watch, &operation).await {
                break error;
            }
        };
        let payload = Reply::refused(error, &self.request_id).errors;
        self.send(Outgoing::Error {
            id: &self.id,
            payload,
        })
        .await;
    }

    /// An event is authorized and rendered only once there is room to send it, so a socket holds one at
    /// a time however many subscriptions it has.
    async fn pass_on(&self, watch: &mut Watch, operation: &Operation) -> Result<(), Error> {
        watch.wait().await?;
        let room = self.outbox.reserve().await.map_err(Error::internal)?;
        let deliver = async {
            let Some((session, event)) = watch.take().await? else {
                return Ok(None);
            };
            let delivery =
                self.app
                    .engine
                    .deliver(session, operation.clone(), event, &self.request_id);
            Ok::<_, Error>(delivery.await)
        };
        if let Some(payload) = self.app.in_time(deliver).await? {
            room.send(self.output(Outgoing::Next {
                id: &self.id,
                payload,
            }));
        }
        Ok(())
    }

    async fn send(&self, message: Outgoing<'_>) {
        // If the connection is gone, this task is about to be aborted.
        self.outbox.send(self.output(message)).await.ok();
    }

    fn output(&self, message: Outgoing<'_>) -> Output {
        let (is_last, unsent) = match &message {
            Outgoing::Next { payload, .. } => (false, payload.unsent.clone()),
            _ => (true, None),
        };
        Output {
            operation: self.id.clone(),
            message: message.into(),
            is_last,
            _unsent: unsent,
        }
    }
}
