//! Brings a database up to date. SeaORM takes no lock for that, so this does.

use sea_orm::{ConnectionTrait, DatabaseConnection, DbErr, EntityTrait};
use sea_orm_migration::{MigratorTrait, seaql_migrations};

use super::connection::{OpenError, begin_exclusive};
use super::tuned::maintenance;
use super::writes::rekey;
use crate::migrations::Migrator;

pub async fn migrate(db: &DatabaseConnection) -> Result<(), OpenError> {
    if is_current(db).await? {
        return Ok(());
    }
    let transaction = begin_exclusive(db).await?;
    maintenance::lock_for_migration(&transaction).await?;
    if !is_current(&transaction).await? {
        Migrator::up(&transaction, None).await?;
        let filled = rekey::fill_empty_keys(&transaction).await;
        filled.map_err(|why| DbErr::Migration(format!("{why:?}")))?;
    }
    Ok(transaction.commit().await?)
}

/// Only reads, so that a newer release's database is refused untouched.
async fn is_current(db: &impl ConnectionTrait) -> Result<bool, OpenError> {
    if !maintenance::has_been_migrated(db).await? {
        return Ok(false);
    }
    let known = Migrator::migrations();
    let applied = seaql_migrations::Entity::find().all(db).await?;
    let is_unknown =
        |row: &&seaql_migrations::Model| known.iter().all(|it| it.name() != row.version);
    match applied.iter().find(is_unknown) {
        Some(newer) => Err(OpenError::NewerRelease(newer.version.clone())),
        None => Ok(applied.len() == known.len()),
    }
}
