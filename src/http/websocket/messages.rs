use async_graphql::ServerError;
use axum::extract::ws::Message;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::graphql::{Reply, Request};
use crate::model::{Code, Error};

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Incoming {
    ConnectionInit {
        #[serde(default)]
        payload: Value,
    },
    Subscribe {
        id: String,
        payload: Request,
    },
    Complete {
        id: String,
    },
    Ping {},
    Pong {},
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Outgoing<'a> {
    ConnectionAck,
    Next {
        id: &'a str,
        payload: Reply,
    },
    Error {
        id: &'a str,
        payload: Vec<ServerError>,
    },
    Complete {
        id: &'a str,
    },
    Pong,
}

impl From<Outgoing<'_>> for Message {
    fn from(message: Outgoing) -> Self {
        Self::text(serde_json::to_string(&message).unwrap_or_default())
    }
}

/// Why the connection ends. A reason holds at most 123 bytes.
pub struct Close {
    pub code: u16,
    pub reason: String,
}

impl Close {
    pub fn new(code: u16, reason: impl Into<String>) -> Self {
        let mut reason: String = reason.into();
        reason.truncate(reason.floor_char_boundary(123));
        Self { code, reason }
    }

    pub fn because(error: Error) -> Self {
        const FORBIDDEN: u16 = 4403;
        const TRY_AGAIN_LATER: u16 = 1013;
        let code = if error.code() == Code::Unauthenticated {
            FORBIDDEN
        } else {
            TRY_AGAIN_LATER
        };
        Self::new(code, format!("{}: {error}", error.code().as_str()))
    }
}

/// Clients put it at the top of `connectionParams`, or under `headers`, in any letter case.
pub fn authorization(payload: &Value) -> Option<&str> {
    let fields = [payload, &payload["headers"]]
        .into_iter()
        .filter_map(Value::as_object);
    fields
        .flatten()
        .find(|(name, _)| name.eq_ignore_ascii_case("authorization"))?
        .1
        .as_str()
}
