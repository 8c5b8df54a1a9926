//! An issuer's signing keys: found by discovery, and fetched again when they age or rotate.

use std::time::Duration;

use jsonwebtoken::jwk::{Jwk, PublicKeyUse};
use jsonwebtoken::{DecodingKey, Header};
use parking_lot::RwLock;
use serde_json::Value;
use tokio::sync::{Mutex, Semaphore};
use tokio::time::{Instant, sleep_until};

use super::issuer::trusted_url;
use crate::model::{Error, Result};

/// How long a key that the issuer has withdrawn can still be accepted.
const FRESH_FOR: Duration = Duration::from_secs(300);
/// The same, while the issuer cannot be reached.
const USABLE_FOR: Duration = Duration::from_secs(3600);
/// Tokens with made-up key ids cannot make us flood the issuer.
const BETWEEN_FETCHES: Duration = Duration::from_secs(1);
const AFTER_FAILURE: Duration = Duration::from_secs(3);
const FETCH_TIMEOUT: Duration = Duration::from_secs(3);
/// Nor can a slow issuer tie up the places that API keys need.
const WAITERS: usize = 64;
const MAX_DOCUMENT: usize = 1 << 20;

pub struct KeySource {
    issuer: String,
    client: reqwest::Client,
    keys: RwLock<Option<(Instant, Vec<Jwk>)>>,
    /// When the last fetch began, or for a failed one, when it ended and why.
    last_fetch: Mutex<Option<(Instant, Result<()>)>>,
    waiters: Semaphore,
}

impl KeySource {
    pub fn new(issuer: &str) -> reqwest::Result<Self> {
        let client = reqwest::Client::builder()
            .timeout(FETCH_TIMEOUT)
            .redirect(reqwest::redirect::Policy::none());
        Ok(Self {
            issuer: issuer.to_owned(),
            client: client.build()?,
            keys: RwLock::new(None),
            last_fetch: Mutex::new(None),
            waiters: Semaphore::new(WAITERS),
        })
    }

    /// The keys that may have signed a token with this header.
    pub async fn matching(&self, header: &Header) -> Result<Vec<DecodingKey>> {
        let fresh = self.held(header, FRESH_FOR);
        if !fresh.is_empty() {
            return Ok(fresh);
        }
        let refreshed = self.refresh().await;
        let usable = self.held(header, USABLE_FOR);
        refreshed.or_else(|error| {
            if usable.is_empty() {
                Err(error)
            } else {
                Ok(())
            }
        })?;
        Ok(usable)
    }

    fn held(&self, header: &Header, max_age: Duration) -> Vec<DecodingKey> {
        let held = self.keys.read();
        let keys = held
            .iter()
            .filter(|(at, _)| at.elapsed() < max_age)
            .flat_map(|(_, keys)| keys);
        let fitting = keys.filter(|Jwk { common: key, .. }| {
            (header.kid.is_none() || key.key_id == header.kid)
                && key
                    .public_key_use
                    .as_ref()
                    .is_none_or(|it| *it == PublicKeyUse::Signature)
                && key
                    .key_algorithm
                    .is_none_or(|it| it.to_string().parse() == Ok(header.alg))
        });
        fitting
            .filter_map(|key| DecodingKey::from_jwk(key).ok())
            .collect()
    }

    /// Returns once keys are held that were fetched after this was called.
    async fn refresh(&self) -> Result<()> {
        let asked = Instant::now();
        let _waiting = self
            .waiters
            .try_acquire()
            .map_err(|_| unreachable("too many requests wait for it"))?;
        let mut last = self.last_fetch.lock().await;
        match &*last {
            Some((began, Ok(()))) if *began >= asked => return Ok(()),
            Some((began, Ok(()))) => sleep_until(*began + BETWEEN_FETCHES).await,
            Some((ended, Err(error))) if ended.elapsed() < AFTER_FAILURE => {
                return Err(error.clone());
            }
            _ => {}
        }
        let began = Instant::now();
        let outcome = self
            .fetch()
            .await
            .map(|keys| *self.keys.write() = Some((began, keys)));
        *last = Some((
            if outcome.is_ok() {
                began
            } else {
                Instant::now()
            },
            outcome.clone(),
        ));
        outcome
    }

    async fn fetch(&self) -> Result<Vec<Jwk>> {
        let base = self.issuer.trim_end_matches('/');
        let discovery = self
            .get(&format!("{base}/.well-known/openid-configuration"))
            .await?;
        if discovery["issuer"] != self.issuer {
            return Err(unreachable(format!(
                "it calls itself {}, not {:?}",
                discovery["issuer"], self.issuer
            )));
        }
        let set = self
            .get(discovery["jwks_uri"].as_str().unwrap_or_default())
            .await?;
        let keys = set["keys"]
            .as_array()
            .ok_or_else(|| unreachable("its key set has no `keys`"))?;
        // One key of an unknown type must not spoil the rest.
        Ok(keys
            .iter()
            .filter_map(|key| serde_json::from_value(key.clone()).ok())
            .collect())
    }

    async fn get(&self, url: &str) -> Result<Value> {
        let failed = |why: reqwest::Error| unreachable(format!("{why:?}"));
        let sent = self
            .client
            .get(trusted_url(url).map_err(unreachable)?)
            .send()
            .await;
        let mut response = sent
            .and_then(reqwest::Response::error_for_status)
            .map_err(failed)?;
        let mut bytes = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(failed)? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > MAX_DOCUMENT {
                return Err(unreachable(format!("{url:?} is too large")));
            }
        }
        serde_json::from_slice(&bytes)
            .map_err(|why| unreachable(format!("{url:?} is not JSON: {why}")))
    }
}

fn unreachable(cause: impl ToString) -> Error {
    Error::Unavailable {
        message: "the identity provider's keys cannot be fetched; API keys still work",
        cause: cause.to_string(),
    }
}
