//! Mounts the REST routes behind the same admission, limits and statuses as GraphQL.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, FromRequestParts, MatchedPath, Path, Query, Request, State};
use axum::http::header::{ALLOW, CACHE_CONTROL, CONTENT_TYPE};
use axum::http::{HeaderValue, Method, StatusCode, Uri};
use axum::response::Response;
use axum::routing::any;
use axum::{Extension, Router};
use futures_util::FutureExt;
use serde::Deserialize;
use serde_json::Value;
use tokio::time::Instant;

use super::auth::authorization;
use super::body::{holding, parse_json};
use super::layers::RequestId;
use super::status::{Rejection, respond};
use super::{App, token};
use crate::model::{Error, Set};
use crate::rest::{self, Call, Failure, Parameter, ROUTES, Route, TENANT_PATH};

/// Not 400, which the Python client retries seven times before it hides the message.
pub const INVALID: StatusCode = StatusCode::UNPROCESSABLE_ENTITY;

pub fn routes() -> Router<Arc<App>> {
    let mut router = Router::new().route(rest::DESCRIPTION_PATH, any(describe));
    // The Python client sends `permissionSets/?…` and `credentialSets//minimal`.
    let spellings = ROUTES
        .iter()
        .flat_map(|route| [route.path.to_owned(), format!("{}/", route.path)])
        .chain(["/credentialSets//minimal".to_owned()]);
    for path in Set::from_iter(spellings) {
        router = router.route(&format!("{TENANT_PATH}{path}"), any(handle));
    }
    for path in rest::TOKEN_PATHS {
        let limit = DefaultBodyLimit::max(token::MAX_FORM_BYTES);
        router = router.route(path, any(token::handle).layer(limit));
    }
    for path in ["/api/v2", "/api/v2/", "/api/v2/{*unknown}"] {
        router = router.route(path, any(unknown));
    }
    router
}

async fn handle(
    State(app): State<Arc<App>>,
    Extension(RequestId(id)): Extension<RequestId>,
    matched: MatchedPath,
    request: Request,
) -> Response {
    let path = matched.as_str().trim_end_matches('/').replace("//", "/");
    let here = || {
        let path = path.strip_prefix(TENANT_PATH);
        ROUTES.iter().filter(move |route| Some(route.path) == path)
    };
    let method = match request.method().as_str() {
        "HEAD" => "GET",
        other => other,
    };
    let Some(route) = here().find(|route| route.method == method) else {
        return wrong_method(&Vec::from_iter(here().map(|route| route.method)).join(", "));
    };
    let deadline = Instant::now() + app.limits.request_timeout();
    let answer = answer(&app, route, request, deadline, id.clone()).boxed();
    match app.in_time(answer).await {
        Ok(body) => send(StatusCode::OK, body),
        Err(rejection) => {
            rejection.error.log(&id);
            reject(&rejection, None)
        }
    }
}

async fn answer(
    app: &App,
    route: &Route,
    request: Request,
    deadline: Instant,
    request_id: Arc<str>,
) -> Result<Bytes, Rejection> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Address {
        tenant_id: String,
        id: Option<String>,
    }
    let (mut parts, body) = request.into_parts();
    let credential = app.credential(authorization(&parts.headers));
    let (session, place) = app.admit(credential).await?;
    let Path(address) = Path::<Address>::from_request_parts(&mut parts, &())
        .await
        .map_err(|why| Rejection::malformed(INVALID, why.body_text()))?;
    let mut call = Call {
        session,
        tenant: address.tenant_id.into(),
        id: address.id.unwrap_or_default().into(),
        parameters: parameters(&parts.uri)?,
        max_answer_values: app.limits.query.max_answer_values,
        deadline,
        request_id,
    };
    let received = match route.takes_body() {
        true => Some(app.receive(body, &mut call.session).await?),
        false => None,
    };
    let json = match &received {
        Some(body) => parse_json(&body.bytes, INVALID)?,
        None => Value::Null,
    };
    Ok(holding(call.answer(route, json).await?, place))
}

fn parameters(uri: &Uri) -> Result<Vec<Parameter>, Rejection> {
    let decode = |query: &str| {
        let uri = format!("/?{query}").parse().ok();
        let pairs = uri.and_then(|uri| Query::<Vec<(String, String)>>::try_from_uri(&uri).ok());
        pairs.ok_or_else(|| Rejection::malformed(INVALID, "the address cannot be read"))
    };
    let Some(query) = uri.query() else {
        return Ok(Vec::new());
    };
    let (Query(plain), Query(literal)) = (decode(query)?, decode(&query.replace('+', "%2B"))?);
    let parameter = |((name, value), (_, literal))| Parameter {
        name,
        value,
        literal,
    };
    Ok(plain.into_iter().zip(literal).map(parameter).collect())
}

/// It holds nothing of any partner's, so it asks for no key.
async fn describe(method: Method) -> Response {
    if method != Method::GET && method != Method::HEAD {
        return wrong_method("GET");
    }
    match rest::description() {
        Ok(description) => send(StatusCode::OK, format!("{description:#}\n").into_bytes()),
        Err(error) => reject(&error.into(), None),
    }
}

async fn unknown() -> Response {
    let message = format!(
        "there is no such route: {} lists them",
        rest::DESCRIPTION_PATH
    );
    reject(&Error::NotFound(message).into(), None)
}

pub fn wrong_method(allowed: &str) -> Response {
    let message = format!("this route takes {allowed}");
    let rejection = Rejection::malformed(StatusCode::METHOD_NOT_ALLOWED, message);
    let mut response = reject(&rejection, None);
    if let Ok(allowed) = HeaderValue::from_str(allowed) {
        response.headers_mut().insert(ALLOW, allowed);
    }
    response
}

pub fn reject(rejection: &Rejection, oauth_name: Option<&'static str>) -> Response {
    let body = serde_json::to_vec(&Failure::new(&rejection.error, oauth_name));
    send(rejection.status, body.unwrap_or_default())
}

pub fn send(status: StatusCode, json: impl Into<Bytes>) -> Response {
    let json: Bytes = json.into();
    let empty = json.is_empty();
    let headers = [
        (CONTENT_TYPE, "application/json"),
        (CACHE_CONTROL, "no-store"),
    ];
    let mut response = respond(status, (headers, json));
    if empty {
        response.headers_mut().remove(CONTENT_TYPE);
    }
    response
}
