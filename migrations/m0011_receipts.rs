//! Adds the receipts by which a repeated request is recognized.

use sea_orm::{DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

use super::script;

const TABLE: &str = "
    CREATE TABLE receipts (
        partner_id {key} NOT NULL,
        caller_id {key} NOT NULL,
        request_key {key} NOT NULL,
        step {key} NOT NULL,
        fingerprint TEXT NOT NULL,
        outcome TEXT NOT NULL,
        expires_at BIGINT NOT NULL,
        PRIMARY KEY (partner_id, caller_id, request_key, step),
        FOREIGN KEY (partner_id) REFERENCES partners (id)
    );
    CREATE INDEX receipts_by_expiry ON receipts (partner_id, expires_at);";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0011_receipts"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let key = match manager.get_database_backend() {
            DbBackend::Postgres => r#"TEXT COLLATE "C""#,
            _ => "TEXT",
        };
        script::run(manager, &TABLE.replace("{key}", key)).await
    }
}
