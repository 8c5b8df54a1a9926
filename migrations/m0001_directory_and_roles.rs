use sea_orm::{ConnectionTrait, DbBackend, DbErr};
use sea_orm_migration::async_trait::async_trait;
use sea_orm_migration::{MigrationName, MigrationTrait, SchemaManager};

const TABLES: &str = include_str!("m0001_directory_and_roles.sql");

const OWNED: &str = "partner_id {key} NOT NULL, id {key} NOT NULL, \
    tenant_id {key} NOT NULL, name_key {key} NOT NULL";
const OWNED_KEYS: &str = "PRIMARY KEY (partner_id, id), \
    FOREIGN KEY (partner_id, tenant_id) REFERENCES tenants (partner_id, id)";
const OWNED_TABLES: [&str; 8] = [
    "users",
    "user_groups",
    "devices",
    "device_groups",
    "credential_sets",
    "permission_sets",
    "roles",
    "api_keys",
];

/// Each link table with the tables of its owner and its target, and any further column.
const LINKS: [(&str, &str, &str, &str); 10] = [
    ("role_clients", "roles", "tenants", ""),
    ("role_excluded_clients", "roles", "tenants", ""),
    ("role_users", "roles", "users", "expires_at BIGINT,"),
    (
        "role_user_groups",
        "roles",
        "user_groups",
        "expires_at BIGINT,",
    ),
    ("role_devices", "roles", "devices", ""),
    ("role_device_groups", "roles", "device_groups", ""),
    ("role_credential_sets", "roles", "credential_sets", ""),
    ("role_permission_sets", "roles", "permission_sets", ""),
    ("user_group_members", "user_groups", "users", ""),
    ("device_group_members", "device_groups", "devices", ""),
];

const APPEND_ONLY_SQLITE: &str = "
    CREATE TRIGGER audit_events_refuse_update BEFORE UPDATE ON audit_events
    BEGIN SELECT RAISE(ABORT, 'audit events cannot be changed'); END;
    CREATE TRIGGER audit_events_refuse_delete BEFORE DELETE ON audit_events
    BEGIN SELECT RAISE(ABORT, 'audit events cannot be changed'); END;";
const APPEND_ONLY_POSTGRES: &str = "
    CREATE OR REPLACE FUNCTION audit_events_refuse_change() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'audit events cannot be changed'; END $$;
    CREATE TRIGGER audit_events_refuse_change BEFORE UPDATE OR DELETE ON audit_events
    FOR EACH STATEMENT EXECUTE FUNCTION audit_events_refuse_change();";

pub struct Migration;

impl MigrationName for Migration {
    fn name(&self) -> &str {
        "m0001_directory_and_roles"
    }
}

#[async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let mut sql = TABLES
            .replace("{owned}", OWNED)
            .replace("{owned_keys}", OWNED_KEYS);
        for table in OWNED_TABLES {
            sql +=
                &format!("CREATE INDEX {table}_by_tenant ON {table} (tenant_id, partner_id, id);");
        }
        for (table, owners, targets, more) in LINKS {
            sql += &format!(
                "CREATE TABLE {table} (
                    partner_id {{key}} NOT NULL,
                    owner_id {{key}} NOT NULL,
                    target_id {{key}} NOT NULL,
                    {more}
                    PRIMARY KEY (partner_id, owner_id, target_id),
                    FOREIGN KEY (partner_id, owner_id) REFERENCES {owners} (partner_id, id),
                    FOREIGN KEY (partner_id, target_id) REFERENCES {targets} (partner_id, id)
                ){{clustered}};
                CREATE INDEX {table}_by_target ON {table} (target_id, partner_id, owner_id);"
            );
        }
        let (key, clustered, append_only) = match manager.get_database_backend() {
            DbBackend::Postgres => (r#"TEXT COLLATE "C""#, "", APPEND_ONLY_POSTGRES),
            _ => ("TEXT", " WITHOUT ROWID", APPEND_ONLY_SQLITE),
        };
        let sql = sql.replace("{key}", key).replace("{clustered}", clustered) + append_only;
        manager.get_connection().execute_unprepared(&sql).await?;
        Ok(())
    }
}
