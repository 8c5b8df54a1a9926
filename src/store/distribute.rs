//! Spreads the tables over a Citus cluster. All of a partner's rows go to the same worker.

use sea_orm::{DatabaseConnection, DatabaseTransaction, DbErr};

use super::connection::begin_exclusive;
use super::entities::Table;
use super::tuned::{citus, maintenance};
use crate::model::{Error, Result};

const PARTNERS: &str = "partners";

pub struct Spread {
    /// False if the tables had been distributed before.
    pub is_new: bool,
    pub shards: i64,
    pub workers: i64,
}

/// All tables, or none.
pub async fn distribute(db: &DatabaseConnection, shards: u16) -> Result<Spread> {
    let transaction = begin_exclusive(db).await?;
    if !citus::is_installed(&transaction).await? {
        let why = "this is no Citus database: run CREATE EXTENSION citus on each server, and add the workers";
        return Err(Error::Conflict(why.to_owned()));
    }
    maintenance::lock_for_migration(&transaction).await?;
    citus::allow_distributing(&transaction).await?;
    let is_new = !citus::is_distributed(&transaction, PARTNERS).await?;
    if is_new {
        citus::distribute_partners(&transaction, shards).await?;
    }
    distribute_the_rest(&transaction).await?;
    citus::configure_workers(&transaction).await?;
    let (shards, workers) = citus::spread(&transaction).await?;
    transaction.commit().await?;
    Ok(Spread {
        is_new,
        shards,
        workers,
    })
}

/// Whether a migration's new tables are to be distributed. If so, the transaction is made ready for it.
pub async fn prepare_migration(transaction: &DatabaseTransaction) -> Result<bool, DbErr> {
    if !citus::is_installed(transaction).await?
        || !citus::is_distributed(transaction, PARTNERS).await?
    {
        return Ok(false);
    }
    citus::allow_distributing(transaction).await.map(|()| true)
}

pub async fn distribute_the_rest(transaction: &DatabaseTransaction) -> Result<(), DbErr> {
    for table in Table::all() {
        if !citus::is_distributed(transaction, table.name).await? {
            citus::distribute_with_partners(transaction, table.name).await?;
        }
    }
    citus::clear_coordinator(transaction).await
}
