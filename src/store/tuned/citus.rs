//! Citus's own functions, which spread the tables over its workers by partner.

use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, DbErr};

use super::static_sql::StaticSql;

/// Citus calls every trigger unsafe. The audit log's only refuses, and does so on each shard.
/// One connection to each worker keeps a transaction's own new tables in sight.
const ALLOW_DISTRIBUTING: &str = "
    SET LOCAL citus.enable_unsafe_triggers = on;
    SET LOCAL citus.multi_shard_modify_mode = sequential";

/// A session's settings do not reach the workers, but those of its user in this database do.
const WORKER_SETTINGS: &str = "
    DO $$ DECLARE setting text; BEGIN
        FOREACH setting IN ARRAY ARRAY[
            'enable_seqscan = off', 'enable_memoize = off', 'jit = off', 'lock_timeout = 10000',
            format('synchronous_commit = %L', current_setting('synchronous_commit'))
        ] LOOP
            EXECUTE format('ALTER ROLE %I IN DATABASE %I SET %s', current_user, current_database(), setting);
        END LOOP;
    END $$";

pub async fn is_installed(db: &impl ConnectionTrait) -> Result<bool, DbErr> {
    let extension = StaticSql::new("SELECT 1 FROM pg_extension WHERE extname = 'citus'");
    Ok(db.get_database_backend() == DbBackend::Postgres && extension.has_rows(db).await?)
}

pub async fn is_distributed(db: &DatabaseTransaction, table: &str) -> Result<bool, DbErr> {
    let entry =
        "SELECT 1 FROM pg_dist_partition WHERE logicalrelid = to_regclass($1) AND partmethod = 'h'";
    StaticSql::new(entry).bind(table).has_rows(db).await
}

/// Until the transaction ends.
pub async fn allow_distributing(db: &DatabaseTransaction) -> Result<(), DbErr> {
    StaticSql::run_script(db, ALLOW_DISTRIBUTING).await
}

pub async fn distribute_partners(db: &DatabaseTransaction, shards: u16) -> Result<(), DbErr> {
    let first = "SELECT create_distributed_table('partners', 'id', colocate_with => 'none', shard_count => $1)::text";
    StaticSql::new(first)
        .bind(i32::from(shards))
        .has_rows(db)
        .await
        .map(drop)
}

pub async fn distribute_with_partners(db: &DatabaseTransaction, table: &str) -> Result<(), DbErr> {
    let next = "SELECT create_distributed_table($1::regclass, 'partner_id', colocate_with => 'partners')::text";
    StaticSql::new(next)
        .bind(table)
        .has_rows(db)
        .await
        .map(drop)
}

/// Citus leaves the rows that it has copied on the coordinator too, where they would go stale.
/// This clears every table that refers to the partners.
pub async fn clear_coordinator(db: &DatabaseTransaction) -> Result<(), DbErr> {
    StaticSql::run_script(
        db,
        "SELECT truncate_local_data_after_distributing_table('partners')",
    )
    .await
}

pub async fn configure_workers(db: &DatabaseTransaction) -> Result<(), DbErr> {
    StaticSql::run_script(db, WORKER_SETTINGS).await
}

/// How many shards each table has, and how many servers hold them.
pub async fn spread(db: &DatabaseTransaction) -> Result<(i64, i64), DbErr> {
    let counts = StaticSql::new(
        "SELECT count(*), count(DISTINCT groupid) FROM pg_dist_shard JOIN pg_dist_placement USING (shardid)
        WHERE logicalrelid = 'partners'::regclass",
    );
    let row = db
        .query_one_raw(counts.for_database(DbBackend::Postgres))
        .await?;
    row.map_or(Ok((0, 0)), |it| it.try_get_many_by_index())
}
