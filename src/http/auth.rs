//! The way in that every authenticated request takes.

use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::HeaderMap;
use axum::http::header::AUTHORIZATION;
use axum::http::request::Parts;
use tokio::time::Instant;

use super::admission::Slot;
use super::app::App;
use super::status::Rejection;
use crate::model::{Error, Result};
use crate::service::{Credential, Session};

const MISSING: Error = Error::Unauthenticated("send your key as `Authorization: Bearer <secret>`");

/// Extracts a caller who has been admitted and signed in by the `Authorization` header.
///
/// Extracting it counts against the caller's rate, so put it after the extractors that refuse a
/// request whoever sends it.
pub struct SignedIn {
    pub session: Session,
    /// Keep this until the answer has been sent.
    pub slot: Slot,
    /// When the request will be given up. Signing in has used some of its time.
    pub deadline: Instant,
}

impl FromRequestParts<Arc<App>> for SignedIn {
    type Rejection = Rejection;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Rejection> {
        let deadline = app.deadline();
        let credential = app.credential(authorization(&parts.headers));
        let (session, slot) = app.until(deadline, app.admit(credential)).await?;
        Ok(Self {
            session,
            slot,
            deadline,
        })
    }
}

pub fn authorization(headers: &HeaderMap) -> Option<&str> {
    headers.get(AUTHORIZATION)?.to_str().ok()
}

impl App {
    /// Takes a slot among the requests under way, signs in, and counts one operation.
    /// Handlers use [`SignedIn`], unless the key comes in a form or a WebSocket message, or is for SCIM.
    pub async fn admit(
        &self,
        credential: impl Future<Output = Result<Credential>>,
    ) -> Result<(Session, Slot)> {
        let mut slot = self.admission.requests.enter()?;
        let credential = credential.await?;
        let caller = credential.caller_id();
        let session = self.service.sign_in(credential).await?;
        self.admission.check_rate(&caller)?;
        self.admission.requests.assign(&mut slot, caller)?;
        Ok((session, slot))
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
            Some(jwt) => Box::pin(jwt.verify(self.service.clock().now())).await,
            None => Credential::from_secret(token),
        }
    }
}
