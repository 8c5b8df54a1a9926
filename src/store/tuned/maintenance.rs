//! Statements about the database itself. They gain no speed: no builder can express them. None looks
//! rows up, so they have no plan to test.

use std::path::Path;

use sea_orm::sqlx::postgres::PgConnection;
use sea_orm::sqlx::{self, Executor};
use sea_orm::{ConnectionTrait, DbBackend, DbErr};

use super::static_sql::StaticSql;

/// Every query here is meant to use an index. Left alone, PostgreSQL scans a whole table to join a
/// thousand of its rows, keeps plans that it made while a table was still small, and memoizes
/// look-ups that do not recur. Citus must see the partner's id to choose a worker, so there each
/// statement is planned with its values.
///
/// The TCP settings free a partner's lock when the machine that holds it vanishes, which would
/// otherwise take hours.
const POSTGRES_SESSION: &str = "
    SET plan_cache_mode = force_generic_plan;
    SELECT set_config('plan_cache_mode', 'force_custom_plan', false)
        FROM pg_extension WHERE extname = 'citus';
    SET enable_seqscan = off;
    SET jit = off;
    SET lock_timeout = '10s';
    SET tcp_keepalives_idle = 10;
    SET tcp_keepalives_interval = 5;
    SET tcp_keepalives_count = 4;
    SET tcp_user_timeout = '30s';
    SET client_min_messages = warning;
    SET default_transaction_isolation = 'read committed';
    SELECT set_config(name, 'off', false) FROM pg_settings WHERE name = 'enable_memoize';
    SELECT set_config('synchronous_commit', 'on', false)
        WHERE current_setting('synchronous_commit') IN ('off', 'local');";

/// The key is "rolegrph" in ASCII. A long migration on another node is worth waiting for.
const POSTGRES_MIGRATION_LOCK: &str =
    "SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(8245928625520537704)";

/// The tables that an import fills. The database may hold others that are not ours.
pub const POSTGRES_ANALYZE: &str = "ANALYZE (SKIP_LOCKED)
    tenants, users, user_groups, devices, device_groups, credential_sets, permission_sets, roles,
    api_keys, role_clients, role_excluded_clients, role_users, role_user_groups, role_devices,
    role_device_groups, role_credential_sets, role_permission_sets, user_group_members,
    device_group_members, provisioned, ended_links, audit_events";

pub async fn configure_session(
    connection: &mut PgConnection,
    schema: Option<&str>,
) -> Result<(), sqlx::Error> {
    connection.execute(POSTGRES_SESSION).await?;
    match schema {
        Some(schema) => keep_to_schema(connection, schema).await,
        None => Ok(()),
    }
}

/// Otherwise a schema that is made later, and named after the user, would come first.
pub async fn keep_to_schema(
    connection: &mut PgConnection,
    schema: &str,
) -> Result<(), sqlx::Error> {
    let set = sqlx::query("SELECT set_config('search_path', quote_ident($1), false)");
    connection.execute(set.bind(schema)).await.map(drop)
}

/// Until the transaction ends. On SQLite, beginning it has taken the only lock there is.
pub async fn lock_for_migration(transaction: &impl ConnectionTrait) -> Result<(), DbErr> {
    match transaction.get_database_backend() {
        DbBackend::Postgres => StaticSql::run_script(transaction, POSTGRES_MIGRATION_LOCK).await,
        _ => Ok(()),
    }
}

/// SeaORM's own way to ask would create the table.
pub async fn has_been_migrated(db: &impl ConnectionTrait) -> Result<bool, DbErr> {
    let backend = db.get_database_backend();
    let ledger = StaticSql::new(match backend {
        DbBackend::Postgres => {
            "SELECT 1 FROM pg_tables \
             WHERE schemaname = current_schema() AND tablename = 'seaql_migrations'"
        }
        _ => "SELECT 1 FROM sqlite_schema WHERE name = 'seaql_migrations'",
    });
    ledger.has_rows(db).await
}

pub async fn update_statistics(db: &impl ConnectionTrait) -> Result<(), DbErr> {
    let analyze = match db.get_database_backend() {
        DbBackend::Postgres => POSTGRES_ANALYZE,
        _ => "PRAGMA analysis_limit = 2000; ANALYZE",
    };
    StaticSql::run_script(db, analyze).await
}

/// For SQLite.
pub async fn copy_into(db: &impl ConnectionTrait, file: &Path) -> Result<(), DbErr> {
    let copy = StaticSql::new("VACUUM INTO $1").bind(file.to_string_lossy().into_owned());
    let copy = copy.for_database(db.get_database_backend());
    db.query_all_raw(copy).await.map(drop)
}
