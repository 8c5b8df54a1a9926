use std::path::Path;

use super::connection::sqlite_path;

/// Where the data is, and how much may be spent on reaching it.
#[derive(Clone)]
#[non_exhaustive]
pub struct StoreOptions {
    pub url: String,
    /// For each of the two pools, reading and writing.
    pub connections: u32,
    /// Zero turns the cache off.
    pub cache_bytes: usize,
    /// Whether a database that has no tables yet, or no file, gets them.
    pub may_create: bool,
}

impl StoreOptions {
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            connections: 8,
            cache_bytes: 80 << 20,
            may_create: true,
        }
    }

    /// None for PostgreSQL.
    pub fn sqlite_file(&self) -> Option<&Path> {
        sqlite_path(&self.url)
    }
}
