//! The scheme and host that the caller used, for addresses in their own answer.

use axum::http::HeaderMap;
use reqwest::Url;

use crate::model::{Error, Result};

pub fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

/// Whether a proxy or the browser says that the request came over TLS.
pub fn is_behind_tls(headers: &HeaderMap) -> bool {
    let lower = |name| {
        header(headers, name)
            .unwrap_or_default()
            .to_ascii_lowercase()
    };
    lower("x-forwarded-proto").starts_with("https")
        || lower("forwarded").replace('"', "").contains("proto=https")
        || lower("origin").starts_with("https://")
}

pub fn origin(headers: &HeaderMap) -> Result<Url> {
    let scheme = if is_behind_tls(headers) {
        "https"
    } else {
        "http"
    };
    let host =
        header(headers, "host").filter(|it| it.len() <= 255 && !it.contains(['/', '?', '#', '@']));
    let given = host.and_then(|host| Url::parse(&format!("{scheme}://{host}")).ok());
    given
        .map_or_else(|| Url::parse("http://localhost"), Ok)
        .map_err(Error::internal)
}
