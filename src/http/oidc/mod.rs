//! Sign-in with an identity provider's JWTs.

mod issuer;
mod keys;

use std::io;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use jsonwebtoken::{Algorithm, Validation};
use serde_json::Value;

pub use issuer::Issuer;

use crate::model::{Error, Result, Timestamp};
use crate::service::{Credential, UserName};
use keys::KeySource;

/// Public-key algorithms only: with HMAC, the issuer's public key would serve to sign.
const ALGORITHMS: [Algorithm; 9] = {
    use Algorithm::*;
    [
        RS256, RS384, RS512, PS256, PS384, PS512, ES256, ES384, EdDSA,
    ]
};
/// How far the issuer's clock may be ahead of ours.
const SKEW: std::time::Duration = std::time::Duration::from_secs(60);
const INVALID: Error =
    Error::Unauthenticated("the token's algorithm, signature, audience or claims are not accepted");

pub struct Providers(Vec<Provider>);

pub struct Provider {
    issuer: Issuer,
    keys: KeySource,
}

impl Providers {
    /// Contacts nobody: keys are fetched when a token first needs them.
    pub fn new(issuers: &[Issuer]) -> io::Result<Self> {
        let mut providers: Vec<Provider> = Vec::new();
        for issuer in issuers {
            if providers.iter().any(|other| other.issuer.url == issuer.url) {
                return Err(io::Error::other(format!(
                    "the issuer {} is given twice; it belongs to one partner",
                    issuer.url
                )));
            }
            providers.push(Provider {
                keys: KeySource::new(&issuer.url).map_err(io::Error::other)?,
                issuer: issuer.clone(),
            });
        }
        Ok(Self(providers))
    }

    /// The provider that a JWT says it is from, which is yet to be verified.
    pub fn claimed_by(&self, token: &str) -> Option<&Provider> {
        if self.0.is_empty() {
            return None;
        }
        let claims = BASE64_URL_SAFE_NO_PAD
            .decode(token.split('.').nth(1)?)
            .ok()?;
        let claims: Value = serde_json::from_slice(&claims).ok()?;
        self.0
            .iter()
            .find(|provider| claims["iss"] == provider.issuer.url)
    }
}

impl Provider {
    pub async fn verify(&self, token: &str, now: Timestamp) -> Result<Credential> {
        let header = jsonwebtoken::decode_header(token).map_err(|_| INVALID)?;
        if !ALGORITHMS.contains(&header.alg) {
            return Err(INVALID);
        }
        let mut validation = Validation::new(header.alg);
        validation.set_issuer(&[&self.issuer.url]);
        validation.set_audience(&[&self.issuer.audience]);
        validation.set_required_spec_claims(&["iss", "aud", "exp"]);
        // Expiry is judged by the service's clock, and again whenever the credential is used.
        validation.validate_exp = false;
        let keys = self.keys.matching(&header).await?;
        let verified = keys
            .iter()
            .find_map(|key| jsonwebtoken::decode::<Value>(token, key, &validation).ok());
        self.credential(&verified.ok_or(INVALID)?.claims, now)
            .ok_or(INVALID)
    }

    fn credential(&self, claims: &Value, now: Timestamp) -> Option<Credential> {
        let instant = |name: &str| {
            claims[name]
                .as_f64()
                .map(|it| Timestamp::from_micros((it * 1e6) as i64))
        };
        let too_early = instant("nbf").is_some_and(|start| now.plus(SKEW) < start);
        // Some providers let users type any address.
        let unverified = self.issuer.claim == "email" && claims["email_verified"] != true;
        let name = claims[&self.issuer.claim]
            .as_str()
            .filter(|_| !too_early && !unverified)?;
        let user = match self.issuer.matches_login {
            true => UserName::Login(name.to_owned()),
            false => UserName::Id(name.into()),
        };
        Some(Credential::vouched_for(
            self.issuer.partner.clone(),
            user,
            instant("exp")?,
        ))
    }
}
