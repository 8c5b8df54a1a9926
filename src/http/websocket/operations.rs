//! The operations that run on one WebSocket, each in a task that ends with it.

use std::sync::Arc;

use axum::extract::ws::Message;
use tokio::sync::mpsc;
use tokio_util::task::AbortOnDropHandle;

use super::messages::{Close, Outgoing};
use crate::graphql::{Operation, Refusal, Reply, Request};
use crate::http::App;
use crate::model::Map;
use crate::service::{Credential, Watch};

/// What a task has to say, as it goes on the wire.
pub struct Output {
    operation: Arc<str>,
    message: Message,
    is_last: bool,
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
        let (session, place) = self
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
            return Ok(tokio::spawn(async move {
                let _place = place;
                let state = task.app.engine.begin(session);
                let run = async {
                    Ok(task
                        .app
                        .engine
                        .execute(&state, operation, &task.request_id)
                        .await)
                };
                let reply = task.app.in_time(run).await;
                task.next(reply.unwrap_or_else(|error| Reply::abandoned(error, &task.request_id)))
                    .await;
                task.send(Outgoing::Complete { id: &task.id }).await;
            }));
        }
        let subscriptions = &self.app.admission.subscriptions;
        let mut place = subscriptions.enter()?;
        subscriptions.assign(&mut place, self.credential.caller_id())?;
        let watch = session.watch_roles().await?;
        Ok(tokio::spawn(async move {
            let _place = place;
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
    async fn follow(&self, mut watch: Watch, operation: Operation) {
        let error = loop {
            let (session, event) = match watch.next().await {
                Ok(found) => found,
                Err(error) => break error,
            };
            let run = async {
                Ok(self
                    .app
                    .engine
                    .deliver(session, operation.clone(), event, &self.request_id)
                    .await)
            };
            match self.app.in_time(run).await {
                Ok(Some(reply)) => self.next(reply).await,
                Ok(None) => {}
                Err(error) => break error,
            }
        };
        let payload = Reply::refused(Refusal::Error(error), &self.request_id).errors;
        self.send(Outgoing::Error {
            id: &self.id,
            payload,
        })
        .await;
    }

    async fn next(&self, payload: Reply) {
        self.send(Outgoing::Next {
            id: &self.id,
            payload,
        })
        .await;
    }

    async fn send(&self, message: Outgoing<'_>) {
        let output = Output {
            operation: self.id.clone(),
            is_last: !matches!(message, Outgoing::Next { .. }),
            message: message.into(),
        };
        // If the connection is gone, this task is about to be aborted.
        self.outbox.send(output).await.ok();
    }
}
