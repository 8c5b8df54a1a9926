use axum::http::HeaderMap;
use axum::http::header::AUTHORIZATION;

use super::App;
use crate::model::{Error, Result};
use crate::service::{Credential, Session};

const MISSING: Error = Error::Unauthenticated("send your key as `Authorization: Bearer <secret>`");

impl App {
    pub async fn sign_in(&self, headers: &HeaderMap) -> Result<Session> {
        let header = headers
            .get(AUTHORIZATION)
            .and_then(|value| value.to_str().ok());
        self.sign_in_with(header).await
    }

    /// `authorization` is the value of the header.
    pub async fn sign_in_with(&self, authorization: Option<&str>) -> Result<Session> {
        let (scheme, secret) = authorization
            .and_then(|it| it.split_once(' '))
            .ok_or(MISSING)?;
        if !scheme.eq_ignore_ascii_case("bearer") {
            return Err(MISSING);
        }
        self.service
            .sign_in(Credential::from_secret(secret.trim())?)
            .await
    }
}
