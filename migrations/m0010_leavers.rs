//! Adds what keeps leavers out: suspensions, who issued each key, and how a session's user was matched.

use sea_orm::{DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

use super::script;

const COLUMNS: &str = "
    ALTER TABLE provisioned ADD COLUMN former_external_id TEXT;
    ALTER TABLE provisioned ADD COLUMN is_suspended BOOLEAN NOT NULL DEFAULT FALSE;
    ALTER TABLE provisioned ADD COLUMN suspension_reason TEXT;
    ALTER TABLE provisioned ADD COLUMN active_when_resumed BOOLEAN NOT NULL DEFAULT FALSE;
    ALTER TABLE provisioned ADD COLUMN phone_is_mobile BOOLEAN NOT NULL DEFAULT FALSE;
    ALTER TABLE console_sessions ADD COLUMN matched_by TEXT;
    ALTER TABLE api_keys ADD COLUMN issued_by {key};
    ALTER TABLE api_keys ADD COLUMN issuer_has_left BOOLEAN NOT NULL DEFAULT FALSE;
    CREATE INDEX api_keys_by_issuer ON api_keys (issued_by, partner_id) WHERE issued_by IS NOT NULL;";

/// The audit log knows who issued the keys that exist, and whether that user was deleted since.
const ISSUERS: &str = "
    UPDATE api_keys SET issued_by = issue.actor_id
    FROM audit_events issue
    WHERE issue.partner_id = api_keys.partner_id AND issue.object_id = api_keys.id
        AND issue.kind = 'API key' AND issue.operation = 'create';
    UPDATE api_keys SET issuer_has_left = TRUE
    FROM audit_events issue
    JOIN audit_events deletion
        ON deletion.partner_id = issue.partner_id AND deletion.object_id = issue.actor_id
    WHERE issue.partner_id = api_keys.partner_id AND issue.object_id = api_keys.id
        AND issue.kind = 'API key' AND issue.operation = 'create'
        AND deletion.kind = 'user' AND deletion.operation = 'delete'
        AND deletion.revision > issue.revision;";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0010_leavers"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let key = match manager.get_database_backend() {
            DbBackend::Postgres => r#"TEXT COLLATE "C""#,
            _ => "TEXT",
        };
        script::run(manager, &(COLUMNS.replace("{key}", key) + ISSUERS)).await
    }
}
