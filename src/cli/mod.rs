//! The command line. Results go to standard output, and everything else to standard error.

mod backup;
mod demo;
mod init;
mod key;
mod logging;
mod serve;
mod transfer;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::graphql::{sdl, subgraph_sdl};
use crate::model::{Clock, Error};
use crate::service::{ImportError, OpenError, Service, StoreOptions};

/// Says who may do what on which devices.
///
/// Try it with `rolegraph serve --demo`. To start for real, run `rolegraph init` and then
/// `rolegraph serve`.
#[derive(Parser)]
#[command(name = "rolegraph", version, max_term_width = 100)]
struct Cli {
    #[command(flatten)]
    database: Database,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the API and GraphiQL
    Serve(Box<serve::Serve>),
    /// Create a partner with standard permission sets, a full administrator and their key
    Init(init::Init),
    /// Create, list and revoke API keys
    #[command(subcommand)]
    Key(key::Key),
    /// Add or replace the records of a JSON file: all of them, or none
    Import(transfer::Import),
    /// Print a partner's directory and roles in the import format
    Export(transfer::Export),
    /// Copy a SQLite database while it is in use
    Backup(backup::Backup),
    /// Print the GraphQL schema
    Schema {
        /// As a Federation 2 subgraph, to compose a supergraph from
        #[arg(long)]
        federation: bool,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Database")]
struct Database {
    /// sqlite://PATH (created when missing) or postgres://USER:PASSWORD@HOST/DATABASE
    #[arg(
        long,
        global = true,
        value_name = "URL",
        default_value = "sqlite://rolegraph.db"
    )]
    #[arg(env = "ROLEGRAPH_DATABASE_URL", hide_env_values = true)]
    database_url: String,
}

impl Database {
    fn options(&self) -> StoreOptions {
        let mut options = StoreOptions::new(&self.database_url);
        // Only a server lives long enough to gain from one.
        options.cache_bytes = 0;
        options
    }
}

/// Why a command failed, in words for the operator.
struct Failure(String);

type Outcome = Result<(), Failure>;

pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let runtime = tokio::runtime::Runtime::new().map_err(Failure::from);
    match runtime.and_then(|runtime| runtime.block_on(cli.run())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure(message)) => {
            note(format_args!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}

impl Cli {
    async fn run(self) -> Outcome {
        let options = self.database.options();
        match self.command {
            Command::Serve(command) => command.run(options).await,
            Command::Init(command) => {
                with_service(&options, async |it| command.run(it).await).await
            }
            Command::Key(command) => with_service(&options, async |it| command.run(it).await).await,
            Command::Backup(command) => command.run(&options).await,
            Command::Import(command) => command.run(&options).await,
            Command::Export(command) => {
                with_service(&options, async |it| command.run(it).await).await
            }
            Command::Schema { federation: false } => print(sdl().trim_end()),
            Command::Schema { federation: true } => print(subgraph_sdl().trim_end()),
        }
    }
}

async fn with_service(
    options: &StoreOptions,
    work: impl AsyncFnOnce(&Service) -> Outcome,
) -> Outcome {
    let service = Service::open(options, Clock::default()).await?;
    let outcome = work(&service).await;
    service.close().await;
    outcome
}

/// Unlike `println!`, this does not panic when the pipe is closed.
fn print(line: impl Display) -> Outcome {
    writeln!(io::stdout(), "{line}")
        .map_err(|why| Failure(format!("cannot write the output: {why}")))
}

fn note(line: impl Display) {
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(io::stderr(), "{line}");
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.cause() {
            Some(cause) => Self(format!("{error} ({cause})")),
            None => Self(error.to_string()),
        }
    }
}

impl From<ImportError> for Failure {
    fn from(error: ImportError) -> Self {
        match error {
            ImportError::Service(error) => error.into(),
            other => Self(other.to_string()),
        }
    }
}

impl From<OpenError> for Failure {
    fn from(error: OpenError) -> Self {
        Self(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self(error.to_string())
    }
}
