//! Import and export, in the formats of `docs/import.md` and `docs/spreadsheets.md`.

mod administrators;
mod batches;
mod context;
mod dependents;
mod directory;
mod encoding;
mod error;
mod export;
mod file_ids;
mod import;
mod listing;
mod notes;
mod omission;
mod parse;
mod plan;
mod provisioned;
mod prune;
mod replacement;
mod returners;
mod scalars;
mod sections;
mod sheet;
mod spool;
mod stored;
mod survey;
mod tenants;
mod unique;

pub use directory::Directory;
pub(crate) use encoding::looks_like_json;
pub use error::ImportError;
pub use import::Progress;
pub(crate) use import::{ImportFile, Imported};
pub(super) use plan::Plan;
pub(crate) use prune::Prune;
pub(crate) use sheet::{Sheet, SheetKind, SheetOptions};
pub use survey::ImportReport;
