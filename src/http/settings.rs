//! The server's settings. Each is a flag of `rolegraph serve`, and its doc comment is the help.

use std::num::NonZeroU32;
use std::str::FromStr;
use std::time::Duration;

use axum::http::HeaderValue;
use clap::Args;
use clap::builder::BoolishValueParser;
use reqwest::Url;

use super::graphiql::Graphiql;
use super::oidc::Issuer;
use crate::graphql::QueryLimits;

#[derive(Args, Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    #[arg(skip)]
    pub graphiql: Graphiql,
    /// Let web pages from this origin call the API, such as https://app.example.com. Repeatable
    #[arg(
        long = "cors-origin",
        env = "ROLEGRAPH_CORS_ORIGIN",
        value_name = "ORIGIN",
        value_delimiter = ','
    )]
    pub cors_origins: Vec<Origin>,
    /// Accept an identity provider's JWTs. Repeatable
    ///
    /// Write issuer=URL,audience=TEXT,partner=ID. By default the claim `sub` holds the user's id;
    /// add claim=NAME for another claim, and match=login or match=externalId to suit. Repeat
    /// audience= to accept several, and add audience-claim=NAME if it is not in `aud`. tenant=ID
    /// confines the issuer to that tenant's users, and discovery=URL says where its discovery
    /// document is. console-client=ID lets people sign in to the console with it, and
    /// console-secret-file=PATH holds that client's secret. In the environment variable, separate providers with semicolons.
    #[arg(
        long = "oidc",
        env = "ROLEGRAPH_OIDC",
        value_name = "SETTINGS",
        value_delimiter = ';'
    )]
    pub issuers: Vec<Issuer>,
    /// Do not serve the web console at /console
    #[arg(long, env = "ROLEGRAPH_NO_CONSOLE", value_parser = BoolishValueParser::new())]
    pub no_console: bool,
    /// Show all four fields of PageInfo in the subgraph schema, as Relay's subgraphs have them
    #[arg(long, env = "ROLEGRAPH_RELAY_PAGE_INFO", value_parser = BoolishValueParser::new())]
    pub relay_page_info: bool,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args, Clone, Copy, Debug)]
#[command(next_help_heading = "Limits")]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in a request body
    #[arg(long, env = "ROLEGRAPH_MAX_BODY_BYTES", value_name = "N", default_value_t = Self::default().max_body_bytes)]
    pub max_body_bytes: usize,
    /// Operations in a batch
    #[arg(long, env = "ROLEGRAPH_MAX_BATCH", value_name = "N", default_value_t = Self::default().max_batch)]
    pub max_batch: usize,
    /// Milliseconds for a request, and for a subscriber to take a message
    #[arg(long, env = "ROLEGRAPH_REQUEST_TIMEOUT_MS", value_name = "N", default_value_t = Self::default().request_timeout_ms)]
    pub request_timeout_ms: u64,
    /// Requests under way at once. One key may use three quarters of them
    #[arg(long, env = "ROLEGRAPH_MAX_REQUESTS", value_name = "N", default_value_t = Self::default().max_requests)]
    pub max_requests: usize,
    /// Subscriptions at once, and WebSockets. One key may use three quarters of them
    #[arg(long, env = "ROLEGRAPH_MAX_SUBSCRIPTIONS", value_name = "N", default_value_t = Self::default().max_subscriptions)]
    pub max_subscriptions: usize,
    /// Operations a second for each key, on each node [default: unlimited]
    #[arg(long, env = "ROLEGRAPH_RATE_LIMIT", value_name = "N")]
    pub rate_limit: Option<NonZeroU32>,
    #[command(flatten)]
    pub query: QueryLimits,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_body_bytes: 8 << 20,
            max_batch: 20,
            request_timeout_ms: 30_000,
            max_requests: 512,
            max_subscriptions: 1_000,
            rate_limit: None,
            query: QueryLimits::default(),
        }
    }
}

impl Limits {
    pub(super) fn request_timeout(&self) -> Duration {
        Duration::from_millis(self.request_timeout_ms)
    }
}

/// A scheme, host and port, spelled as browsers send it.
#[derive(Clone, Debug)]
pub struct Origin(pub(super) HeaderValue);

impl FromStr for Origin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "an origin is a scheme and a host without wildcard or path, such as https://app.example.com";
        let url = Url::parse(text.trim()).map_err(|_| EXPECTED)?;
        if !url.origin().is_tuple() || url.path() != "/" || text.contains('*') {
            return Err(EXPECTED);
        }
        url.origin()
            .ascii_serialization()
            .parse()
            .map(Self)
            .map_err(|_| EXPECTED)
    }
}
