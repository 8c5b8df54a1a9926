//! Lets an audit event hold only the entries that changed, and lets any past state be read by index.
//!
//! `since` and `ended_links` start empty. The store fills them from the audit log before the
//! migration's transaction ends.

use sea_orm::{DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

use super::script;

pub const NAME: &str = "m0007_history";

const LINK_TABLES: [&str; 10] = [
    "role_clients",
    "role_excluded_clients",
    "role_users",
    "role_user_groups",
    "role_devices",
    "role_device_groups",
    "role_credential_sets",
    "role_permission_sets",
    "user_group_members",
    "device_group_members",
];

/// Every event meets the index's condition, but only a look-up by time says so. While the table has no
/// statistics, a planner would otherwise take the index for other look-ups too.
const TABLES: &str = "
    ALTER TABLE audit_events ADD COLUMN entries_json TEXT;
    CREATE INDEX audit_events_by_time ON audit_events (partner_id, happened_at, revision)
        WHERE revision > 0;

    CREATE TABLE ended_links (
        partner_id {key} NOT NULL REFERENCES partners (id),
        relation {key} NOT NULL,
        owner_id {key} NOT NULL,
        until BIGINT NOT NULL,
        target_id {key} NOT NULL,
        since BIGINT NOT NULL,
        expires_at BIGINT,
        PRIMARY KEY (partner_id, relation, owner_id, until, target_id)
    ){clustered};
    CREATE INDEX ended_links_by_target ON ended_links (target_id, partner_id, relation, until, since);

    CREATE TABLE early_events (
        partner_id {key} NOT NULL REFERENCES partners (id),
        happened_at BIGINT NOT NULL,
        revision BIGINT NOT NULL,
        PRIMARY KEY (partner_id, happened_at)
    ){clustered};
    INSERT INTO early_events
    SELECT partner_id, happened_at, revision FROM (
        SELECT partner_id, happened_at, revision,
            max(happened_at) OVER (PARTITION BY partner_id ORDER BY revision
                ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS latest_before,
            min(happened_at) OVER (PARTITION BY partner_id ORDER BY revision DESC) AS earliest_since
        FROM audit_events
    ) AS events
    WHERE (latest_before IS NULL OR latest_before < happened_at) AND earliest_since < happened_at;";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        NAME
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let is_postgres = manager.get_database_backend() == DbBackend::Postgres;
        let (key, clustered) = match is_postgres {
            true => (r#"TEXT COLLATE "C""#, ""),
            false => ("TEXT", " WITHOUT ROWID"),
        };
        let mut sql = TABLES
            .replace("{key}", key)
            .replace("{clustered}", clustered);
        for table in LINK_TABLES {
            sql += &format!("ALTER TABLE {table} ADD COLUMN since BIGINT NOT NULL DEFAULT 0;");
            if is_postgres {
                sql += &format!("ALTER TABLE {table} ALTER COLUMN since DROP DEFAULT;");
            }
        }
        script::run(manager, &sql).await
    }
}
