//! The way in that every authenticated request takes.

use axum::http::HeaderMap;
use axum::http::header::AUTHORIZATION;

use super::App;
use super::admission::Place;
use crate::model::{Error, Result};
use crate::service::{Credential, Session};

const MISSING: Error = Error::Unauthenticated("send your key as `Authorization: Bearer <secret>`");

pub fn authorization(headers: &HeaderMap) -> Option<&str> {
    headers.get(AUTHORIZATION)?.to_str().ok()
}

impl App {
    /// Takes a place among the requests under way, signs in, and counts one operation.
    pub async fn admit(
        &self,
        credential: impl Future<Output = Result<Credential>>,
    ) -> Result<(Session, Place)> {
        let mut place = self.admission.requests.enter()?;
        let credential = credential.await?;
        let caller = credential.caller_id();
        let session = self.service.sign_in(credential).await?;
        self.admission.check_rate(&caller)?;
        self.admission.requests.assign(&mut place, caller)?;
        Ok((session, place))
    }

    /// `authorization` is the value of that header.
    pub async fn credential(&self, authorization: Option<&str>) -> Result<Credential> {
        let (scheme, token) = authorization
            .and_then(|it| it.split_once(' '))
            .ok_or(MISSING)?;
        if !scheme.eq_ignore_ascii_case("bearer") {
            return Err(MISSING);
        }
        let token = token.trim();
        match self.providers.claimed_by(token) {
            Some(provider) => Box::pin(provider.verify(token, self.service.clock().now())).await,
            None => Credential::from_secret(token),
        }
    }

    /// Gives up on `work` when the time for a request is over.
    pub async fn in_time<T, E: From<Error>>(
        &self,
        work: impl Future<Output = Result<T, E>>,
    ) -> Result<T, E> {
        tokio::time::timeout(self.limits.request_timeout(), work).await.unwrap_or_else(|_| {
            let limit = self.limits.request_timeout_ms;
            let message = format!("the request took more than {limit} ms; a write that had begun may still be stored");
            Err(Error::LimitExceeded(message).into())
        })
    }
}
