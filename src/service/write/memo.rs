//! What the rehearsals of one batch have in common, so that each thing is worked out once. A thousand
//! users may hold one role that names ten thousand devices.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;
use tokio::sync::OnceCell;

use crate::access::Term;
use crate::model::{Action, AnyId, Id, Kind, Map, Result, Role, TenantId};
use crate::store::too_many_rows;

/// Which part of what a role gives is demanded. By default all of it, for any holder and for good.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Extent {
    pub home: Option<TenantId>,
    /// In place of the role's own.
    pub actions: Option<Vec<Action>>,
    pub term: Term,
}

/// The records that together make one user a full administrator.
pub(super) type Administrator = Vec<(Kind, AnyId)>;

type Verdict = Arc<OnceCell<Result<()>>>;

pub struct Memo {
    verdicts: Mutex<Map<(Id<Role>, Extent), Verdict>>,
    pub(super) administrator: OnceCell<Option<Administrator>>,
    entries: AtomicUsize,
    most_entries: Option<usize>,
}

impl Memo {
    pub fn new(most_entries: Option<usize>) -> Self {
        Self {
            verdicts: Mutex::default(),
            administrator: OnceCell::new(),
            entries: AtomicUsize::new(0),
            most_entries,
        }
    }

    /// The place for whether the caller holds this much of a stored role.
    pub(super) fn verdict(&self, role: &Id<Role>, extent: &Extent) -> Verdict {
        let key = (role.clone(), extent.clone());
        self.verdicts.lock().entry(key).or_default().clone()
    }

    /// Counts entries of lists that a rehearsal is about to hold in memory.
    pub(super) fn hold(&self, entries: usize) -> Result<()> {
        let held = self.entries.fetch_add(entries, Ordering::Relaxed) + entries;
        let passed = self.most_entries.filter(|most| held > *most);
        passed.map_or(Ok(()), |most| Err(too_many_rows(most)))
    }
}
