//! Sign-in with an identity provider's JWTs.

mod claims;
mod issuer;
mod jwk;
mod keys;
mod token;

use std::io;

pub use issuer::Issuer;

use crate::model::{Error, Result, Timestamp};
use crate::service::{Credential, FailedTest};
use keys::KeySource;
use token::Token;

/// Only the log says which it was.
const INVALID: Error =
    Error::Unauthenticated("the token's algorithm, signature, audience or claims are not accepted");

pub struct Providers(Vec<Provider>);

struct Provider {
    issuer: Issuer,
    keys: KeySource,
}

/// A token with the provider that it says it is from.
pub struct Unverified<'a> {
    provider: &'a Provider,
    token: Token<'a>,
}

impl Providers {
    /// Contacts nobody: keys are fetched when a token first needs them.
    pub fn new(issuers: &[Issuer]) -> io::Result<Self> {
        let mut providers: Vec<Provider> = Vec::new();
        for issuer in issuers {
            if providers.iter().any(|other| other.issuer.url == issuer.url) {
                return Err(io::Error::other(format!(
                    "the issuer {} is given twice; it belongs to one partner. \
                     For several audiences, repeat audience= in one --oidc",
                    issuer.url
                )));
            }
            providers.push(Provider {
                keys: KeySource::new(issuer).map_err(io::Error::other)?,
                issuer: issuer.clone(),
            });
        }
        Ok(Self(providers))
    }

    /// None unless the bearer token is a JWT that names one of the providers.
    pub fn claimed_by<'a>(&'a self, bearer: &'a str) -> Option<Box<Unverified<'a>>> {
        if self.0.is_empty() || Credential::is_own_secret(bearer) {
            return None;
        }
        let found = self.find(bearer).inspect_err(|failed| failed.log(None));
        found.ok().map(Box::new)
    }

    fn find<'a>(&'a self, bearer: &'a str) -> Result<Unverified<'a>, FailedTest> {
        let token = Token::parse(bearer);
        let token = token.ok_or_else(|| FailedTest::new("format", "it is not a signed JWT"))?;
        let named = &token.claims["iss"];
        match self.0.iter().find(|it| *named == *it.issuer.url) {
            Some(provider) => Ok(Unverified { provider, token }),
            None => Err(FailedTest::new("issuer", format!("its iss is {named}"))),
        }
    }
}

impl Unverified<'_> {
    pub async fn verify(&self, now: Timestamp) -> Result<Credential> {
        let Provider { issuer, keys } = self.provider;
        let refuse = |failed: FailedTest| {
            failed.log(Some(&issuer.url));
            INVALID
        };
        let algorithm = self.token.algorithm().map_err(refuse)?;
        let verdict = keys.check_signature(&self.token, algorithm).await?;
        verdict.map_err(refuse)?;
        let identity = claims::identity(issuer, &self.token.claims, now).map_err(refuse)?;
        Ok(Credential::vouched_for(issuer.partner.clone(), identity))
    }
}
