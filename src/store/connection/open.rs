//! Chooses the database by its URL.

use super::open_error::OpenError;
use super::pools::Pools;
use super::{postgres, sqlite};

/// Without `may_create`, only a database that Rolegraph has written before is opened.
pub async fn connect(url: &str, connections: u32, may_create: bool) -> Result<Pools, OpenError> {
    match url.split_once(':') {
        Some(("sqlite", _)) => sqlite::open(url, connections, may_create).await,
        Some(("postgres" | "postgresql", _)) => postgres::open(url, connections, may_create).await,
        _ => Err(OpenError::Url),
    }
}
