use std::sync::Arc;

use axum::Json;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use super::App;
use crate::graphql::error_response;
use crate::model::{Code, Error, Fault, Path};

const MAX_BODY: usize = 8 << 20;

pub async fn handle(State(app): State<Arc<App>>, request: Request) -> Response {
    let request_id = uuid::Uuid::new_v4().to_string();
    let answer = async {
        let session = app.sign_in(request.headers()).await?;
        let body = axum::body::to_bytes(request.into_body(), MAX_BODY).await;
        let body =
            body.map_err(|_| Error::LimitExceeded("the request body is too large".to_owned()))?;
        let request = serde_json::from_slice(&body)
            .map_err(|why| Error::violation(Path::default(), Fault::Invalid, why.to_string()))?;
        Ok::<_, Error>(app.engine.execute(session, request, &request_id).await)
    };
    match answer.await {
        Ok(response) => Json(response).into_response(),
        Err(error) => {
            let status = match error.code() {
                Code::Unauthenticated => StatusCode::UNAUTHORIZED,
                Code::LimitExceeded => StatusCode::PAYLOAD_TOO_LARGE,
                Code::BadUserInput => StatusCode::BAD_REQUEST,
                Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
                _ => StatusCode::INTERNAL_SERVER_ERROR,
            };
            (status, Json(error_response(&error, &request_id))).into_response()
        }
    }
}
