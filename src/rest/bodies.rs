//! Whole answers: a role with its lists, a token and a failure.

use indexmap::IndexMap;
use serde::Serialize;
use utoipa::ToSchema;

use super::items::Item;
use crate::model::{Error, Violation};
use crate::service::{Entry, IssuedToken};

/// A short request can hold a great many faults. The message counts them all.
const VIOLATIONS_SHOWN: usize = 1_000;

pub type Lists = IndexMap<&'static str, Vec<ListEntry>>;

#[derive(Serialize)]
pub struct WholeRole {
    #[serde(flatten)]
    pub role: Option<Item>,
    #[serde(flatten)]
    pub lists: Lists,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ListEntry {
    #[serde(flatten)]
    target: Option<Item>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expires_at: Option<String>,
}

impl ListEntry {
    pub fn of(entry: &Entry) -> Self {
        // With the fraction of a second, if there is one, or posting it back would move it.
        const EXACT: &str = "%Y-%m-%dT%H:%M:%S%.f%z";
        Self {
            target: Item::within_role(&entry.target),
            expires_at: entry
                .expires_at
                .map(|it| it.utc().format(EXACT).to_string()),
        }
    }
}

/// Stands in for a key, on every node and on GraphQL too.
#[derive(Serialize, ToSchema)]
pub struct Token {
    access_token: String,
    /// Always `bearer`.
    token_type: &'static str,
    /// Seconds: two hours, or what is left of the key's own time.
    expires_in: i64,
    /// Always `global`: a token may do all that its key may.
    scope: &'static str,
}

impl From<IssuedToken> for Token {
    fn from(issued: IssuedToken) -> Self {
        Self {
            access_token: issued.secret,
            token_type: "bearer",
            expires_in: issued.seconds_left,
            scope: "global",
        }
    }
}

/// Why a request was refused.
#[derive(Serialize, ToSchema)]
pub struct Failure<'a> {
    /// The same codes as on GraphQL, such as `NOT_FOUND`.
    code: &'static str,
    message: String,
    /// What is wrong with the input, each with a `path`, a `code` and a `message`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<Object>, required = false)]
    violations: Vec<&'a Violation>,
    /// OAuth's own name for the fault, on the token routes only.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'static str>,
}

impl<'a> Failure<'a> {
    pub fn new(error: &'a Error, oauth_name: Option<&'static str>) -> Self {
        Self {
            code: error.code().as_str(),
            message: error.to_string(),
            violations: error.violations().iter().take(VIOLATIONS_SHOWN).collect(),
            error: oauth_name,
        }
    }
}
