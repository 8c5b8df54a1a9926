//! Every page behind the sign-in, through the same admission and limits as the other doors.

use std::sync::Arc;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::header::{CONTENT_DISPOSITION, SET_COOKIE};
use axum::http::{Method, StatusCode};
use axum::response::Response;
use futures_util::FutureExt;

use super::browser::{self, SESSION, ZONE};
use super::response;
use crate::console::{Answer, Call, Input, Site, Zone, bare_error_page};
use crate::http::app::App;
use crate::http::layers::RequestId;
use crate::http::origin::origin;
use crate::http::status::Rejection;
use crate::model::{Code, Error};
use crate::service::Credential;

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
    let (mut session, slot) = app
        .admit(async { Credential::from_console_cookie(&secret) })
        .await?;
    let (token, mut input) = (browser::form_token(&secret), Input::default());
    input.read(parts.uri.query().unwrap_or_default().as_bytes())?;
    let mut received = None;
    if parts.method == Method::POST {
        browser::require_own_site(&parts.headers)?;
        input.read(
            &received
                .insert(app.receive(body, &mut session).await?)
                .bytes,
        )?;
        if !browser::is_same_secret(input.text("token"), &token) {
            return Err(browser::foreign_form().into());
        }
    } else if parts.method != Method::GET && parts.method != Method::HEAD {
        return Err(Rejection::malformed(
            StatusCode::METHOD_NOT_ALLOWED,
            "the console takes GET and POST",
        ));
    }
    let budget = app.budgets.open(session.caller_id(), TOO_LARGE_ADVICE);
    // A form's times are read in the zone that it was shown in.
    let zone = input
        .get("zone")
        .map(str::to_owned)
        .or(browser::cookie(&parts.headers, ZONE));
    let memory = browser::memory(&parts.headers);
    let call = Call {
        address: parts.uri.path_and_query().map_or("", |it| it.as_str()),
        memory: &memory,
        site: Site {
            origin: origin(&parts.headers)?,
            providers: app.providers.of_console(session.partner()),
        },
        viewer: session.overview().await?,
        session,
        budget: &budget,
        is_post: received.is_some(),
        path: parts
            .uri
            .path()
            .trim_start_matches("/console")
            .trim_matches('/'),
        zone: Zone::named(zone.as_deref()),
        input,
        token,
    };
    let answer = call.answer().await?;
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
        Answer::SignedOut => {
            let forgotten = browser::forget(&parts.headers, SESSION);
            response::with(response::redirect("/console"), SET_COOKIE, &forgotten)
        }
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
