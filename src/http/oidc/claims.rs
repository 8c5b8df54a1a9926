//! Whether the claims of a signed token are meant for this service, and whom they name.

use std::slice;
use std::time::Duration;

use serde_json::Value;

use super::issuer::{Issuer, Match};
use super::token::identifier;
use crate::model::Timestamp;
use crate::service::{FailedTest, Identity, Subject};

/// How far the issuer's clock may be ahead of ours.
const SKEW: Duration = Duration::from_secs(60);
/// Longer text counts milliseconds, which as seconds would never expire.
const MAX_DIGITS_OF_SECONDS: usize = 11;

/// What a token must have been issued for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Api,
    /// An ID token, in answer to one sign-in.
    Console {
        client: &'a str,
        nonce: &'a str,
    },
}

/// Whether it has expired is judged whenever the identity is used.
pub fn identity(
    issuer: &Issuer,
    purpose: Purpose,
    claims: &Value,
    now: Timestamp,
) -> Result<Identity, FailedTest> {
    match purpose {
        Purpose::Api => check_audience(claims, &issuer.audience_claim, &issuer.audiences)?,
        Purpose::Console { client, nonce } => {
            check_audience(claims, "aud", &[client.to_owned()])?;
            if !claims["azp"].is_null() {
                check_audience(claims, "azp", &[client.to_owned()])?;
            }
            if claims["nonce"] != nonce {
                return Err(FailedTest::new("nonce", "it answers another sign-in"));
            }
        }
    }
    let expires_at = instant(&claims["exp"]).ok_or_else(|| failed("expiry", claims, "exp"))?;
    let has_begun = |start| start <= now.plus(SKEW);
    if !claims["nbf"].is_null() && !instant(&claims["nbf"]).is_some_and(has_begun) {
        return Err(failed("not before", claims, "nbf"));
    }
    Ok(Identity {
        issuer: issuer.url.clone(),
        subject: subject(issuer, claims)?,
        tenant: issuer.tenant.clone(),
        expires_at,
    })
}

fn check_audience(claims: &Value, claim: &str, audiences: &[String]) -> Result<(), FailedTest> {
    let named = match &claims[claim] {
        Value::Array(several) => several.as_slice(),
        one => slice::from_ref(one),
    };
    let mut named = named.iter().filter_map(identifier);
    match named.any(|it| audiences.contains(&it)) {
        true => Ok(()),
        false => Err(failed("audience", claims, claim)),
    }
}

fn subject(issuer: &Issuer, claims: &Value) -> Result<Subject, FailedTest> {
    let name = identifier(&claims[&issuer.claim]);
    let name = name.ok_or_else(|| failed("claim", claims, &issuer.claim))?;
    // Some providers let users type any address.
    if issuer.claim == "email" && !is_true(&claims["email_verified"]) {
        return Err(failed("claim", claims, "email_verified"));
    }
    Ok(match issuer.matches {
        Match::Id => Subject::Id(name.into()),
        // In one case, so that all its spellings share the caller's limits.
        Match::Login => Subject::Login(name.to_ascii_lowercase()),
        Match::ExternalId => Subject::ExternalId(issuer.url.clone(), name),
    })
}

fn is_true(value: &Value) -> bool {
    let text = value.as_str();
    *value == true || text.is_some_and(|it| it.eq_ignore_ascii_case("true"))
}

/// Seconds since 1970, as a number or as digits.
fn instant(value: &Value) -> Option<Timestamp> {
    let seconds = match value {
        Value::String(text) if text.len() <= MAX_DIGITS_OF_SECONDS => {
            text.parse::<u64>().ok()? as f64
        }
        other => other.as_f64().filter(|it| *it < u64::MAX as f64)?,
    };
    Some(Timestamp::from_micros((seconds * 1e6) as i64))
}

fn failed(test: &'static str, claims: &Value, name: &str) -> FailedTest {
    match claims.get(name) {
        Some(value) => FailedTest::new(test, format!("its {name} is {value}")),
        None => FailedTest::new(test, format!("it has no {name}")),
    }
}
