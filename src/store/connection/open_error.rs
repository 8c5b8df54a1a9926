use std::path::PathBuf;

use sea_orm::sqlx;

/// Why a database could not be opened. It never repeats the URL, which may hold a password.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    #[error("the database URL must be sqlite://PATH or postgres://USER:PASSWORD@HOST/DATABASE")]
    Url,
    #[error("an in-memory database would lose every write: give a file, or use `serve --demo`")]
    InMemory,
    #[error("cannot open the SQLite database {path:?}: {source}")]
    Sqlite { path: PathBuf, source: sqlx::Error },
    #[error("cannot connect to PostgreSQL: {0}")]
    Postgres(sqlx::Error),
    #[error(
        "the database was written by a newer release of Rolegraph (migration {0:?}) \
         and was left untouched: upgrade Rolegraph"
    )]
    NewerRelease(String),
    #[error("cannot migrate the database: {0}")]
    Migration(#[from] sea_orm::DbErr),
    #[error(
        "there is no database {0} with Rolegraph's tables; `init`, `import` and `serve` create one"
    )]
    Missing(String),
    #[error("cannot use the database URL or a PG variable: {0}")]
    Parameter(String),
    #[error("cannot connect to PostgreSQL: {0}")]
    NoPrimary(String),
    #[error(
        "the database's encoding is {0}, which cannot hold every name, and Rolegraph needs UTF-8. \
         Create one with ENCODING 'UTF8', and move any data there with pg_dump and pg_restore"
    )]
    Encoding(String),
    #[error(
        "a pooler in front of PostgreSQL pools by transaction or statement, which would mix up \
         Rolegraph's prepared statements and settings: set its pool_mode to session"
    )]
    SharedSessions,
}
