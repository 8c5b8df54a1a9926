use super::error::Origin;
use crate::model::{Record, Timestamp};

/// Where an import's draft came from, what it replaces, and the version or date that the file gives.
pub struct Context {
    pub(super) origin: Origin,
    pub stored: Option<Record>,
    pub version: Option<i32>,
    pub updated: Option<Timestamp>,
}
