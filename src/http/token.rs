//! OAuth's client credentials grant: a key's id and secret for an access token.

use std::sync::Arc;

use axum::extract::{FromRequest, Request, State};
use axum::http::header::WWW_AUTHENTICATE;
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::Response;
use axum::{Extension, Form};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use futures_util::FutureExt;
use serde::Deserialize;

use super::app::App;
use super::auth::authorization;
use super::layers::RequestId;
use super::rest_response::{INVALID, reject, send, wrong_method};
use super::status::Rejection;
use crate::model::{Error, Fault, Path, Result};
use crate::rest::Token;
use crate::service::Credential;

/// The form is read before anyone has signed in.
pub const MAX_FORM_BYTES: usize = 4 << 10;

const MISSING: Error = Error::Unauthenticated(
    "send the key's id as client_id and its secret as client_secret, in the form or as HTTP Basic",
);

#[derive(Deserialize)]
struct Grant {
    grant_type: String,
    client_id: Option<String>,
    client_secret: Option<String>,
}

pub async fn handle(
    State(app): State<Arc<App>>,
    Extension(RequestId(id)): Extension<RequestId>,
    request: Request,
) -> Response {
    if request.method() != Method::POST {
        return wrong_method("POST");
    }
    let basic = authorization(request.headers()).and_then(basic);
    let used_basic = basic.is_some();
    let rejection = match app.in_time(issue(&app, request, basic).boxed()).await {
        Ok(token) => return send(StatusCode::OK, token),
        Err(rejection) => rejection,
    };
    rejection.error.log(&id);
    let mut response = reject(&rejection, oauth_name(&rejection));
    if used_basic && rejection.status == StatusCode::UNAUTHORIZED {
        let challenge = HeaderValue::from_static("Basic realm=\"rolegraph\"");
        response.headers_mut().insert(WWW_AUTHENTICATE, challenge);
    }
    response
}

async fn issue(
    app: &App,
    request: Request,
    basic: Option<(String, String)>,
) -> Result<Vec<u8>, Rejection> {
    // Before taking a slot, or a slow sender without a key could hold one.
    let form = Form::<Grant>::from_request(request, &()).await;
    let Form(grant) = form.map_err(|why| match why.status() {
        StatusCode::PAYLOAD_TOO_LARGE => {
            Rejection::too_large(format!("the form is larger than {MAX_FORM_BYTES} bytes"))
        }
        status @ StatusCode::UNSUPPORTED_MEDIA_TYPE => {
            Rejection::malformed(status, why.body_text())
        }
        _ => Rejection::malformed(INVALID, why.body_text()),
    })?;
    let (session, _slot) = app.admit(async { credential(grant, basic) }).await?;
    let token = Token::from(session.issue_token().await?);
    Ok(serde_json::to_vec(&token).map_err(Error::from)?)
}

fn credential(grant: Grant, basic: Option<(String, String)>) -> Result<Credential> {
    if grant.grant_type != "client_credentials" {
        let message = "must be client_credentials";
        return Err(Error::violation("grant_type", Fault::Invalid, message));
    }
    let (id, secret) = basic
        .or(grant.client_id.zip(grant.client_secret))
        .ok_or(MISSING)?;
    Credential::from_key(&id, &secret)
}

/// OAuth escapes both parts as in a form, which changes nothing in a key's id or secret.
fn basic(authorization: &str) -> Option<(String, String)> {
    let (scheme, encoded) = authorization.split_once(' ')?;
    let encoded = scheme
        .eq_ignore_ascii_case("basic")
        .then_some(encoded.trim())?;
    let pair = String::from_utf8(BASE64_STANDARD.decode(encoded).ok()?).ok()?;
    let (id, secret) = pair.split_once(':')?;
    Some((id.to_owned(), secret.to_owned()))
}

fn oauth_name(rejection: &Rejection) -> Option<&'static str> {
    match (&rejection.error, rejection.error.violations().first()) {
        (Error::Unauthenticated(_), _) => Some("invalid_client"),
        (_, Some(it)) if it.path == Path::from("grant_type") => Some("unsupported_grant_type"),
        (_, Some(_)) => Some("invalid_request"),
        _ => None,
    }
}
