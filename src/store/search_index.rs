//! Whether devices and users can be searched through an index. PostgreSQL needs an extension for that,
//! which an operator may install at any time, so every start looks.

use std::sync::Once;

use sea_orm::{DatabaseConnection, DbErr};

use super::connection::begin_exclusive;
use super::distribute::prepare_migration;
use super::tuned::{maintenance, trigrams};

pub struct SearchIndex {
    pub is_citus: bool,
    why_missing: Option<String>,
    told: Once,
}

impl SearchIndex {
    /// Makes it if it is missing and can be made.
    pub async fn open(db: &DatabaseConnection, is_citus: bool) -> Result<Self, DbErr> {
        let failure = match trigrams::exist(db).await? {
            true => None,
            false => create(db).await.err(),
        };
        Ok(Self {
            is_citus,
            why_missing: failure.map(|why| why.to_string()),
            told: Once::new(),
        })
    }

    /// For a search that would gain from it. The first to go without says why in the log.
    pub fn can_serve(&self) -> bool {
        let Some(why) = &self.why_missing else {
            return true;
        };
        self.told.call_once(|| {
            tracing::warn!(
                why,
                "searching many devices or users is slow, as their indexes could not be made: \
                 if it is missing, have the database's owner run CREATE EXTENSION pg_trgm; then restart"
            );
        });
        false
    }
}

/// Each in a transaction of its own: holding one table while waiting for the other could end a write in
/// a deadlock.
async fn create(db: &DatabaseConnection) -> Result<(), DbErr> {
    for kind in trigrams::KINDS {
        let transaction = begin_exclusive(db).await?;
        maintenance::lock_for_migration(&transaction).await?;
        prepare_migration(&transaction).await?;
        trigrams::create(&transaction, kind).await?;
        transaction.commit().await?;
    }
    Ok(())
}
