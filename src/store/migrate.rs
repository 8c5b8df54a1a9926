//! Brings a database up to date. SeaORM takes no lock for that, so this does.

use sea_orm::{ConnectionTrait, DatabaseConnection, DbErr, EntityTrait};
use sea_orm_migration::{MigratorTrait, seaql_migrations};

use super::connection::{OpenError, begin_exclusive};
use super::distribute::{distribute_the_rest, prepare_migration};
use super::tuned::maintenance;
use super::writes::{rekey, replay};
use crate::migrations::{HISTORY, Migrator};

pub async fn migrate(db: &DatabaseConnection) -> Result<(), OpenError> {
    if pending(db).await?.is_empty() {
        return Ok(());
    }
    let transaction = begin_exclusive(db).await?;
    maintenance::lock_for_migration(&transaction).await?;
    let pending = pending(&transaction).await?;
    if !pending.is_empty() {
        let failed = |why| DbErr::Migration(format!("{why:?}"));
        let is_distributed = prepare_migration(&transaction).await?;
        Migrator::up(&transaction, None).await?;
        if is_distributed {
            distribute_the_rest(&transaction).await?;
        }
        rekey::fill_empty_keys(&transaction).await.map_err(failed)?;
        if pending.iter().any(|it| it == HISTORY) {
            replay::date_links(&transaction).await.map_err(failed)?;
        }
    }
    Ok(transaction.commit().await?)
}

/// The names of the migrations to run. It only reads, so that a newer release's database is refused
/// untouched.
async fn pending(db: &impl ConnectionTrait) -> Result<Vec<String>, OpenError> {
    let known = Migrator::migrations();
    let mut pending = Vec::from_iter(known.iter().map(|it| it.name().to_owned()));
    if maintenance::has_been_migrated(db).await? {
        for applied in seaql_migrations::Entity::find().all(db).await? {
            let place = pending.iter().position(|it| *it == applied.version);
            pending.remove(place.ok_or(OpenError::NewerRelease(applied.version))?);
        }
    }
    Ok(pending)
}
