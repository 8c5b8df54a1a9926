//! SCIM's error bodies.

use axum::http::StatusCode;
use serde_json::{Value, json};

use crate::model::{Code, Error, Violation};

pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    /// Of the protocol, with its `scimType` if it has one.
    Scim(StatusCode, Option<&'static str>, String),
    /// Of the service or the server.
    Other(Error),
    /// A refusal of all of a request but what it takes away.
    ButForRemoval(Box<Failure>),
}

/// Lets a request be read to its end, since a removal may follow a fault.
#[derive(Default)]
pub struct FirstFault(Option<Failure>);

impl FirstFault {
    pub fn add(&mut self, failure: Failure) {
        self.0.get_or_insert(failure);
    }

    pub fn note<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|failure| self.add(failure)).ok()
    }

    pub fn into_failure(self) -> Option<Failure> {
        self.0
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl Failure {
    pub fn bad(scim_type: &'static str, detail: impl Into<String>) -> Self {
        Self::Scim(StatusCode::BAD_REQUEST, Some(scim_type), detail.into())
    }

    pub fn plain(status: StatusCode, detail: impl Into<String>) -> Self {
        Self::Scim(status, None, detail.into())
    }

    pub fn invalid_value(attribute: &str, expected: &str) -> Self {
        Self::bad("invalidValue", format!("{attribute} {expected}"))
    }

    /// `status_of` gives the status that the other doors use for an error.
    pub fn into_answer(self, status_of: impl Fn(Error) -> StatusCode) -> (StatusCode, Value) {
        let (status, scim_type, detail) = self.into_parts(status_of);
        let mut body = json!({
            "schemas": ["urn:ietf:params:scim:api:messages:2.0:Error"],
            "status": status.as_str(),
            "detail": detail,
        });
        if let Some(scim_type) = scim_type {
            body["scimType"] = scim_type.into();
        }
        (status, body)
    }

    fn into_parts(
        self,
        status_of: impl Fn(Error) -> StatusCode,
    ) -> (StatusCode, Option<&'static str>, String) {
        match self {
            Self::Scim(status, scim_type, detail) => (status, scim_type, detail),
            Self::ButForRemoval(refusal) => {
                let (status, scim_type, detail) = refusal.into_parts(status_of);
                let detail = format!("{detail}. Only what the request takes away was stored");
                (status, scim_type, detail)
            }
            Self::Other(error) if error.violations().is_empty() => {
                let detail = error.to_string();
                match status_of(error) {
                    StatusCode::UNPROCESSABLE_ENTITY => {
                        (StatusCode::BAD_REQUEST, Some("tooMany"), detail)
                    }
                    status => (status, None, detail),
                }
            }
            Self::Other(error) => {
                let detail =
                    Vec::from_iter(error.violations().iter().take(20).map(describe)).join("; ");
                match error.code() {
                    Code::Conflict => (StatusCode::CONFLICT, Some("uniqueness"), detail),
                    _ => (StatusCode::BAD_REQUEST, Some("invalidValue"), detail),
                }
            }
        }
    }
}

/// Under the attribute's name in SCIM.
fn describe(violation: &Violation) -> String {
    let path = violation.path.to_string();
    let attribute = match path.split(['[', '.']).next().unwrap_or_default() {
        "loginName" => "userName",
        "firstName" => "name.givenName",
        "lastName" => "name.familyName",
        "email" => "emails",
        "phoneNumber" => "phoneNumbers",
        "name" => "displayName",
        "users" => "members",
        other => other,
    };
    format!("{attribute}: {}", violation.message)
}
