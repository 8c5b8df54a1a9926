//! For how long a caller must hold access in order to hand it on or take it away.

use crate::model::{Change, Kind, Record, Role, Timestamp};

/// Ordered from the shortest to the longest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Term {
    Now,
    Until(Timestamp),
    #[default]
    ForGood,
}

impl Term {
    pub fn ending(expiry: Option<Timestamp>) -> Self {
        expiry.map_or(Self::ForGood, Self::Until)
    }

    /// For how long the writer of a role must hold what it allows.
    pub fn of_role_change(change: &Change) -> Self {
        match change {
            Change::Create(role) if role.get::<Role>().is_some_and(|it| !it.default_role) => {
                longest_given(change).unwrap_or(Self::ForGood)
            }
            Change::Update { before, after } if differ_in_holders_only(before, after) => {
                longest_given(change).unwrap_or(Self::Now)
            }
            Change::Create(_) | Change::Update { .. } | Change::Delete(_) => Self::ForGood,
        }
    }
}

/// The longest term among the assignments that are new or extended.
fn longest_given(change: &Change) -> Option<Term> {
    let holders = Kind::Role.relations().filter(|it| it.is_assignment());
    let given = holders.flat_map(|relation| {
        change.added(relation).filter_map(move |(holder, expiry)| {
            let stored = change.before().map(|it| it.links.get(relation));
            let old = stored.and_then(|it| it.get(holder)).copied();
            Some(Term::ending(expiry)).filter(|new| Some(*new) > old.map(Term::ending))
        })
    });
    given.max()
}

pub(super) fn differ_in_holders_only(before: &Record, after: &Record) -> bool {
    let fields = |record: &Record| {
        let role = record.get::<Role>()?.clone();
        Some(Role { version: 0, ..role })
    };
    let mut other_lists = Kind::Role.relations().filter(|it| !it.is_assignment());
    fields(before) == fields(after)
        && other_lists.all(|it| before.links.get(it) == after.links.get(it))
}
