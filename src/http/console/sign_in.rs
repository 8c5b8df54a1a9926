//! Signing in to the console: with a provider, with a key, or by the demo's link.

use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::body::{Body, to_bytes};
use axum::extract::{RawQuery, State};
use axum::http::HeaderMap;
use axum::http::header::SET_COOKIE;
use axum::response::Response;
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

use super::browser::{self, ATTEMPT, SESSION};
use super::response;
use crate::console::Input;
use crate::http::app::App;
use crate::http::layers::RequestId;
use crate::http::oidc::Attempt;
use crate::http::origin::origin;
use crate::model::{Error, Result};
use crate::service::{CONSOLE_LIFETIME, Credential, Session};

pub const CALLBACK: &str = "/console/sign-in/callback";
const ATTEMPT_LIFETIME: Duration = Duration::from_secs(15 * 60);
const MAX_FORM_BYTES: usize = 16 << 10;
/// It travels in a cookie.
const MAX_NEXT_BYTES: usize = 1_500;
const LOST: Error =
    Error::Unauthenticated("this sign-in has expired, or began in another browser: try again");

#[derive(Clone)]
pub struct DemoKey(pub String);

pub async fn submit(
    State(app): State<Arc<App>>,
    Extension(id): Extension<RequestId>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let mut input = Input::default();
    let outcome = app.in_time(Box::pin(async {
        browser::require_own_site(&headers)?;
        let form = to_bytes(body, MAX_FORM_BYTES).await;
        input.read(&form.map_err(|_| Error::LimitExceeded("the form is too large".to_owned()))?)?;
        match input.get("provider") {
            Some(issuer) => go_to_provider(&app, &headers, issuer, input.text("next")).await,
            None => with_key(&app, &headers, input.text("key").trim(), input.text("next")).await,
        }
    }));
    let outcome = outcome.await;
    outcome.unwrap_or_else(|error| refused(&app, &id, input.text("next"), &error))
}

pub async fn come_back(
    State(app): State<Arc<App>>,
    Extension(id): Extension<RequestId>,
    headers: HeaderMap,
    RawQuery(query): RawQuery,
) -> Response {
    let outcome = app.in_time(Box::pin(async {
        let mut input = Input::default();
        input.read(query.unwrap_or_default().as_bytes())?;
        let kept = browser::cookie(&headers, ATTEMPT)
            .and_then(|it| BASE64_URL_SAFE_NO_PAD.decode(it).ok());
        let (attempt, next): (Attempt, String) = kept
            .and_then(|it| serde_json::from_slice(&it).ok())
            .ok_or(LOST)?;
        let names_another = input.get("iss").is_some_and(|it| it != attempt.issuer);
        if names_another || !browser::is_same_secret(input.text("state"), &attempt.state) {
            return Err(LOST);
        }
        let code = input.get("code").ok_or(Error::Unauthenticated(
            "the identity provider did not sign you in",
        ))?;
        let credential = app
            .providers
            .finish(attempt, code, || app.service.clock().now());
        let (session, _slot) = app.admit(credential).await?;
        open(&session, &headers, &next).await
    }));
    let answer = outcome
        .await
        .unwrap_or_else(|error| refused(&app, &id, "", &error));
    response::with(answer, SET_COOKIE, &browser::forget(&headers, ATTEMPT))
}

pub async fn demo(
    State(app): State<Arc<App>>,
    Extension(id): Extension<RequestId>,
    Extension(DemoKey(key)): Extension<DemoKey>,
    headers: HeaderMap,
    RawQuery(query): RawQuery,
) -> Response {
    let outcome = app.in_time(Box::pin(async {
        let mut input = Input::default();
        input.read(query.unwrap_or_default().as_bytes())?;
        let sent = Some(input.text("key")).filter(|it| browser::is_same_secret(it, &key));
        let (session, _slot) = app
            .admit(async { Credential::from_secret(sent.unwrap_or_default()) })
            .await?;
        open(&session, &headers, "").await
    }));
    outcome
        .await
        .unwrap_or_else(|error| refused(&app, &id, "", &error))
}

async fn go_to_provider(
    app: &App,
    headers: &HeaderMap,
    issuer: &str,
    next: &str,
) -> Result<Response> {
    let redirect = origin(headers)?.join(CALLBACK).map_err(Error::internal)?;
    let (address, attempt) = app.providers.begin(issuer, redirect).await?;
    let kept = BASE64_URL_SAFE_NO_PAD.encode(serde_json::to_vec(&(attempt, within_console(next)))?);
    let kept = browser::keep(headers, ATTEMPT, kept, ATTEMPT_LIFETIME);
    Ok(response::with(
        response::redirect(address.as_str()),
        SET_COOKIE,
        &kept,
    ))
}

/// Where a provider is set up, its rules, such as a second factor, must not be optional.
async fn with_key(app: &App, headers: &HeaderMap, secret: &str, next: &str) -> Result<Response> {
    let (session, _slot) = app.admit(async { Credential::from_secret(secret) }).await?;
    if app
        .providers
        .serves_console_of(session.partner(), &session.home().await?)
    {
        return Err(Error::Forbidden(
            "your organization signs in with its identity provider, and not with a key".to_owned(),
        ));
    }
    open(&session, headers, next).await
}

async fn open(session: &Session, headers: &HeaderMap, next: &str) -> Result<Response> {
    let kept = browser::keep(
        headers,
        SESSION,
        session.open_console().await?,
        CONSOLE_LIFETIME,
    );
    Ok(response::with(
        response::redirect(within_console(next)),
        SET_COOKIE,
        &kept,
    ))
}

fn refused(app: &App, RequestId(id): &RequestId, next: &str, error: &Error) -> Response {
    error.log(id);
    response::sign_in(app, next, Some(error))
}

/// Any other address becomes the console's start, so that a link cannot lead a person away.
fn within_console(next: &str) -> &str {
    let is_plain = next.len() <= MAX_NEXT_BYTES && next.bytes().all(|it| it.is_ascii_graphic());
    let path = next
        .split('?')
        .next()
        .unwrap_or_default()
        .strip_prefix("/console/");
    let is_page = path.is_some_and(|it| {
        it.bytes()
            .all(|b| b.is_ascii_lowercase() || b"/-".contains(&b))
    });
    if is_plain && is_page {
        next
    } else {
        "/console"
    }
}
