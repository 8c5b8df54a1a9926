//! Mounts the console: its cookie, its defences against other sites, and its sign-in.

mod attempts;
mod browser;
mod form_token;
mod held_form;
mod pages;
mod response;
mod sign_in;

use std::sync::Arc;

use axum::Router;
use axum::extract::Extension;
use axum::routing::{any, get};

use super::app::App;
use super::settings::Settings;
use crate::console::ASSETS;

pub fn routes(settings: &Settings) -> Router<Arc<App>> {
    let mut router = Router::new();
    if settings.no_console {
        return router;
    }
    for asset in &ASSETS {
        router = router.route(asset.path, get(async || response::asset(asset)));
    }
    if let Some(key) = &settings.graphiql.demo_key {
        let key = Extension(sign_in::DemoKey(key.clone()));
        router = router.route("/console/demo", get(sign_in::demo).layer(key));
    }
    router
        .route("/console/sign-in", get(pages::handle).post(sign_in::submit))
        .route(sign_in::CALLBACK, get(sign_in::come_back))
        .route("/console", any(pages::handle))
        .route("/console/", any(pages::handle))
        .route("/console/{*path}", any(pages::handle))
}
