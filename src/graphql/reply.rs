//! A GraphQL response, and the one place where errors get their `extensions`.

use async_graphql::{ErrorExtensionValues, Pos, Response, ServerError, Value};
use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::fast_path::json;
use crate::model::{Code, Error, Fault, Path};
use crate::service::budget::Unsent;

// Not async-graphql-axum's `GraphQLResponse`. That writes `"data": null` for a refusal, where the
// specification wants no `data`, and would write finished JSON as a list of bytes.
#[derive(Debug)]
pub struct Reply {
    pub errors: Vec<ServerError>,
    /// Absent, not null, when execution never began.
    data: Option<Value>,
    pub unsent: Option<Unsent>,
}

/// Why an operation was not run.
#[derive(Debug)]
pub enum Refusal {
    Error(Error),
    /// The document is not valid: what is wrong, and where.
    Invalid(Vec<(String, Vec<Pos>)>),
    /// The client is to send the document along with its hash.
    PersistedQueryNotFound,
}

impl Refusal {
    pub fn invalid(message: impl ToString) -> Self {
        Self::Invalid(vec![(message.to_string(), Vec::new())])
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Reply {
    pub fn refused(refusal: impl Into<Refusal>, request_id: &str) -> Self {
        let errors = match refusal.into() {
            Refusal::Error(error) => vec![entry(&error, request_id)],
            Refusal::Invalid(faults) => {
                let located = |(message, locations): (String, _)| ServerError {
                    locations,
                    ..entry(&bad_input(&message), request_id)
                };
                faults.into_iter().map(located).collect()
            }
            Refusal::PersistedQueryNotFound => {
                // Apollo's clients look for exactly these words.
                let mut entry = ServerError::new("PersistedQueryNotFound", None);
                entry
                    .extensions
                    .get_or_insert_default()
                    .set("code", "PERSISTED_QUERY_NOT_FOUND");
                vec![entry]
            }
        };
        Self {
            errors,
            data: None,
            unsent: None,
        }
    }

    pub(super) fn of_data(json: &[u8]) -> Self {
        Self {
            errors: Vec::new(),
            data: Some(json::finished(json.to_vec())),
            unsent: None,
        }
    }

    /// None after an error, and for an answer so large that it had to wait its turn.
    pub(super) fn data_to_keep(&self) -> Option<Vec<u8>> {
        let is_plain = self.errors.is_empty() && self.unsent.is_none();
        let data = self.data.as_ref().filter(|_| is_plain)?;
        let mut json = Vec::with_capacity(json::finished_size(data));
        json::append(&mut json, data);
        Some(json)
    }

    pub fn to_json(&self) -> Vec<u8> {
        const ROOM_FOR_THE_REST: usize = 512;
        let finished = self.data.as_ref().map_or(0, json::finished_size);
        let mut json = Vec::with_capacity(finished + ROOM_FOR_THE_REST);
        self.append_to(&mut json);
        json
    }

    pub fn batch_to_json(replies: &[Self]) -> Vec<u8> {
        let mut json = Vec::new();
        json::append_list(&mut json, replies, |json, reply| reply.append_to(json));
        json
    }

    fn append_to(&self, json: &mut Vec<u8>) {
        let has_errors = !self.errors.is_empty();
        json.push(b'{');
        if has_errors {
            json::append_key(json, 0, "errors");
            json::append_serialized(json, &self.errors);
        }
        if let Some(data) = &self.data {
            json::append_key(json, has_errors.into(), "data");
            json::append(json, data);
        }
        json.push(b'}');
    }

    pub fn was_refused(&self) -> bool {
        self.data.is_none()
    }

    pub fn error_codes(&self) -> impl Iterator<Item = &str> {
        self.errors
            .iter()
            .filter_map(|entry| match entry.extensions.as_ref()?.get("code")? {
                Value::String(code) => Some(code.as_str()),
                _ => None,
            })
    }

    /// Execution began, and was given up as a whole.
    pub fn abandoned(error: Error, request_id: &str) -> Self {
        Self {
            data: Some(Value::Null),
            ..Self::refused(error, request_id)
        }
    }

    pub(super) fn executed(
        Response {
            mut errors, data, ..
        }: Response,
        unsent: Option<Unsent>,
        request_id: &str,
    ) -> Self {
        for entry in &mut errors {
            // An error that is not ours is the library's refusal of an argument.
            let error = entry.source::<Error>().cloned();
            let error = error.unwrap_or_else(|| bad_input(&entry.message));
            entry.extensions = Some(extensions(&error, request_id));
        }
        Self {
            errors,
            data: Some(data),
            unsent,
        }
    }
}

/// For a reply inside another message. By itself, [`Reply::to_json`] is faster.
impl Serialize for Reply {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let json = self.to_json();
        let json: &RawValue = serde_json::from_slice(&json).map_err(S::Error::custom)?;
        json.serialize(out)
    }
}

fn bad_input(message: &str) -> Error {
    Error::violation(Path::default(), Fault::Invalid, message)
}

fn entry(error: &Error, request_id: &str) -> ServerError {
    ServerError {
        extensions: Some(extensions(error, request_id)),
        ..ServerError::new(error.to_string(), None)
    }
}

fn extensions(error: &Error, request_id: &str) -> ErrorExtensionValues {
    let mut extensions = ErrorExtensionValues::default();
    extensions.set("code", error.code().as_str());
    if let Error::Violations(violations) = error {
        extensions.set(
            "violations",
            async_graphql::to_value(&violations.0).unwrap_or_default(),
        );
    }
    if matches!(error.code(), Code::Internal | Code::Unavailable) {
        extensions.set("requestId", request_id);
    }
    error.log(request_id);
    extensions
}
