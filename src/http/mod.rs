//! The HTTP server: routes, authentication and transports.

mod auth;
mod graphiql;
mod graphql;
mod health;

use std::io;
use std::sync::Arc;

use axum::Router;
use axum::routing::{any, get};
use tokio::net::TcpListener;

pub use graphiql::Graphiql;

use crate::graphql::Engine;
use crate::service::Service;

#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    pub graphiql: Graphiql,
}

/// What every handler shares.
struct App {
    service: Service,
    engine: Engine,
}

pub struct Server {
    router: Router,
}

impl Server {
    /// Fails if a setting cannot be used.
    pub fn new(service: Service, settings: Settings) -> io::Result<Self> {
        let app = Arc::new(App {
            service,
            engine: Engine::default(),
        });
        let router = Router::new()
            .route("/graphql", any(graphql::handle))
            .route("/healthz", get(health::alive))
            .route("/readyz", get(health::ready))
            .with_state(app)
            .merge(settings.graphiql.routes()?);
        Ok(Self { router })
    }

    /// Serves until `shutdown` completes, then finishes the requests under way.
    pub async fn run(
        self,
        listener: TcpListener,
        shutdown: impl Future<Output = ()> + Send + 'static,
    ) -> io::Result<()> {
        axum::serve(listener, self.router)
            .with_graceful_shutdown(shutdown)
            .await
    }
}
