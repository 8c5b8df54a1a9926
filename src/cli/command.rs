//! Parses the arguments and runs the command that they name.

use std::process::ExitCode;

use clap::builder::BoolishValueParser;
use clap::{Parser, Subcommand};

use super::database::{Database, creating, with_service};
use super::failure::{Failure, Outcome};
use super::output::{note, print};
use super::{backup, copy, distribute, init, key, report, serve, transfer};
use crate::graphql::{sdl, subgraph_sdl_with};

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
    /// Add or replace the records of a JSON or CSV file: all of them, or none
    Import(transfer::Import),
    /// Print a partner's directory and roles in the import format
    Export(transfer::Export),
    /// Print who holds what, now or at a past time, as CSV or JSON
    Report(report::Report),
    /// Copy a SQLite database while it is in use
    Backup(backup::Backup),
    /// Copy a partner, with its keys and history, into another database, and verify the copy
    Copy(copy::CopyPartner),
    /// Spread the tables over a Citus cluster's workers, by partner
    Distribute(distribute::Distribute),
    /// Print the GraphQL schema
    Schema {
        /// As a Federation 2 subgraph, to compose a supergraph from
        #[arg(long)]
        federation: bool,
        /// Show all four fields of PageInfo in the subgraph schema, as Relay's subgraphs have them
        #[arg(long, env = "ROLEGRAPH_RELAY_PAGE_INFO", value_parser = BoolishValueParser::new())]
        relay_page_info: bool,
    },
}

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
            Command::Serve(command) => command.run(creating(&options)).await,
            Command::Init(command) => {
                with_service(&creating(&options), async |it| command.run(it).await).await
            }
            Command::Key(command) => with_service(&options, async |it| command.run(it).await).await,
            Command::Report(command) => {
                with_service(&options, async |it| command.run(it).await).await
            }
            Command::Backup(command) => command.run(&options).await,
            Command::Copy(command) => command.run(&options).await,
            Command::Distribute(command) => command.run(&options).await,
            Command::Import(command) => command.run(&creating(&options)).await,
            Command::Export(command) => {
                with_service(&options, async |it| command.run(it).await).await
            }
            Command::Schema {
                federation: false, ..
            } => print(sdl().trim_end()),
            Command::Schema {
                relay_page_info, ..
            } => print(subgraph_sdl_with(relay_page_info).trim_end()),
        }
    }
}
