use clap::Args;

use super::database::{creating, with_service};
use super::failure::{Failure, Outcome};
use super::output::print;
use crate::model::{Clock, PartnerId};
use crate::service::{Service, StoreOptions};

#[derive(Args)]
pub struct CopyPartner {
    /// The partner's id
    #[arg(long, value_name = "ID")]
    partner: String,
    /// The other database, which gets Rolegraph's tables if need be. It must not have this partner
    #[arg(
        long,
        value_name = "URL",
        env = "ROLEGRAPH_COPY_TO",
        hide_env_values = true
    )]
    to: String,
}

impl CopyPartner {
    pub async fn run(self, options: &StoreOptions) -> Outcome {
        let (partner, mut other) = (PartnerId::from(self.partner), creating(options));
        other.url = self.to;
        with_service(options, async |source| {
            source.operator().require_partner(&partner).await?;
            let target = Service::open(&other, Clock::default()).await;
            let target = target.map_err(|why| Failure(format!("--to: {why}")))?;
            let counts = source.operator().copy_partner(&partner, &target).await;
            target.close().await;
            let counts = counts?;
            for (table, rows) in counts.iter().filter(|(_, rows)| *rows > 0) {
                print(format_args!("{rows:>10}  {table}"))?;
            }
            let total: usize = counts.iter().map(|(_, rows)| rows).sum();
            print(format_args!(
                "Copied {partner}, and verified all {total} rows. The original stays: stop serving it."
            ))
        })
        .await
    }
}
