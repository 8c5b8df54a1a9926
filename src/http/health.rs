use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;

use super::app::App;

pub async fn alive() -> &'static str {
    "ok\n"
}

pub async fn ready(State(app): State<Arc<App>>) -> (StatusCode, &'static str) {
    match app.service.ping().await {
        Ok(()) => (StatusCode::OK, "ok\n"),
        Err(error) => {
            tracing::warn!(cause = error.cause(), "not ready");
            let why = match app.service.met_standby_recently() {
                true => "no primary answers, and a standby in recovery is never used\n",
                false => "the database does not answer\n",
            };
            (StatusCode::SERVICE_UNAVAILABLE, why)
        }
    }
}
