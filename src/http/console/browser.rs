//! What a browser sends and keeps: cookies, and where a request comes from.

use std::time::Duration;

use axum::http::HeaderMap;
use axum::http::header::COOKIE;
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use cookie::{Cookie, SameSite};
use reqwest::Url;
use sha2::{Digest, Sha256};

use crate::console::{Memory, Remembered};
use crate::http::origin::{header, is_behind_tls};
use crate::model::{Error, Result};

pub const SESSION: &str = "rolegraph_session";
/// Set by the page's script.
pub const ZONE: &str = "rolegraph_zone";

/// Before the name of each thing that the pages remember.
const MEMORY: &str = "rolegraph_memory_";

pub fn cookie(headers: &HeaderMap, name: &str) -> Option<String> {
    cookies(headers).find(|it| it.0 == name).map(|it| it.1)
}

pub fn cookies(headers: &HeaderMap) -> impl Iterator<Item = (String, String)> {
    let lines = headers
        .get_all(COOKIE)
        .iter()
        .map(|it| String::from_utf8_lossy(it.as_bytes()));
    let all = lines.flat_map(Cookie::split_parse).flatten();
    all.map(|it| (it.name().to_owned(), it.value().to_owned()))
}

pub fn memory(headers: &HeaderMap) -> Memory {
    Memory::of(cookies(headers).filter_map(|(name, value)| {
        let text = String::from_utf8(BASE64_URL_SAFE_NO_PAD.decode(value).ok()?).ok()?;
        Some((name.strip_prefix(MEMORY)?.to_owned(), text))
    }))
}

/// A `Set-Cookie` value.
pub fn remember(headers: &HeaderMap, it: &Remembered) -> String {
    let value = BASE64_URL_SAFE_NO_PAD.encode(&it.value);
    keep(headers, &format!("{MEMORY}{}", it.name), value, it.lifetime)
}

/// A `Set-Cookie` value. It is `Lax`, so that a link from a mail or from the provider arrives signed in.
pub fn keep(headers: &HeaderMap, name: &str, value: String, lifetime: Duration) -> String {
    keep_under("/console", headers, name, value, lifetime)
}

pub fn keep_under(
    path: &str,
    headers: &HeaderMap,
    name: &str,
    value: String,
    lifetime: Duration,
) -> String {
    Cookie::build((name, value))
        .path(path)
        .http_only(true)
        .same_site(SameSite::Lax)
        .secure(is_behind_tls(headers))
        .max_age(lifetime.try_into().unwrap_or_default())
        .to_string()
}

pub fn forget(headers: &HeaderMap, name: &'static str) -> String {
    keep(headers, name, String::new(), Duration::ZERO)
}

/// Compares hashes, so that the time taken tells nothing of the secret.
pub fn is_same_secret(sent: &str, expected: &str) -> bool {
    Sha256::digest(sent) == Sha256::digest(expected)
}

/// A browser says which site made it send a request. None if the sender says nothing.
pub fn is_from_own_site(headers: &HeaderMap) -> Option<bool> {
    match (header(headers, "sec-fetch-site"), header(headers, "origin")) {
        (Some(site), _) => Some(site == "same-origin" || site == "none"),
        (None, Some(origin)) => {
            Some(Url::parse(origin).is_ok_and(|it| Some(it.authority()) == header(headers, "host")))
        }
        (None, None) => None,
    }
}

/// A program that says nothing of a site has no ambient cookie.
pub fn require_own_site(headers: &HeaderMap) -> Result<()> {
    match is_from_own_site(headers) {
        Some(false) => Err(foreign_form()),
        Some(true) | None => Ok(()),
    }
}

pub fn foreign_form() -> Error {
    Error::Forbidden(
        "this form did not come from this session of the console: open the page again".to_owned(),
    )
}
