//! Why an import is refused.

use std::fmt;

use super::sections::section_of;
use crate::model::{AnyId, Error, Fault, Kind, Path, Violation};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ImportError {
    /// The file as a whole cannot be read.
    #[error("{0}")]
    Unreadable(String),
    #[error("{}", list(.0))]
    Refused(Vec<Problem>),
    #[error(transparent)]
    Service(#[from] Error),
}

/// What is wrong with one record.
#[derive(Debug)]
pub struct Problem {
    record: String,
    violation: Violation,
}

/// Where a record came from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    File {
        index: usize,
    },
    /// It is not in the file, but refers to something that the file moves.
    Database,
}

impl Problem {
    /// For a place in a spreadsheet.
    pub(super) fn at(place: String, message: String) -> Self {
        Self {
            record: place,
            violation: Violation {
                path: Path::default(),
                code: Fault::Invalid,
                message,
            },
        }
    }

    pub(super) fn all(
        kind: Kind,
        origin: Origin,
        id: Option<&AnyId>,
        violations: Vec<Violation>,
    ) -> impl Iterator<Item = Self> {
        let record = move || {
            let name = id.map_or(kind.noun().to_owned(), |id| kind.describe(id));
            match (origin, section_of(kind)) {
                (Origin::File { index }, Some(section)) => format!("{section}[{index}], {name}"),
                (Origin::File { .. }, None) => name,
                (Origin::Database, _) => format!("the stored {name}"),
            }
        };
        violations.into_iter().map(move |violation| Self {
            record: record(),
            violation,
        })
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.record, self.violation)
    }
}

fn list(problems: &[Problem]) -> String {
    const SHOWN: usize = 1_000;
    let plural = if problems.len() == 1 { "" } else { "s" };
    let mut text = format!(
        "nothing was stored, because of {} problem{plural}:",
        problems.len()
    );
    for problem in problems.iter().take(SHOWN) {
        text += &format!("\n  {problem}");
    }
    if problems.len() > SHOWN {
        text += &format!("\n  and {} more", problems.len() - SHOWN);
    }
    text
}
