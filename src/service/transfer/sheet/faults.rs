//! Collects what is wrong with a sheet, each by its line and column.

use super::columns::Columns;
use super::fields::Field;
use crate::service::transfer::error::{ImportError, Problem};
use crate::service::transfer::notes::Notes;

/// A field, and what is wrong with its cell.
pub type Refusal = (Field, String);

#[derive(Default)]
pub struct Faults(Vec<Fault>);

struct Fault {
    line: u64,
    place: Place,
    cause: String,
    /// For a conflict: what becomes of the row if the rest of the file is imported.
    outcome: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub enum Place {
    Field(Field),
    Column(usize),
    WholeLine,
}

pub const SKIPPED: &str = "The row is skipped";

impl Faults {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The file itself is wrong, so it is refused.
    pub fn add(&mut self, line: u64, place: Place, cause: impl Into<String>) {
        self.0.push(Fault {
            line,
            place,
            cause: cause.into(),
            outcome: None,
        });
    }

    /// The row does not fit what is stored. Someone with few rights can bring that about, so it must
    /// not hold back a file that takes access away.
    pub fn add_conflict(&mut self, line: u64, place: Place, cause: String, outcome: &'static str) {
        self.0.push(Fault {
            line,
            place,
            cause,
            outcome: Some(outcome),
        });
    }

    /// A conflict for which the row is left out.
    pub fn skip(&mut self, line: u64, (field, cause): Refusal) {
        self.add_conflict(line, Place::Field(field), cause, SKIPPED);
    }

    /// The value, or else None once the refusal is noted.
    pub fn check<T>(&mut self, line: u64, outcome: Result<T, Refusal>) -> Option<T> {
        outcome
            .map_err(|(field, cause)| self.add(line, Place::Field(field), cause))
            .ok()
    }

    /// Refuses the file, unless it `takes_away` and has only conflicts, which then become notes.
    pub fn settle(
        mut self,
        takes_away: bool,
        columns: &Columns,
        notes: &mut Notes,
    ) -> Result<(), ImportError> {
        let kind = columns.kind.subject();
        self.0.sort_by_key(|it| it.line);
        let mut problems = Vec::new();
        for fault in self.0 {
            let column = match fault.place {
                Place::Field(field) => columns.used.get(&field).copied(),
                Place::Column(index) => Some(index),
                Place::WholeLine => None,
            };
            let column = column.map(|it| format!(", column {}", columns.describe(it)));
            let place = format!("line {}{}", fault.line, column.unwrap_or_default());
            match fault.outcome.filter(|_| takes_away) {
                Some(outcome) => notes.add_line(kind, "rows that do not fit", || {
                    format!("{place}: {}. {outcome}", fault.cause)
                }),
                None => problems.push(Problem::at(place, fault.cause)),
            }
        }
        match problems.is_empty() {
            true => Ok(()),
            false => Err(ImportError::Refused(problems)),
        }
    }
}
