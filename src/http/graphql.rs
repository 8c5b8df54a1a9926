//! GraphQL over HTTP, as <https://graphql.github.io/graphql-over-http/> specifies it.

use std::slice;
use std::sync::Arc;

use axum::Extension;
use axum::extract::{Query, Request, State};
use axum::handler::Handler;
use axum::http::header::{ACCEPT, ALLOW, CACHE_CONTROL, CONTENT_TYPE, UPGRADE};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode};
use axum::response::Response;
use serde::Deserialize;

use super::admission::Slot;
use super::app::App;
use super::auth::SignedIn;
use super::body::{bytes_with_guard, parse_json};
use super::layers::RequestId;
use super::status::{Rejection, respond};
use super::websocket;
use crate::graphql::{self, Refusal, Reply, RequestState};
use crate::service::Session;

const JSON: &str = "application/json; charset=utf-8";
const GRAPHQL_RESPONSE: &str = "application/graphql-response+json; charset=utf-8";

pub async fn handle(State(app): State<Arc<App>>, request: Request) -> Response {
    let upgrade = request.headers().get(UPGRADE);
    match upgrade.is_some_and(|it| it.as_bytes().eq_ignore_ascii_case(b"websocket")) {
        true => websocket::upgrade.call(request, app).await,
        false => over_http.call(request, app).await,
    }
}

async fn over_http(
    State(app): State<Arc<App>>,
    Extension(RequestId(id)): Extension<RequestId>,
    caller: Result<SignedIn, Rejection>,
    request: Request,
) -> Response {
    let (parts, body) = request.into_parts();
    let responder = Responder {
        app: &app,
        id: &id,
        media_type: media_type(&parts.headers),
    };
    let SignedIn {
        mut session,
        slot,
        deadline,
    } = match caller {
        Ok(caller) => caller,
        Err(rejection) => return responder.reject(rejection),
    };
    let answer = async {
        let answer = if parts.method == Method::GET {
            responder
                .single(session, from_address(&parts)?, false)
                .await?
        } else {
            check_post(&parts)?;
            let body = app.receive(body, &mut session).await?;
            responder.post(session, &body.bytes).await?
        };
        Ok(responder.send(answer, Some(slot)))
    };
    app.until(deadline, answer)
        .await
        .unwrap_or_else(|rejection| responder.reject(rejection))
}

enum Answer {
    One(StatusCode, Reply),
    Batch(Vec<Reply>),
}

struct Responder<'a> {
    app: &'a App,
    id: &'a str,
    media_type: &'static str,
}

impl Responder<'_> {
    async fn post(&self, session: Session, body: &[u8]) -> Result<Answer, Rejection> {
        if !body.trim_ascii_start().starts_with(b"[") {
            return self
                .single(session, parse_json(body, StatusCode::BAD_REQUEST)?, true)
                .await;
        }
        let batch: Vec<graphql::Request> = parse_json(body, StatusCode::BAD_REQUEST)?;
        self.check_batch(&batch)?;
        let caller = &session.caller_id();
        batch
            .iter()
            .skip(1)
            .try_for_each(|_| self.app.admission.check_rate(caller))?;
        Ok(self.batch(&self.app.engine.begin(session), batch).await)
    }

    async fn single(
        &self,
        session: Session,
        request: graphql::Request,
        may_write: bool,
    ) -> Result<Answer, Rejection> {
        if request.query.is_none() && request.persisted_query().is_none() {
            return Err(Rejection::malformed(
                StatusCode::BAD_REQUEST,
                "the parameter `query` is missing",
            ));
        }
        let reply = match self.prepare(request).await {
            Ok(operation) if operation.is_mutation() && !may_write => {
                return Err(Rejection::malformed(
                    StatusCode::METHOD_NOT_ALLOWED,
                    "send a mutation with POST",
                ));
            }
            Ok(operation) => self.app.engine.answer(session, operation, self.id).await,
            // Clients of persisted queries retry only after a 200.
            Err(miss @ Refusal::PersistedQueryNotFound) => {
                return Ok(Answer::One(StatusCode::OK, Reply::refused(miss, self.id)));
            }
            Err(refusal) => Reply::refused(refusal, self.id),
        };
        // Under the older media type, only a 200 tells a client that the body is GraphQL's.
        let refused = reply.was_refused() && self.media_type == GRAPHQL_RESPONSE;
        let status = match refused {
            true => StatusCode::BAD_REQUEST,
            false => StatusCode::OK,
        };
        Ok(Answer::One(status, reply))
    }

    fn check_batch(&self, batch: &[graphql::Request]) -> Result<(), Rejection> {
        let limit = self.app.limits.max_batch;
        match batch.len() {
            0 => Err(Rejection::malformed(
                StatusCode::BAD_REQUEST,
                "the batch is empty",
            )),
            size if size > limit => Err(Rejection::too_large(format!(
                "a batch holds at most {limit} operations"
            ))),
            _ => Ok(()),
        }
    }

    /// One after the other, so that each sees the writes before it.
    async fn batch(&self, state: &Arc<RequestState>, batch: Vec<graphql::Request>) -> Answer {
        let mut replies = Vec::new();
        for request in batch {
            replies.push(match self.prepare(request).await {
                Ok(operation) => self.app.engine.execute(state, operation, self.id).await,
                Err(refusal) => Reply::refused(refusal, self.id),
            });
        }
        Answer::Batch(replies)
    }

    async fn prepare(&self, request: graphql::Request) -> Result<graphql::Operation, Refusal> {
        let operation = self.app.engine.prepare(request).await?;
        if operation.is_subscription() {
            return Err(Refusal::invalid(
                "a subscription needs a WebSocket with the protocol graphql-transport-ws",
            ));
        }
        Ok(operation)
    }

    fn reject(&self, Rejection { status, error }: Rejection) -> Response {
        let mut response = self.send(Answer::One(status, Reply::refused(error, self.id)), None);
        if status == StatusCode::METHOD_NOT_ALLOWED {
            response
                .headers_mut()
                .insert(ALLOW, HeaderValue::from_static("GET, POST"));
        }
        response
    }

    fn send(&self, answer: Answer, slot: Option<Slot>) -> Response {
        let (status, replies, bytes) = match &answer {
            Answer::One(status, reply) => (*status, slice::from_ref(reply), reply.to_json()),
            Answer::Batch(replies) => (StatusCode::OK, &replies[..], Reply::batch_to_json(replies)),
        };
        replies
            .iter()
            .for_each(|reply| self.app.metrics.count_errors(reply));
        let unsent = replies.iter().find_map(|reply| reply.unsent.clone());
        let headers = [(CONTENT_TYPE, self.media_type), (CACHE_CONTROL, "no-store")];
        let headers = headers.map(|(name, value)| (name, HeaderValue::from_static(value)));
        respond(status, (headers, bytes_with_guard(bytes, (slot, unsent))))
    }
}

/// The newer media type, if the client names it and does not rate plain JSON higher.
fn media_type(headers: &HeaderMap) -> &'static str {
    let accepted = headers
        .get(ACCEPT)
        .and_then(|it| it.to_str().ok())
        .unwrap_or_default();
    let quality = |wanted: &str| {
        accepted.split(',').find_map(|range| {
            let mut parts = range.split(';').map(str::trim);
            parts
                .next()
                .filter(|name| name.eq_ignore_ascii_case(wanted))?;
            Some(
                parts
                    .find_map(|part| part.strip_prefix("q=")?.parse().ok())
                    .unwrap_or(1.0_f32),
            )
        })
    };
    match quality("application/graphql-response+json") {
        Some(newer) if newer > 0.0 && Some(newer) >= quality("application/json") => {
            GRAPHQL_RESPONSE
        }
        _ => JSON,
    }
}

fn check_post(parts: &Parts) -> Result<(), Rejection> {
    if parts.method != Method::POST {
        return Err(Rejection::malformed(
            StatusCode::METHOD_NOT_ALLOWED,
            "use GET or POST",
        ));
    }
    let content_type = parts
        .headers
        .get(CONTENT_TYPE)
        .and_then(|it| it.to_str().ok());
    let essence = content_type
        .and_then(|it| it.split(';').next())
        .unwrap_or_default();
    if !essence.trim().eq_ignore_ascii_case("application/json") {
        return Err(Rejection::malformed(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "send the header `Content-Type: application/json`",
        ));
    }
    Ok(())
}

fn from_address(parts: &Parts) -> Result<graphql::Request, Rejection> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Parameters {
        query: Option<String>,
        operation_name: Option<String>,
        variables: Option<String>,
        extensions: Option<String>,
    }
    let Query(sent) = Query::<Parameters>::try_from_uri(&parts.uri)
        .map_err(|why| Rejection::malformed(StatusCode::BAD_REQUEST, why.body_text()))?;
    let json = |text: Option<String>| {
        text.filter(|it| !it.is_empty())
            .unwrap_or_else(|| "null".to_owned())
    };
    Ok(graphql::Request {
        query: sent.query,
        operation_name: sent.operation_name,
        variables: parse_json(json(sent.variables).as_bytes(), StatusCode::BAD_REQUEST)?,
        extensions: parse_json(json(sent.extensions).as_bytes(), StatusCode::BAD_REQUEST)?,
    })
}
