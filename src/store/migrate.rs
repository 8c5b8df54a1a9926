//! Brings a database up to date. SeaORM takes no lock for that, so this does.

use sea_orm::{ConnectionTrait, DatabaseConnection, DbBackend, Statement};
use sea_orm_migration::MigratorTrait;

use super::connect::OpenError;
use super::writer::begin_exclusive;
use crate::migrations::Migrator;

/// The key is "rolegrph" in ASCII. A long migration on another node is worth waiting for.
const POSTGRES_LOCK: &str =
    "SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(8245928625520537704)";

pub async fn migrate(db: &DatabaseConnection) -> Result<(), OpenError> {
    if is_current(db).await? {
        return Ok(());
    }
    let transaction = begin_exclusive(db).await?;
    if db.get_database_backend() == DbBackend::Postgres {
        transaction.execute_unprepared(POSTGRES_LOCK).await?;
    }
    if !is_current(&transaction).await? {
        Migrator::up(&transaction, None).await?;
    }
    Ok(transaction.commit().await?)
}

/// Only reads, so that a newer release's database is refused untouched.
async fn is_current(db: &impl ConnectionTrait) -> Result<bool, OpenError> {
    let backend = db.get_database_backend();
    let query = |sql| db.query_all_raw(Statement::from_string(backend, sql));
    let ledger = query(match backend {
        DbBackend::Postgres => {
            "SELECT 1 FROM pg_tables \
             WHERE schemaname = current_schema() AND tablename = 'seaql_migrations'"
        }
        _ => "SELECT 1 FROM sqlite_schema WHERE name = 'seaql_migrations'",
    });
    if ledger.await?.is_empty() {
        return Ok(false);
    }
    let known: Vec<String> = Migrator::migrations()
        .iter()
        .map(|it| it.name().to_owned())
        .collect();
    let applied = query("SELECT version FROM seaql_migrations").await?;
    for row in &applied {
        let version: String = row.try_get_by_index(0)?;
        if !known.contains(&version) {
            return Err(OpenError::NewerRelease(version));
        }
    }
    Ok(applied.len() == known.len())
}
