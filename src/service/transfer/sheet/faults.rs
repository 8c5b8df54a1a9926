//! Collects what is wrong with a sheet, each by its line and column.

use super::columns::Columns;
use super::fields::Field;
use crate::service::transfer::error::{ImportError, Problem};

/// A field, and what is wrong with its cell.
pub type Refusal = (Field, String);

#[derive(Default)]
pub struct Faults(Vec<(u64, Place, String)>);

#[derive(Clone, Copy)]
pub enum Place {
    Field(Field),
    Column(usize),
    WholeLine,
}

impl Faults {
    pub fn add(&mut self, line: u64, place: Place, cause: impl Into<String>) {
        self.0.push((line, place, cause.into()));
    }

    /// The value, or else None once the refusal is noted.
    pub fn check<T>(&mut self, line: u64, outcome: Result<T, Refusal>) -> Option<T> {
        outcome
            .map_err(|(field, cause)| self.add(line, Place::Field(field), cause))
            .ok()
    }

    pub fn into_result(mut self, columns: &Columns) -> Result<(), ImportError> {
        if self.0.is_empty() {
            return Ok(());
        }
        self.0.sort_by_key(|it| it.0);
        let problems = self.0.into_iter().map(|(line, place, cause)| {
            let column = match place {
                Place::Field(field) => columns.used.get(&field).copied(),
                Place::Column(index) => Some(index),
                Place::WholeLine => None,
            };
            let column = column.map(|it| format!(", column {}", columns.describe(it)));
            Problem::at(format!("line {line}{}", column.unwrap_or_default()), cause)
        });
        Err(ImportError::Refused(problems.collect()))
    }
}
