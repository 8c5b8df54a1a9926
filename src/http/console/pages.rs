//! Every page behind the sign-in, through the same admission and limits as the other doors.

use std::sync::Arc;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::header::{CONTENT_DISPOSITION, SET_COOKIE};
use axum::http::{HeaderMap, Method, StatusCode};
use axum::response::Response;
use futures_util::FutureExt;

use super::browser::{self, SESSION, ZONE};
use super::form_token::{FormToken, ShownTo};
use super::{held_form, response};
use crate::console::{Answer, Call, Input, SIGNED_IN, Site, Zone, bare_error_page, signed_in_page};
use crate::http::app::App;
use crate::http::layers::RequestId;
use crate::http::origin::origin;
use crate::http::status::Rejection;
use crate::model::{Code, Error};
use crate::service::Credential;

const SIGN_OUT: &str = "sign-out";
const TOO_LARGE_ADVICE: &str = "narrow it to one tenant, or use `rolegraph report`";

pub async fn handle(
    State(app): State<Arc<App>>,
    Extension(RequestId(id)): Extension<RequestId>,
    request: Request,
) -> Response {
    let address = request
        .uri()
        .path_and_query()
        .filter(|_| request.method() == Method::GET);
    let next = address.map(ToString::to_string).unwrap_or_default();
    match app.in_time(answer(&app, request, &id).boxed()).await {
        Ok(response) => response,
        Err(Rejection { error, .. }) if error.code() == Code::Unauthenticated => {
            response::sign_in(&app, &next, None)
        }
        Err(Rejection { status, error }) => {
            error.log(&id);
            response::page(status, bare_error_page(&error), ())
        }
    }
}

async fn answer(app: &App, request: Request, request_id: &str) -> Result<Response, Rejection> {
    let (parts, body) = request.into_parts();
    let secret = browser::cookie(&parts.headers, SESSION).unwrap_or_default();
    let address = parts.uri.path_and_query().map_or("", |it| it.as_str());
    let path = parts
        .uri
        .path()
        .trim_start_matches("/console")
        .trim_matches('/');
    let is_from_own_site = browser::is_from_own_site(&parts.headers);
    let is_own_form = parts.method == Method::POST && is_from_own_site != Some(false);
    let admitted = app.admit(async { Credential::from_console_cookie(&secret) });
    let (mut session, slot) = match admitted.await {
        Err(error) if is_own_form && error.code() == Code::Unauthenticated => {
            return match path {
                SIGN_OUT => Ok(signed_out(&parts.headers)),
                _ => held_form::hold(app, address, body).await,
            };
        }
        other => other?,
    };
    let (token, mut input) = (FormToken::of(&session, &secret).await?, Input::default());
    input.read(parts.uri.query().unwrap_or_default().as_bytes())?;
    let (mut received, mut earlier_form) = (None, None);
    if parts.method == Method::POST {
        browser::require_own_site(&parts.headers)?;
        let form = &received
            .insert(app.receive(body, &mut session).await?)
            .bytes;
        input.read(form)?;
        match token.judge(input.text("token")) {
            ShownTo::ThisSession => {}
            // Any tab may sign out, if the browser vouches that it is one of the console's.
            _ if path == SIGN_OUT && is_from_own_site == Some(true) => {}
            ShownTo::EarlierSession if path != SIGN_OUT => {
                earlier_form.insert(Input::default()).read(form)?;
            }
            ShownTo::AnotherUser => return Err(another_users_form().into()),
            ShownTo::EarlierSession | ShownTo::Nobody => return Err(browser::foreign_form().into()),
        }
    } else if parts.method != Method::GET && parts.method != Method::HEAD {
        return Err(Rejection::malformed(
            StatusCode::METHOD_NOT_ALLOWED,
            "the console takes GET and POST",
        ));
    } else if parts.uri.path() == SIGNED_IN {
        return Ok(response::page(StatusCode::OK, signed_in_page(), slot));
    }
    let budget = app.budgets.open(session.caller_id(), TOO_LARGE_ADVICE);
    // A form's times are read in the zone that it was shown in.
    let zone = input
        .get("zone")
        .map(str::to_owned)
        .or(browser::cookie(&parts.headers, ZONE));
    let memory = browser::memory(&parts.headers);
    let call = Call {
        address,
        memory: &memory,
        site: Site {
            origin: origin(&parts.headers)?,
            providers: app.providers.of_console(session.partner()),
        },
        viewer: session.overview().await?,
        session,
        budget: &budget,
        is_post: received.is_some(),
        path,
        zone: Zone::named(zone.as_deref()),
        input,
        token: token.text(),
    };
    let answer = match earlier_form {
        Some(form) => call.restore(form).boxed().await?,
        None => call.answer().await?,
    };
    let guard = (slot, budget.unsent());
    let response = match answer {
        Answer::Html(html, refusal) => {
            let status = |error: Error| {
                error.log(request_id);
                Rejection::from(error).status
            };
            response::page(refusal.map_or(StatusCode::OK, status), html, guard)
        }
        Answer::Redirect(address) => response::redirect(&address),
        Answer::Csv(name, bytes) => {
            let file = response::send(StatusCode::OK, "text/csv; charset=utf-8", bytes, guard);
            response::with(
                file,
                CONTENT_DISPOSITION,
                &format!("attachment; filename=\"{name}\""),
            )
        }
        Answer::SignedOut => signed_out(&parts.headers),
    };
    let cookies = memory.into_changes().into_iter();
    Ok(cookies.fold(response, |response, it| {
        response::with(
            response,
            SET_COOKIE,
            &browser::remember(&parts.headers, &it),
        )
    }))
}

fn signed_out(headers: &HeaderMap) -> Response {
    let forgotten = browser::forget(headers, SESSION);
    response::with(response::redirect("/console"), SET_COOKIE, &forgotten)
}

fn another_users_form() -> Error {
    Error::Forbidden(
        "this form was opened by someone other than the person who is signed in now, so nothing was saved. \
         If it is yours, sign in as yourself in another tab, and then reload this page"
            .to_owned(),
    )
}
