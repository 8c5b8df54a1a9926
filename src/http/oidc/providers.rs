//! The configured providers, and checking a token against the one that it names.

use std::io;

use super::claims::{self, Purpose};
use super::issuer::Issuer;
use super::keys::KeySource;
use super::token::Token;
use crate::model::{Error, Result, Timestamp};
use crate::service::{Credential, FailedTest};

/// Only the log says which it was.
pub(super) const INVALID: Error =
    Error::Unauthenticated("the token's algorithm, signature, audience or claims are not accepted");

pub struct Providers(pub(super) Vec<Provider>);

pub(super) struct Provider {
    pub issuer: Issuer,
    pub keys: KeySource,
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
        self.verify_for(Purpose::Api, now).await
    }

    pub(super) fn is_from(&self, issuer: &Issuer) -> bool {
        self.provider.issuer.url == issuer.url
    }

    pub(super) async fn verify_for(
        &self,
        purpose: Purpose<'_>,
        now: Timestamp,
    ) -> Result<Credential> {
        let Provider { issuer, keys } = self.provider;
        let refuse = |failed: FailedTest| {
            failed.log(Some(&issuer.url));
            INVALID
        };
        let algorithm = self.token.algorithm().map_err(refuse)?;
        let verdict = keys.check_signature(&self.token, algorithm).await?;
        verdict.map_err(refuse)?;
        let identity =
            claims::identity(issuer, purpose, &self.token.claims, now).map_err(refuse)?;
        Ok(Credential::vouched_for(issuer.partner.clone(), identity))
    }
}
