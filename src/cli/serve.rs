use std::io;
use std::path::PathBuf;

use clap::Args;
use tokio::net::TcpListener;

use super::database::with_service;
use super::demo;
use super::failure::{Failure, Outcome};
use super::logging::Logging;
use super::output::{note, print};
use super::telemetry::Telemetry;
use crate::http::{Server, Settings};
use crate::service::{Service, StoreOptions};

#[derive(Args)]
pub struct Serve {
    /// The address to listen on. Port 0 picks a free one
    #[arg(
        long,
        env = "ROLEGRAPH_LISTEN",
        value_name = "ADDRESS",
        default_value = "127.0.0.1:8080"
    )]
    listen: String,
    /// Serve Prometheus metrics at /metrics on this address, without a key [default: off]
    #[arg(long, env = "ROLEGRAPH_METRICS_LISTEN", value_name = "ADDRESS")]
    metrics_listen: Option<String>,
    /// Use a throwaway database with a sample partner, and print a key for it. Loopback only
    #[arg(long)]
    demo: bool,
    /// Serve GraphiQL from this npm install instead of a CDN
    #[arg(long, env = "ROLEGRAPH_GRAPHIQL_ASSETS", value_name = "DIR")]
    graphiql_assets: Option<PathBuf>,
    /// Memory for the cache, in MiB. 0 turns it off
    #[arg(long, env = "ROLEGRAPH_CACHE_MB", value_name = "N", default_value_t = (StoreOptions::new("").cache_bytes >> 20) as u16)]
    cache_mb: u16,
    /// Database connections for reading. On PostgreSQL, writing has as many again
    #[arg(long, env = "ROLEGRAPH_DATABASE_CONNECTIONS", value_name = "N", default_value_t = StoreOptions::new("").connections)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000))]
    database_connections: u32,
    #[command(flatten)]
    logging: Logging,
    #[command(flatten)]
    settings: Settings,
}

impl Serve {
    pub async fn run(self, mut options: StoreOptions) -> Outcome {
        let _flushed_on_exit = self.logging.start()?;
        let _exported_on_exit = Telemetry::start();
        options.cache_bytes = usize::from(self.cache_mb) << 20;
        options.connections = self.database_connections;
        let stop = stop_signal()?;
        let listener = self.bind(&self.listen, "--listen").await?;
        let scratch = self
            .demo
            .then(|| tempfile::Builder::new().prefix("rolegraph-demo-").tempdir())
            .transpose()?;
        if let Some(scratch) = &scratch {
            options.url = format!("sqlite://{}", scratch.path().join("demo.db").display());
        }
        with_service(&options, async |service| {
            self.serve(service, listener, stop).await
        })
        .await
    }

    async fn bind(&self, address: &str, flag: &str) -> Result<TcpListener, Failure> {
        let unusable = |why| {
            Failure(format!(
                "cannot listen on {address:?}: {why}; choose another address with {flag}"
            ))
        };
        let addresses: Vec<_> = tokio::net::lookup_host(address)
            .await
            .map_err(unusable)?
            .collect();
        if self.demo && addresses.iter().any(|address| !address.ip().is_loopback()) {
            return Err(Failure(
                "the demo hands out its key, so it listens on loopback only".to_owned(),
            ));
        }
        TcpListener::bind(addresses.as_slice())
            .await
            .map_err(unusable)
    }

    async fn serve(
        self,
        service: &Service,
        listener: TcpListener,
        stop: impl Future<Output = ()> + Send + 'static,
    ) -> Outcome {
        let address = listener.local_addr()?;
        let metrics_listener = match &self.metrics_listen {
            Some(address) => Some(self.bind(address, "--metrics-listen").await?),
            None => None,
        };
        let demo_key = match self.demo {
            true => Some(demo::populate(service).await?),
            false => None,
        };
        let mut settings = self.settings;
        settings.graphiql.assets = self.graphiql_assets;
        settings.graphiql.demo_key = demo_key.clone();
        let has_console = !settings.no_console;
        let server = Server::new(service.clone(), settings)?;
        match demo_key {
            Some(secret) => demo::welcome(address, &secret, has_console)?,
            None => print(format_args!("Rolegraph is listening on http://{address}"))?,
        }
        if let Some(listener) = metrics_listener {
            print(format_args!(
                "Metrics are at http://{}/metrics",
                listener.local_addr()?
            ))?;
            tokio::spawn(server.metrics(listener));
        }
        if service.operator().partners().await?.is_empty() {
            note("The database has no partner yet: run `rolegraph init` or `rolegraph import`.");
        }
        Ok(server.run(listener, stop).await?)
    }
}

/// The handlers are in place when this returns, so that an early signal is not fatal.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
    );
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
