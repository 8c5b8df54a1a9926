//! Mounts the REST routes behind the same admission, limits and statuses as GraphQL.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, FromRequestParts, MatchedPath, Path, Query, Request, State};
use axum::http::request::Parts;
use axum::http::{Method, StatusCode, Uri};
use axum::response::Response;
use axum::routing::any;
use axum::{Extension, Router};
use futures_util::FutureExt;
use indexmap::IndexSet;
use serde::Deserialize;
use serde_json::Value;

use super::app::App;
use super::auth::SignedIn;
use super::body::{bytes_with_guard, parse_json};
use super::layers::RequestId;
use super::rest_response::{INVALID, reject, send, wrong_method};
use super::status::Rejection;
use super::token;
use crate::model::{Error, Set};
use crate::rest::{self, Call, Parameter, ROUTES, Route, TENANT_PATH};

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

/// Extracts the route for a request's path and method.
struct MatchedRoute {
    route: &'static Route,
    /// Of the pattern that matched. It is the id if the pattern has none.
    last_segment: String,
}

impl<S: Sync> FromRequestParts<S> for MatchedRoute {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Response> {
        let matched = parts.extensions.get().map_or("", MatchedPath::as_str);
        let path = matched.trim_end_matches('/').replace("//", "/");
        let path = path.strip_prefix(TENANT_PATH).unwrap_or_default();
        // For a method that `/roles/search` does not have, `search` is a role's id.
        let (parent, last) = path.rsplit_once('/').unwrap_or_default();
        let by_id = format!("{parent}/{{id}}");
        let here = || {
            let at = |path| ROUTES.iter().filter(move |route| route.path == path);
            at(path).chain(at(by_id.as_str()))
        };
        let method = match parts.method.as_str() {
            "HEAD" => "GET",
            other => other,
        };
        match here().find(|route| route.method == method) {
            Some(route) => Ok(Self {
                route,
                last_segment: last.to_owned(),
            }),
            None => {
                let methods = IndexSet::<_>::from_iter(here().map(|route| route.method));
                Err(wrong_method(&Vec::from_iter(methods).join(", ")))
            }
        }
    }
}

async fn handle(
    State(app): State<Arc<App>>,
    Extension(RequestId(id)): Extension<RequestId>,
    matched: MatchedRoute,
    caller: Result<SignedIn, Rejection>,
    request: Request,
) -> Response {
    let answer = async {
        let caller = caller?;
        let deadline = caller.deadline;
        let writes = !request.method().is_safe();
        let answer = answer(&app, matched, caller, request, id.clone()).boxed();
        match app.until(deadline, answer.map(Ok::<_, Error>)).await {
            Ok(answer) => answer,
            // A 422 would say that nothing was stored.
            Err(error) if writes => Err(Rejection {
                status: StatusCode::SERVICE_UNAVAILABLE,
                error,
            }),
            Err(error) => Err(error.into()),
        }
    };
    match answer.await {
        Ok(body) => send(StatusCode::OK, body),
        Err(rejection) => {
            rejection.error.log(&id);
            reject(&rejection, None)
        }
    }
}

async fn answer(
    app: &App,
    MatchedRoute {
        route,
        last_segment,
    }: MatchedRoute,
    SignedIn {
        session,
        slot,
        deadline,
    }: SignedIn,
    request: Request,
    request_id: Arc<str>,
) -> Result<Bytes, Rejection> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Address {
        tenant_id: String,
        id: Option<String>,
    }
    let (mut parts, body) = request.into_parts();
    let Path(address) = Path::<Address>::from_request_parts(&mut parts, &())
        .await
        .map_err(|why| Rejection::malformed(INVALID, why.body_text()))?;
    let mut call = Call {
        session,
        tenant: address.tenant_id.into(),
        id: address.id.unwrap_or(last_segment).into(),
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
    let budget = call.open_budget(&app.budgets);
    let bytes = call.answer_within(&budget, route, json).await?;
    Ok(bytes_with_guard(bytes, (slot, budget.unsent())))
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
