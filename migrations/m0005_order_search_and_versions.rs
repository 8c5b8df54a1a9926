//! Gives every kind of object a `version`, a `search_text`, and a `sort_key` with its indexes.
//!
//! The two texts start empty. The store fills them before the migration's transaction ends.

use sea_orm::{DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

use super::script;

const TABLES: [&str; 9] = [
    "tenants",
    "users",
    "user_groups",
    "devices",
    "device_groups",
    "credential_sets",
    "permission_sets",
    "roles",
    "api_keys",
];

/// Every filled row meets this, but only a statement that is ordered by name says so. While a table
/// has no statistics, a planner would otherwise take these indexes for other look-ups too.
const IS_FILLED: &str = "sort_key <> ''";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0005_order_search_and_versions"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let is_postgres = manager.get_database_backend() == DbBackend::Postgres;
        let bytewise = if is_postgres { r#"COLLATE "C""# } else { "" };
        let mut sql = String::new();
        for table in TABLES {
            let add = format!("ALTER TABLE {table} ADD COLUMN");
            if table != "roles" {
                sql += &format!("{add} version INTEGER NOT NULL DEFAULT 1;");
            }
            if !matches!(table, "users" | "devices") {
                sql += &format!("{add} search_text TEXT NOT NULL DEFAULT '';");
            }
            sql += &format!(
                "{add} sort_key TEXT {bytewise} NOT NULL DEFAULT '';
                CREATE INDEX {table}_in_order ON {table} (partner_id, sort_key, id) WHERE {IS_FILLED};"
            );
            if table != "tenants" {
                sql += &format!(
                    "CREATE INDEX {table}_in_order_by_tenant
                    ON {table} (tenant_id, partner_id, sort_key, id) WHERE {IS_FILLED};"
                );
            }
            // A node of an earlier release that is still running then fails to write, instead of
            // storing rows that have no key and changing them without raising their version.
            if is_postgres {
                sql += &format!("ALTER TABLE {table} ALTER COLUMN sort_key DROP DEFAULT;");
            }
        }
        script::run(manager, &sql).await
    }
}
