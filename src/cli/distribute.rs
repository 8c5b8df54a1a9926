use clap::Args;

use super::database::{creating, with_service};
use super::failure::{Failure, Outcome};
use super::output::print;
use crate::service::StoreOptions;

#[derive(Args)]
pub struct Distribute {
    /// How many groups of partners to make. A worker holds whole groups
    #[arg(long, value_name = "N", default_value_t = 32)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1_024))]
    shards: u16,
}

impl Distribute {
    pub async fn run(self, options: &StoreOptions) -> Outcome {
        if options.sqlite_file().is_some() {
            return Err(Failure(
                "distribute is for PostgreSQL with Citus".to_owned(),
            ));
        }
        with_service(&creating(options), async |service| {
            let spread = service.operator().distribute(self.shards).await?;
            let verb = if spread.is_new {
                "Distributed"
            } else {
                "Already distributed"
            };
            print(format_args!(
                "{verb} by partner. Shards: {}. Servers that hold them: {}.",
                spread.shards, spread.workers
            ))
        })
        .await
    }
}
