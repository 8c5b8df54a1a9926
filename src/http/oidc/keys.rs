//! An issuer's signing keys: found by discovery, and fetched again when they age or rotate.

use std::sync::Arc;
use std::time::Duration;

use jsonwebtoken::Algorithm;
use parking_lot::RwLock;
use reqwest::Url;
use serde_json::Value;
use tokio::sync::{Mutex, Semaphore};
use tokio::time::{Instant, sleep_until};

use super::issuer::{Issuer, trusted_url};
use super::jwk::SigningKey;
use super::token::Token;
use crate::model::{Error, Result};
use crate::service::FailedTest;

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
/// Some providers' firewalls refuse a request without one.
const USER_AGENT: &str = concat!("rolegraph/", env!("CARGO_PKG_VERSION"));
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct KeySource {
    issuer: Arc<str>,
    discovery: String,
    pub client: reqwest::Client,
    keys: RwLock<Option<(Instant, Vec<SigningKey>)>>,
    /// The discovery document that led to them.
    document: RwLock<Value>,
    /// When the last fetch began, or for a failed one, when it ended and why.
    last_fetch: Mutex<Option<(Instant, Result<()>)>>,
    waiters: Semaphore,
}

impl KeySource {
    pub fn new(issuer: &Issuer) -> reqwest::Result<Self> {
        let client = reqwest::Client::builder()
            .user_agent(USER_AGENT)
            .timeout(FETCH_TIMEOUT)
            .redirect(reqwest::redirect::Policy::none());
        Ok(Self {
            issuer: issuer.url.clone(),
            discovery: issuer.discovery.clone(),
            client: client.build()?,
            keys: RwLock::new(None),
            document: RwLock::default(),
            last_fetch: Mutex::new(None),
            waiters: Semaphore::new(WAITERS),
        })
    }

    /// The verdict, or an error if there can be none while the issuer is unreachable.
    pub async fn check_signature(
        &self,
        token: &Token<'_>,
        algorithm: Algorithm,
    ) -> Result<Result<(), FailedTest>> {
        let id = token.key_id();
        let mut keys = self.held(id.as_deref(), algorithm, FRESH_FOR);
        let any_signed = |keys: &[SigningKey]| keys.iter().any(|it| it.signed(token, algorithm));
        if any_signed(&keys) {
            return Ok(Ok(()));
        }
        // Without an id to go by, a signature that fails is the only sign of a new key.
        if id.is_none() || keys.iter().all(|it| it.id != id) {
            let refreshed = self.refresh().await;
            keys = self.held(id.as_deref(), algorithm, USABLE_FOR);
            if keys.is_empty() {
                refreshed?;
            } else if any_signed(&keys) {
                return Ok(Ok(()));
            }
        }
        let test = if keys.is_empty() { "key" } else { "signature" };
        let id = id.as_deref().unwrap_or("missing");
        let detail = format!("its alg is {algorithm:?}, and its kid is {id}");
        Ok(Err(FailedTest::new(test, detail)))
    }

    /// One of the addresses in the discovery document.
    pub async fn endpoint(&self, name: &str) -> Result<Url> {
        let is_fresh = |(at, _): &(Instant, _)| at.elapsed() < FRESH_FOR;
        if !self.keys.read().as_ref().is_some_and(is_fresh) {
            self.refresh().await?;
        }
        trusted_url(self.document.read()[name].as_str().unwrap_or_default()).map_err(unreachable)
    }

    /// The keys that may have signed a token with this key id and algorithm.
    fn held(&self, id: Option<&str>, algorithm: Algorithm, max_age: Duration) -> Vec<SigningKey> {
        let held = self.keys.read();
        let keys = held
            .iter()
            .filter(|(at, _)| at.elapsed() < max_age)
            .flat_map(|(_, keys)| keys);
        keys.filter(|it| it.fits(id, algorithm)).cloned().collect()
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

    async fn fetch(&self) -> Result<Vec<SigningKey>> {
        let discovery = self.get(&self.discovery).await?;
        if discovery["issuer"] != *self.issuer {
            return Err(unreachable(format!(
                "it calls itself {:.200}, not {:?}",
                discovery["issuer"].to_string(),
                self.issuer
            )));
        }
        let set = self
            .get(discovery["jwks_uri"].as_str().unwrap_or_default())
            .await?;
        let keys = set["keys"]
            .as_array()
            .ok_or_else(|| unreachable("its key set has no `keys`"))?;
        *self.document.write() = discovery;
        // One key of an unknown type must not spoil the rest.
        Ok(keys.iter().filter_map(SigningKey::read).collect())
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
        serde_json::from_slice(bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes))
            .map_err(|why| unreachable(format!("{url:?} is not JSON: {why}")))
    }
}

fn unreachable(cause: impl ToString) -> Error {
    Error::Unavailable {
        message: "the identity provider's keys cannot be fetched; API keys still work",
        cause: cause.to_string(),
    }
}
