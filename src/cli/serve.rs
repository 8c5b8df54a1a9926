use std::io;
use std::path::PathBuf;

use clap::Args;
use tokio::net::TcpListener;

use super::logging::Logging;
use super::{Failure, Outcome, demo, note, print, with_service};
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
    /// Use a throwaway database with a sample partner, and print a key for it. Loopback only
    #[arg(long)]
    demo: bool,
    /// Serve GraphiQL from this npm install instead of a CDN
    #[arg(long, env = "ROLEGRAPH_GRAPHIQL_ASSETS", value_name = "DIR")]
    graphiql_assets: Option<PathBuf>,
    #[command(flatten)]
    logging: Logging,
    #[command(flatten)]
    settings: Settings,
}

impl Serve {
    pub async fn run(self, mut options: StoreOptions) -> Outcome {
        let _flushed_on_exit = self.logging.start()?;
        let stop = stop_signal()?;
        let listener = self.bind().await?;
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

    async fn bind(&self) -> Result<TcpListener, Failure> {
        let unusable = |why| {
            Failure(format!(
                "cannot listen on {:?}: {why}; choose another address with --listen",
                self.listen
            ))
        };
        let addresses: Vec<_> = tokio::net::lookup_host(&self.listen)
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
        let demo_key = match self.demo {
            true => Some(demo::populate(service).await?),
            false => None,
        };
        let mut settings = self.settings;
        settings.graphiql.assets = self.graphiql_assets;
        settings.graphiql.demo_key = demo_key.clone();
        let server = Server::new(service.clone(), settings)?;
        match demo_key {
            Some(secret) => demo::welcome(address, &secret)?,
            None => print(format_args!("Rolegraph is listening on http://{address}"))?,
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
