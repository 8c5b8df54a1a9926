//! Adds what SCIM needs: the ids that a directory has for users and groups, and keys without a user.

use sea_orm::{DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

use super::script;

const PROVISIONED: &str = "
    CREATE TABLE provisioned (
        partner_id {key} NOT NULL REFERENCES partners (id),
        kind TEXT NOT NULL,
        id {key} NOT NULL,
        external_id {key},
        active_is_unassigned BOOLEAN NOT NULL,
        PRIMARY KEY (partner_id, kind, id)
    ){clustered};
    CREATE INDEX provisioned_by_external_id ON provisioned (external_id, partner_id, kind)
        WHERE external_id IS NOT NULL;";

const KEYS_POSTGRES: &str = "ALTER TABLE api_keys ALTER COLUMN user_id DROP NOT NULL;";

/// SQLite can drop a constraint only with its table, and that takes the keys' tokens along.
const KEYS_SQLITE: &str = "
    CREATE TEMP TABLE kept_keys AS SELECT * FROM api_keys;
    CREATE TEMP TABLE kept_tokens AS SELECT * FROM access_tokens;
    DELETE FROM access_tokens;
    DROP TABLE api_keys;
    CREATE TABLE api_keys (
        partner_id TEXT NOT NULL,
        id TEXT NOT NULL,
        tenant_id TEXT NOT NULL,
        name_key TEXT NOT NULL,
        user_id TEXT,
        name TEXT,
        secret_hash TEXT NOT NULL,
        created_at BIGINT NOT NULL,
        expires_at BIGINT,
        revoked_at BIGINT,
        version INTEGER NOT NULL DEFAULT 1,
        search_text TEXT NOT NULL DEFAULT '',
        sort_key TEXT NOT NULL DEFAULT '',
        PRIMARY KEY (partner_id, id),
        FOREIGN KEY (partner_id, tenant_id) REFERENCES tenants (partner_id, id),
        FOREIGN KEY (partner_id, user_id) REFERENCES users (partner_id, id)
    ) WITHOUT ROWID;
    CREATE INDEX api_keys_by_user ON api_keys (user_id, partner_id, id);
    CREATE INDEX api_keys_by_tenant ON api_keys (tenant_id, partner_id, id);
    CREATE INDEX api_keys_in_order ON api_keys (partner_id, sort_key, id) WHERE sort_key <> '';
    CREATE INDEX api_keys_in_order_by_tenant ON api_keys (tenant_id, partner_id, sort_key, id)
        WHERE sort_key <> '';
    INSERT INTO api_keys
        SELECT partner_id, id, tenant_id, name_key, user_id, name, secret_hash, created_at,
            expires_at, revoked_at, version, search_text, sort_key
        FROM kept_keys;
    INSERT INTO access_tokens SELECT * FROM kept_tokens;
    DROP TABLE kept_keys;
    DROP TABLE kept_tokens;";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0006_provisioning"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let (key, clustered, keys) = match manager.get_database_backend() {
            DbBackend::Postgres => (r#"TEXT COLLATE "C""#, "", KEYS_POSTGRES),
            _ => ("TEXT", " WITHOUT ROWID", KEYS_SQLITE),
        };
        let sql = PROVISIONED
            .replace("{key}", key)
            .replace("{clustered}", clustered)
            + keys;
        script::run(manager, &sql).await
    }
}
