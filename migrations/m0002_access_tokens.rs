use sea_orm::{ConnectionTrait, DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

const TABLE: &str = "
    CREATE TABLE access_tokens (
        partner_id {key} NOT NULL,
        token_hash {key} NOT NULL,
        key_id {key} NOT NULL,
        expires_at BIGINT NOT NULL,
        PRIMARY KEY (partner_id, token_hash),
        FOREIGN KEY (partner_id, key_id) REFERENCES api_keys (partner_id, id) ON DELETE CASCADE
    ){clustered};
    CREATE INDEX access_tokens_by_key ON access_tokens (key_id, partner_id, expires_at);
    CREATE INDEX access_tokens_by_expiry ON access_tokens (expires_at, partner_id);";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0002_access_tokens"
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
        manager.get_connection().execute_unprepared(&sql).await?;
        Ok(())
    }
}
