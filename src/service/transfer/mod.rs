//! Import and export, in the format of `docs/import.md`.

mod encoding;
mod export;
mod import;
mod notes;
mod omission;
mod parse;
mod plan;
mod replacement;
mod scalars;
mod stored;
mod unique;

use std::fmt;

pub use import::{ImportReport, Progress};
pub use parse::Directory;
pub(super) use plan::plan_import;

use crate::model::{AnyId, Error, Kind, Violation};

/// The sections after `partner`, in the order in which they are exported.
const SECTIONS: [(Kind, &str); 8] = [
    (Kind::Client, "clients"),
    (Kind::User, "users"),
    (Kind::UserGroup, "userGroups"),
    (Kind::Device, "devices"),
    (Kind::DeviceGroup, "deviceGroups"),
    (Kind::CredentialSet, "credentialSets"),
    (Kind::PermissionSet, "permissionSets"),
    (Kind::Role, "roles"),
];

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
enum Origin {
    File {
        index: usize,
    },
    /// It is not in the file, but refers to something that the file moves.
    Database,
}

impl Problem {
    fn all(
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

fn section_of(kind: Kind) -> Option<&'static str> {
    SECTIONS
        .iter()
        .find(|(it, _)| *it == kind)
        .map(|(_, name)| *name)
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
