//! Questions to a database about itself, before it is used. No builder can express them.
//!
//! Those up to [`process`] prepare no statement, as the connection may be a shared one of a pooler's.

use sea_orm::sqlx::postgres::{PgConnection, PgRow};
use sea_orm::sqlx::sqlite::SqliteConnection;
use sea_orm::sqlx::{self, Executor, Row};

use super::maintenance::keep_to_schema;

/// The schemas on the search path that hold Rolegraph's tables, in its order.
const SCHEMAS_WITH_TABLES: &str = "
    SELECT nspname::text FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, place)
    JOIN pg_namespace ON nspname = name
    WHERE 3 = (
        SELECT count(*) FROM pg_class
        WHERE relnamespace = pg_namespace.oid AND has_table_privilege(oid, 'SELECT')
            AND relname IN ('seaql_migrations', 'partners', 'audit_events'))
    ORDER BY place";

/// Which history a primary is writing. Each promotion starts a later timeline.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Lineage {
    cluster: i64,
    timeline: i32,
}

impl Lineage {
    pub fn continues(self, earlier: Self) -> bool {
        self.cluster == earlier.cluster && self.timeline >= earlier.timeline
    }
}

/// Where the tables are, or are to be made.
pub struct Home {
    pub database: String,
    pub encoding: String,
    /// None if the search path names no schema that exists.
    pub schema: Option<String>,
    pub has_tables: bool,
}

pub struct SqliteFile {
    pub is_on_disk: bool,
    pub has_tables: bool,
}

pub async fn recovery_and_read_only(
    connection: &mut PgConnection,
) -> Result<(bool, bool), sqlx::Error> {
    let question = "SELECT pg_is_in_recovery(), current_setting('transaction_read_only')::boolean";
    let row = one_row(connection, question).await?;
    Ok((row.try_get(0)?, row.try_get(1)?))
}

/// None where a managed service does not tell.
pub async fn lineage(connection: &mut PgConnection) -> Result<Option<Lineage>, sqlx::Error> {
    let question = "
        SELECT system_identifier, ('x' || left(pg_walfile_name(pg_current_wal_lsn()), 8))::bit(32)::int
        FROM pg_control_system()";
    // Not supported, not allowed or not there, or asked for in the wrong state.
    let is_refusal = |state: &str| ["0A", "42", "55"].iter().any(|it| state.starts_with(it));
    match one_row(connection, question).await {
        Err(sqlx::Error::Database(why)) if why.code().is_some_and(|it| is_refusal(&it)) => Ok(None),
        Err(why) => Err(why),
        Ok(row) => Ok(Some(Lineage {
            cluster: row.try_get(0)?,
            timeline: row.try_get(1)?,
        })),
    }
}

/// The server's process that answers on this connection.
pub async fn process(connection: &mut PgConnection) -> Result<i32, sqlx::Error> {
    one_row(connection, "SELECT pg_backend_pid()")
        .await?
        .try_get(0)
}

/// Of several schemas with tables, the first that has a partner is taken: an empty set may have been
/// made by a release that did not look further.
pub async fn home(connection: &mut PgConnection) -> Result<Home, sqlx::Error> {
    let question = "SELECT current_database()::text, current_setting('server_encoding'), current_schema()::text";
    let row = one_row(connection, question).await?;
    let schemas = connection.fetch_all(SCHEMAS_WITH_TABLES).await?;
    let schemas = schemas.iter().map(|it| it.try_get(0));
    let schemas = schemas.collect::<Result<Vec<String>, _>>()?;
    let (mut filled, rivals) = (
        Vec::new(),
        if schemas.len() > 1 { &schemas[..] } else { &[] },
    );
    for schema in rivals {
        keep_to_schema(connection, schema).await?;
        let has_partner = one_row(connection, "SELECT EXISTS (SELECT FROM partners)").await?;
        filled.extend(has_partner.try_get::<bool, _>(0)?.then_some(schema));
    }
    if filled.len() > 1 {
        tracing::warn!(schemas = ?filled, "several schemas hold Rolegraph's data; the first is used");
    }
    let schema = filled.first().copied().or(schemas.first()).cloned();
    Ok(Home {
        database: row.try_get(0)?,
        encoding: row.try_get(1)?,
        has_tables: schema.is_some(),
        schema: schema.or(row.try_get(2)?),
    })
}

pub async fn sqlite_file(connection: &mut SqliteConnection) -> Result<SqliteFile, sqlx::Error> {
    let question = "
        SELECT file <> '',
            3 = (SELECT count(*) FROM sqlite_schema WHERE name IN ('seaql_migrations', 'partners', 'audit_events'))
        FROM pragma_database_list WHERE name = 'main'";
    let row = connection.fetch_one(question).await?;
    Ok(SqliteFile {
        is_on_disk: row.try_get(0)?,
        has_tables: row.try_get(1)?,
    })
}

/// It reads to the end, so that the connection is idle afterwards.
async fn one_row(connection: &mut PgConnection, text: &'static str) -> Result<PgRow, sqlx::Error> {
    let mut rows = connection.fetch_all(text).await?;
    rows.pop().ok_or(sqlx::Error::RowNotFound)
}
