//! Adds the console's sessions. Each goes with its user, and with the key that opened it, if any.

use sea_orm::{DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

use super::script;

const TABLE: &str = "
    CREATE TABLE console_sessions (
        partner_id {key} NOT NULL,
        secret_hash {key} NOT NULL,
        user_id {key} NOT NULL,
        key_id {key},
        tenant_id {key} NOT NULL,
        expires_at BIGINT NOT NULL,
        PRIMARY KEY (partner_id, secret_hash),
        FOREIGN KEY (partner_id, user_id) REFERENCES users (partner_id, id) ON DELETE CASCADE,
        FOREIGN KEY (partner_id, key_id) REFERENCES api_keys (partner_id, id) ON DELETE CASCADE
    ){clustered};
    CREATE INDEX console_sessions_by_user ON console_sessions (user_id, partner_id, expires_at);
    CREATE INDEX console_sessions_by_key ON console_sessions (key_id, partner_id);";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0008_console_sessions"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let (key, clustered) = match manager.get_database_backend() {
            DbBackend::Postgres => (r#"TEXT COLLATE "C""#, ""),
            _ => ("TEXT", " WITHOUT ROWID"),
        };
        let sql = TABLE
            .replace("{key}", key)
            .replace("{clustered}", clustered);
        script::run(manager, &sql).await
    }
}
