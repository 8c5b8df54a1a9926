//! The sign-ins that are under way at a provider. Each has its own cookie, so that tabs do not
//! disturb each other, and any node can finish it.

use std::time::Duration;

use axum::http::HeaderMap;
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};

use super::browser;
use crate::http::oidc::Attempt;
use crate::model::Result;

const PREFIX: &str = "rolegraph_sign_in_";
const PATH: &str = "/console/sign-in";
const LIFETIME: Duration = Duration::from_secs(15 * 60);
/// For all of them together, as proxies commonly refuse a header of 8 KiB.
const MAX_BYTES: usize = 6_000;

/// `Set-Cookie` values that keep an attempt with the page that it leads to, and drop the oldest
/// that no longer fit.
pub fn keep(headers: &HeaderMap, attempt: &Attempt, next: &str) -> Result<Vec<String>> {
    let name = name(&attempt.state);
    let value = BASE64_URL_SAFE_NO_PAD.encode(serde_json::to_vec(&(attempt, next))?);
    let mut bytes = name.len() + value.len();
    let mut changes = vec![browser::keep_under(PATH, headers, &name, value, LIFETIME)];
    // Browsers send the oldest first.
    let others = Vec::from_iter(browser::cookies(headers).filter(|it| it.0.starts_with(PREFIX)));
    for (name, value) in others.iter().rev() {
        bytes += name.len() + value.len();
        if bytes > MAX_BYTES {
            changes.push(remove(headers, name));
        }
    }
    Ok(changes)
}

/// The attempt that this browser began with this state, and the page that it leads to.
pub fn find(headers: &HeaderMap, state: &str) -> Option<(Attempt, String)> {
    let kept = BASE64_URL_SAFE_NO_PAD.decode(browser::cookie(headers, &name(state))?);
    let (attempt, next): (Attempt, String) = serde_json::from_slice(&kept.ok()?).ok()?;
    browser::is_same_secret(state, &attempt.state).then_some((attempt, next))
}

/// A `Set-Cookie` value.
pub fn forget(headers: &HeaderMap, state: &str) -> String {
    remove(headers, &name(state))
}

fn remove(headers: &HeaderMap, name: &str) -> String {
    browser::keep_under(PATH, headers, name, String::new(), Duration::ZERO)
}

fn name(state: &str) -> String {
    format!("{PREFIX}{:.16}", hex::encode(Sha256::digest(state)))
}
