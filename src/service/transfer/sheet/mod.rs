//! Importing a spreadsheet, as `docs/spreadsheets.md` describes it.

mod cells;
mod columns;
mod faults;
mod fields;
mod finder;
mod header;
mod lines;
mod matching;
mod members;
mod named_by_users;
mod names;
mod new_ids;
mod options;
mod parse;
mod placement;
mod plan;
mod records;
mod row;
mod shape;
mod table;
mod taken_logins;
mod wrong_guess;

pub(crate) use options::{SheetKind, SheetOptions};
pub(crate) use parse::Sheet;
pub(super) use plan::plan_sheet;
