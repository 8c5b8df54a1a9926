//! Import and export, in the format of `docs/import.md`.

mod context;
mod encoding;
mod error;
mod export;
mod import;
mod notes;
mod omission;
mod parse;
mod plan;
mod replacement;
mod scalars;
mod sections;
mod stored;
mod unique;

pub use error::ImportError;
pub use import::{ImportReport, Progress};
pub use parse::Directory;
pub(super) use plan::plan_import;
