//! Signing in to the console: with a provider, with a key, or by the demo's link.

use std::sync::Arc;

use axum::Extension;
use axum::body::{Body, to_bytes};
use axum::extract::{RawQuery, State};
use axum::http::header::SET_COOKIE;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;

use super::browser::{self, SESSION};
use super::{attempts, response};
use crate::console::{Input, no_account_page};
use crate::http::app::App;
use crate::http::layers::RequestId;
use crate::http::oidc::Attempt;
use crate::http::origin::origin;
use crate::model::{Code, Error, Result};
use crate::service::{CONSOLE_LIFETIME, Credential, Session};

pub const CALLBACK: &str = "/console/sign-in/callback";
const MAX_FORM_BYTES: usize = 16 << 10;
/// It travels in a cookie.
const MAX_NEXT_BYTES: usize = 1_500;
const LOST: Error =
    Error::Unauthenticated("this sign-in has expired, or began in another browser: try again");
const UNFINISHED: Error =
    Error::Unauthenticated("the sign-in was cancelled, or the identity provider turned it down");
const BAD_KEY: Error = Error::Unauthenticated(
    "that key does not work. It may be incomplete, revoked or expired, or its owner may be switched off. \
     Your administrator can tell you which",
);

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
            Some(issuer) => go_to_provider(&app, &headers, issuer, &input).await,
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
    let mut input = Input::default();
    if let Err(error) = input.read(query.unwrap_or_default().as_bytes()) {
        return refused(&app, &id, "", &error);
    }
    let state = input.text("state");
    let Some((attempt, next)) = attempts::find(&headers, state) else {
        return refused(&app, &id, "", &LOST);
    };
    if input.get("iss").is_some_and(|it| it != attempt.issuer) {
        return refused(&app, &id, &next, &LOST);
    }
    // The attempt stays, so that a reload still knows the page that was wanted.
    let Some(code) = input.get("code") else {
        return refused(&app, &id, &next, &UNFINISHED);
    };
    let outcome = app.in_time(Box::pin(with_code(&app, &headers, attempt, code, &next)));
    let answer = outcome
        .await
        .unwrap_or_else(|error| refused(&app, &id, &next, &error));
    response::with(answer, SET_COOKIE, &attempts::forget(&headers, state))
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
    form: &Input,
) -> Result<Response> {
    let redirect = origin(headers)?.join(CALLBACK).map_err(Error::internal)?;
    let (mut address, attempt) = app.providers.begin(issuer, redirect).await?;
    if form.text("account") == "another" {
        // Or the provider would send back the same person without asking.
        address.query_pairs_mut().append_pair("prompt", "login");
    }
    let cookies = attempts::keep(headers, &attempt, within_console(form.text("next")))?;
    let answer = response::redirect(address.as_str());
    Ok(cookies
        .iter()
        .fold(answer, |answer, it| response::with(answer, SET_COOKIE, it)))
}

async fn with_code(
    app: &App,
    headers: &HeaderMap,
    attempt: Attempt,
    code: &str,
    next: &str,
) -> Result<Response> {
    let (issuer, mut vouched_name) = (attempt.issuer.clone(), None);
    let credential = async {
        let now = || app.service.clock().now();
        let credential = app.providers.finish(attempt, code, now).await?;
        vouched_name = credential.vouched_name().map(str::to_owned);
        Ok(credential)
    };
    let admitted = app.admit(credential).await;
    match (admitted, vouched_name) {
        (Ok((session, _slot)), _) => open(&session, headers, next).await,
        (Err(error), Some(name)) if error.code() == Code::Unauthenticated => {
            let page = no_account_page(&issuer, &name, within_console(next));
            Ok(response::page(StatusCode::FORBIDDEN, page, ()))
        }
        (Err(error), _) => Err(error),
    }
}

/// Where a provider is set up, its rules, such as a second factor, must not be optional.
async fn with_key(app: &App, headers: &HeaderMap, secret: &str, next: &str) -> Result<Response> {
    let admitted = app.admit(async { Credential::from_secret(secret) }).await;
    let (session, _slot) = admitted.map_err(|error| match error.code() {
        Code::Unauthenticated => BAD_KEY,
        _ => error,
    })?;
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
