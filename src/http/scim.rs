//! Mounts SCIM behind the same admission and limits as the other doors.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Path, Query, Request, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, LOCATION};
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::Response;
use axum::routing::any;
use axum::{Extension, Router};
use futures_util::FutureExt;
use serde::Deserialize;
use serde_json::Value;

use super::app::App;
use super::auth::authorization;
use super::body::{bytes_with_guard, parse_json_within};
use super::layers::RequestId;
use super::origin::origin;
use super::status::{Rejection, respond};
use crate::graphql::MAX_INPUT_VALUES;
use crate::model::Error;
use crate::scim::{Answer, Call, Failure};

const TOO_LARGE_ADVICE: &str = "ask for a smaller count, or with excludedAttributes=members";
/// An operation on a member is no denser than this, so only the body's size limits how many there are.
const BYTES_PER_INPUT_VALUE: usize = 8;

pub fn routes() -> Router<Arc<App>> {
    let paths = [
        "/scim/v2/{tenant}",
        "/scim/v2/{tenant}/",
        "/scim/v2/{tenant}/{*path}",
    ];
    paths.into_iter().fold(Router::new(), |router, path| {
        router.route(path, any(handle))
    })
}

async fn handle(
    State(app): State<Arc<App>>,
    Extension(RequestId(id)): Extension<RequestId>,
    request: Request,
) -> Response {
    let work = answer(&app, request, id.clone()).map(Ok::<_, Error>);
    let failure = match app.in_time(work.boxed()).await {
        Ok(Ok(response)) => return response,
        Ok(Err(failure)) => failure,
        // A directory takes a 400 to mean that nothing was stored, and that trying again is no use.
        Err(late) => Failure::plain(StatusCode::SERVICE_UNAVAILABLE, late.to_string()),
    };
    if let Failure::Other(error) = &failure {
        error.log(&id);
    }
    let (status, body) = failure.into_answer(|error| Rejection::from(error).status);
    send(status, Some(body), ())
}

async fn answer(app: &App, request: Request, request_id: Arc<str>) -> Result<Response, Failure> {
    #[derive(Deserialize)]
    struct Address {
        tenant: String,
        path: Option<String>,
    }
    let (mut parts, body) = request.into_parts();
    let key = async {
        app.credential(authorization(&parts.headers))
            .await?
            .for_provisioning()
    };
    let (mut session, slot) = app.admit(key).await?;

    let unreadable = || Failure::bad("invalidSyntax", "the address cannot be read");
    let address = Path::<Address>::from_request_parts(&mut parts, &()).await;
    let Path(address) = address.map_err(|_| unreadable())?;
    let Query(parameters) =
        Query::<Vec<(String, String)>>::try_from_uri(&parts.uri).map_err(|_| unreadable())?;
    let received = match [Method::POST, Method::PUT, Method::PATCH].contains(&parts.method) {
        true => Some(app.receive(body, &mut session).await.map_err(refused)?),
        false => None,
    };
    let most_values = MAX_INPUT_VALUES.max(app.limits.max_body_bytes / BYTES_PER_INPUT_VALUE);
    let body = match received.as_ref().filter(|it| !it.bytes.is_empty()) {
        Some(body) => {
            parse_json_within(most_values, &body.bytes, StatusCode::BAD_REQUEST).map_err(refused)?
        }
        None => Value::Null,
    };
    let budget = app.budgets.open(session.caller_id(), TOO_LARGE_ADVICE);
    let call = Call {
        session,
        budget: &budget,
        request_id,
        tenant: address.tenant.into(),
        path: address.path.unwrap_or_default(),
        parameters: parameters.into_iter().collect(),
        body,
        origin: origin(&parts.headers)?,
        method: parts.method,
    };
    let Answer {
        status,
        body,
        location,
    } = call.answer().await?;
    let mut response = send(status, body, (slot, budget.unsent()));
    if let Some(location) = location.and_then(|it| HeaderValue::try_from(it).ok()) {
        response.headers_mut().insert(LOCATION, location);
    }
    Ok(response)
}

fn refused(Rejection { status, error }: Rejection) -> Failure {
    match status {
        StatusCode::BAD_REQUEST => Failure::bad("invalidSyntax", error.to_string()),
        StatusCode::PAYLOAD_TOO_LARGE => Failure::plain(status, error.to_string()),
        _ => error.into(),
    }
}

/// `guard` is held until the caller has taken the answer.
fn send(status: StatusCode, body: Option<Value>, guard: impl Send + 'static) -> Response {
    let Some(body) = body else {
        return respond(status, ());
    };
    let headers = [
        (CONTENT_TYPE, "application/scim+json"),
        (CACHE_CONTROL, "no-store"),
    ];
    respond(
        status,
        (
            headers,
            bytes_with_guard(body.to_string().into_bytes(), guard),
        ),
    )
}
