//! Importing a spreadsheet, as `docs/spreadsheets.md` describes it.

mod cells;
mod columns;
mod faults;
mod fields;
mod header;
mod lines;
mod members;
mod names;
mod new_ids;
mod options;
mod parse;
mod plan;
mod records;
mod row;
mod table;

pub(crate) use options::{SheetKind, SheetOptions};
pub(crate) use parse::Sheet;
pub(super) use plan::plan_sheet;
