//! Keeps the bodies of requests and answers within bounds.

use std::time::{Duration, Instant};

use axum::body::{Body, Bytes, HttpBody};
use axum::http::StatusCode;
use futures_util::{FutureExt, StreamExt};
use serde::de::DeserializeOwned;
use tokio::sync::OwnedSemaphorePermit;

use super::app::App;
use super::status::Rejection;
use crate::graphql::MAX_INPUT_VALUES;
use crate::model::Error;
use crate::service::{CallerId, Session};

/// Past this, a body waits for its turn among the large ones.
const LARGE: usize = 128 << 10;
const PROMPT: Duration = Duration::from_millis(50);

pub struct Received {
    pub bytes: Vec<u8>,
    /// Held until the request ends, since what is parsed from the bytes is larger still.
    _turn: Option<OwnedSemaphorePermit>,
}

impl App {
    /// A caller who took their time signs in again, or holding a body back would outlast a revocation.
    pub async fn receive(&self, body: Body, session: &mut Session) -> Result<Received, Rejection> {
        let started = Instant::now();
        let received = self.read(body, session.caller_id()).await?;
        if started.elapsed() > PROMPT {
            *session = self
                .service
                .sign_in(session.credential().clone())
                .boxed()
                .await?;
        }
        Ok(received)
    }

    async fn read(&self, body: Body, caller: CallerId) -> Result<Received, Rejection> {
        let limit = self.limits.max_body_bytes;
        let too_large =
            || Rejection::too_large(format!("the request body is larger than {limit} bytes"));
        let announced_too_large = body.size_hint().lower() > limit as u64;
        let (mut bytes, mut upload) = (Vec::new(), None);
        let mut chunks = body.into_data_stream();
        if announced_too_large {
            tokio::spawn(discard(chunks, limit));
            return Err(too_large());
        }
        while let Some(chunk) = chunks.next().await {
            let chunk = chunk.map_err(|_| {
                Rejection::malformed(StatusCode::BAD_REQUEST, "the request body was cut off")
            })?;
            if bytes.len() + chunk.len() > limit {
                tokio::spawn(discard(chunks, limit));
                return Err(too_large());
            }
            bytes.extend_from_slice(&chunk);
            if bytes.len() > LARGE && upload.is_none() {
                match self.admission.uploads.enter_as(caller.clone()) {
                    Ok(slot) => upload = Some(slot),
                    Err(busy) => {
                        tokio::spawn(discard(chunks, limit));
                        return Err(busy.into());
                    }
                }
            }
        }
        // Only once it is whole, so that a slow sender holds up nobody else.
        let waiting = self.admission.large_bodies.clone().acquire_owned();
        let turn = match upload {
            Some(_) => Some(waiting.await.map_err(Error::internal)?),
            None => None,
        };
        Ok(Received { bytes, _turn: turn })
    }
}

/// A client that is still sending when the connection closes sees a reset, not the answer. So a
/// refused body is read on for a moment, and thrown away.
async fn discard(mut chunks: axum::body::BodyDataStream, limit: usize) {
    const PATIENCE: Duration = Duration::from_secs(2);
    let drain = async {
        let mut allowance = limit.saturating_mul(4).max(1 << 20);
        while let Some(Ok(chunk)) = chunks.next().await
            && let Some(rest) = allowance.checked_sub(chunk.len())
        {
            allowance = rest;
        }
    };
    tokio::time::timeout(PATIENCE, drain).await.ok();
}

/// `status` is the one for JSON that is malformed or has the wrong shape.
pub fn parse_json<T: DeserializeOwned>(bytes: &[u8], status: StatusCode) -> Result<T, Rejection> {
    parse_json_within(MAX_INPUT_VALUES, bytes, status)
}

pub fn parse_json_within<T: DeserializeOwned>(
    most_values: usize,
    bytes: &[u8],
    status: StatusCode,
) -> Result<T, Rejection> {
    // A parsed value takes many times its bytes, and each is preceded by one of these.
    let separators = || {
        bytes
            .iter()
            .filter(|byte| matches!(byte, b',' | b'[' | b'{'))
            .count()
    };
    if bytes.len() > most_values && separators() > most_values {
        return Err(Rejection::too_large(format!(
            "the request holds more than {most_values} values"
        )));
    }
    serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)).map_err(
        |why| match why.to_string() {
            why if why.starts_with("recursion limit") => {
                Rejection::too_large("the JSON nests too deeply".to_owned())
            }
            why => Rejection::malformed(
                status,
                format!("the request is not the JSON that was expected: {why}"),
            ),
        },
    )
}

/// An answer's bytes. `guard` is dropped once the client has taken them, so that until then the
/// request counts against its limits.
pub fn bytes_with_guard(bytes: Vec<u8>, guard: impl Send + 'static) -> Bytes {
    struct Outgoing<H>(Vec<u8>, H);
    impl<H> AsRef<[u8]> for Outgoing<H> {
        fn as_ref(&self) -> &[u8] {
            &self.0
        }
    }
    Bytes::from_owner(Outgoing(bytes, guard))
}
