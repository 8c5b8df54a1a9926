//! Import and export, in the formats of `docs/import.md` and `docs/spreadsheets.md`.

mod administrators;
mod context;
mod encoding;
mod error;
mod export;
mod import;
mod listing;
mod notes;
mod omission;
mod parse;
mod plan;
mod prune;
mod replacement;
mod scalars;
mod sections;
mod sheet;
mod stored;
mod tenants;
mod unique;

pub(crate) use encoding::looks_like_json;
pub use error::ImportError;
pub(crate) use import::{ImportFile, Imported};
pub use import::{ImportReport, Progress};
pub use parse::Directory;
pub(super) use plan::plan_import;
pub(crate) use prune::Prune;
pub(crate) use sheet::{Sheet, SheetKind, SheetOptions};
