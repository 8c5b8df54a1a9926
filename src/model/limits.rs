//! The fixed limits of the data model. Lengths count code points.

pub const NAME: usize = 255;
pub const DESCRIPTION: usize = 4_096;
pub const ID: usize = 128;
pub const ACTION: usize = 128;
pub const ACTIONS_PER_SET: usize = 1_000;
pub const REFERENCES_PER_LIST: usize = 10_000;
pub const DEVICE_GROUP_DEPTH: usize = 32;
pub const PAGE_SIZE: usize = 1_000;
pub const DEFAULT_PAGE_SIZE: usize = 100;
pub const CHECKS_PER_BATCH: usize = 1_000;
