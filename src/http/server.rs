//! Mounts the routes, and serves them until it is told to stop.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::routing::{any, get};
use axum::serve::ListenerExt;
use tokio::net::{TcpListener, TcpStream};

use super::app::App;
use super::settings::Settings;
use super::{console, graphql, health, layers, rest, scim, scrape, websocket};
use crate::service::Service;

pub struct Server {
    app: Arc<App>,
    router: Router,
}

impl Server {
    /// Fails if a setting cannot be used.
    pub fn new(service: Service, settings: Settings) -> io::Result<Self> {
        let app = Arc::new(App::new(service, &settings)?);
        let router = Router::new()
            .route("/graphql", any(graphql::handle))
            .route("/healthz", get(health::alive))
            .route("/readyz", get(health::ready))
            .merge(rest::routes())
            .merge(scim::routes())
            .merge(console::routes(&settings))
            .with_state(app.clone())
            .merge(settings.graphiql.routes()?);
        let router = layers::wrap(router, &settings.cors_origins, app.metrics.clone());
        Ok(Self { app, router })
    }

    /// Serves `/metrics` for as long as it is polled. It asks for no key, so keep the listener private.
    pub fn metrics(&self, listener: TcpListener) -> impl Future<Output = io::Result<()>> + use<> {
        axum::serve(listener, scrape::routes(self.app.clone())).into_future()
    }

    /// Serves until `shutdown` completes, then finishes the requests under way.
    pub async fn run(
        self,
        listener: TcpListener,
        shutdown: impl Future<Output = ()> + Send + 'static,
    ) -> io::Result<()> {
        let Self { app, router } = self;
        let patience = app.limits.request_timeout() + websocket::FAREWELL_TIMEOUT;
        let listener = listener.tap_io(move |socket| {
            if let Err(error) = tune(socket, patience) {
                tracing::debug!(%error, "could not set a socket's options");
            }
        });
        let serve = async {
            let stopping = app.stopping.clone().cancelled_owned();
            axum::serve(listener, router)
                .with_graceful_shutdown(stopping)
                .await?;
            app.admission.sockets_closed().await;
            Ok(())
        };
        // No request outlasts the timeout, so a connection that does is only idling.
        let deadline = async {
            shutdown.await;
            tracing::info!("stopping: finishing the requests under way");
            app.stopping.cancel();
            tokio::time::sleep(app.limits.request_timeout()).await;
        };
        tokio::select! {
            served = serve => served,
            () = deadline => Ok(()),
        }
    }
}

/// On Linux, a client that takes nothing of an answer for `patience` loses its connection.
fn tune(socket: &TcpStream, patience: Duration) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    socket2::SockRef::from(socket).set_tcp_user_timeout(Some(patience))?;
    #[cfg(not(target_os = "linux"))]
    let _ = patience;
    socket.set_nodelay(true)
}
