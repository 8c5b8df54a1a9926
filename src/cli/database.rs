use clap::Args;

use super::failure::Outcome;
use crate::model::Clock;
use crate::service::{Service, StoreOptions};

#[derive(Args)]
#[command(next_help_heading = "Database")]
pub struct Database {
    /// sqlite://PATH or postgres://USER:PASSWORD@HOST/DATABASE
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
    pub fn options(&self) -> StoreOptions {
        let mut options = StoreOptions::new(&self.database_url);
        // Only a server lives long enough to gain from one.
        options.cache_bytes = 0;
        options.may_create = false;
        options
    }
}

/// For the few commands that start a database. For the others, a mistyped address is an error.
pub fn creating(options: &StoreOptions) -> StoreOptions {
    let mut options = options.clone();
    options.may_create = true;
    options
}

pub async fn with_service(
    options: &StoreOptions,
    work: impl AsyncFnOnce(&Service) -> Outcome,
) -> Outcome {
    let service = Service::open(options, Clock::default()).await?;
    let outcome = work(&service).await;
    service.close().await;
    outcome
}
