//! The console's sign-in: the authorization code flow with PKCE.

use oauth2::basic::{
    BasicErrorResponse, BasicRevocationErrorResponse, BasicTokenIntrospectionResponse,
    BasicTokenType,
};
use oauth2::{
    AuthType, AuthUrl, AuthorizationCode, CsrfToken, ExtraTokenFields, PkceCodeChallenge,
    PkceCodeVerifier, RedirectUrl, RequestTokenError, Scope, StandardRevocableToken,
    StandardTokenResponse, TokenUrl,
};
use reqwest::Url;
use serde::{Deserialize, Serialize};

use super::claims::Purpose;
use super::issuer::{ConsoleClient, Issuer};
use super::providers::{INVALID, Provider, Providers};
use crate::model::{Error, PartnerId, Result, TenantId, Timestamp};
use crate::service::{Credential, FailedTest};

type Client = oauth2::Client<
    BasicErrorResponse,
    StandardTokenResponse<WithIdToken, BasicTokenType>,
    BasicTokenIntrospectionResponse,
    StandardRevocableToken,
    BasicRevocationErrorResponse,
>;

#[derive(Deserialize, Serialize)]
struct WithIdToken {
    id_token: String,
}

impl ExtraTokenFields for WithIdToken {}

impl std::fmt::Debug for WithIdToken {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("[redacted]")
    }
}

/// A sign-in under way. The browser keeps it, so any node can finish it.
#[derive(Deserialize, Serialize)]
pub struct Attempt {
    pub issuer: String,
    pub state: String,
    nonce: String,
    verifier: String,
    redirect: Url,
}

impl Providers {
    /// The issuers with which people can sign in to the console.
    pub fn for_console(&self) -> impl Iterator<Item = &str> {
        self.console_issuers().map(|it| &*it.url)
    }

    /// Whether one of those serves the users of this tenant.
    pub fn serves_console_of(&self, partner: &PartnerId, tenant: &TenantId) -> bool {
        let serves = |it: &Issuer| {
            it.partner == *partner && it.tenant.as_ref().is_none_or(|own| own == tenant)
        };
        self.console_issuers().any(serves)
    }

    /// Where to send the browser, which the provider sends back to `redirect`.
    pub async fn begin(&self, issuer: &str, redirect: Url) -> Result<(Url, Attempt)> {
        let (provider, client) = self.console_client(issuer)?;
        let endpoint = provider.keys.endpoint("authorization_endpoint").await?;
        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let nonce = CsrfToken::new_random().into_secret();
        let (url, state) = Client::new(client.id.clone())
            .set_auth_uri(AuthUrl::from_url(endpoint))
            .set_redirect_uri(RedirectUrl::from_url(redirect.clone()))
            .authorize_url(CsrfToken::new_random)
            .add_scopes(["openid", "profile", "email"].map(|it| Scope::new(it.to_owned())))
            .add_extra_param("nonce", &nonce)
            .set_pkce_challenge(challenge)
            .url();
        let attempt = Attempt {
            issuer: issuer.to_owned(),
            state: state.into_secret(),
            verifier: verifier.into_secret(),
            nonce,
            redirect,
        };
        Ok((url, attempt))
    }

    /// Trades the code for an ID token. The caller has compared the state.
    pub async fn finish(
        &self,
        attempt: Attempt,
        code: &str,
        now: impl Fn() -> Timestamp,
    ) -> Result<Credential> {
        let (Provider { issuer, keys }, console) = self.console_client(&attempt.issuer)?;
        let mut client = Client::new(console.id.clone())
            .set_token_uri(TokenUrl::from_url(keys.endpoint("token_endpoint").await?))
            .set_redirect_uri(RedirectUrl::from_url(attempt.redirect));
        client = match &console.secret {
            Some(secret) => client.set_client_secret(secret.clone()),
            None => client.set_auth_type(AuthType::RequestBody),
        };
        let exchange = client.exchange_code(AuthorizationCode::new(code.to_owned()));
        let exchange = exchange.set_pkce_verifier(PkceCodeVerifier::new(attempt.verifier));
        let tokens = exchange.request_async(&keys.client).await.map_err(|why| {
            let detail = match why {
                RequestTokenError::Request(cause) => {
                    let (message, cause) =
                        ("the identity provider cannot be reached", cause.to_string());
                    return Error::Unavailable { message, cause };
                }
                RequestTokenError::ServerResponse(refusal) => refusal.error().to_string(),
                // The answer may hold tokens, so it is not quoted.
                _ => "its answer has no ID token".to_owned(),
            };
            FailedTest::new("code", detail).log(Some(&issuer.url));
            Error::Unauthenticated("the identity provider did not accept the sign-in")
        })?;
        let token = self.claimed_by(&tokens.extra_fields().id_token);
        let token = token.filter(|it| it.is_from(issuer)).ok_or(INVALID)?;
        let purpose = Purpose::Console {
            client: &console.id,
            nonce: &attempt.nonce,
        };
        token.verify_for(purpose, now()).await
    }

    fn console_issuers(&self) -> impl Iterator<Item = &Issuer> {
        self.0
            .iter()
            .map(|it| &it.issuer)
            .filter(|it| it.console.is_some())
    }

    fn console_client(&self, issuer: &str) -> Result<(&Provider, &ConsoleClient)> {
        let provider = self.0.iter().find(|it| *it.issuer.url == *issuer);
        let found = provider.and_then(|it| Some((it, it.issuer.console.as_ref()?)));
        found.ok_or(Error::Unauthenticated(
            "that identity provider is not set up for the console",
        ))
    }
}
