//! What the browser keeps for the console from one page to the next, in cookies. No link can set it.

use std::time::Duration;

use parking_lot::Mutex;

use crate::model::Map;

#[derive(Default)]
pub struct Memory {
    kept: Map<String, String>,
    changes: Mutex<Vec<Remembered>>,
}

pub struct Remembered {
    pub name: String,
    pub value: String,
    /// Zero forgets it.
    pub lifetime: Duration,
}

impl Memory {
    pub fn of(kept: impl IntoIterator<Item = (String, String)>) -> Self {
        Self {
            kept: kept.into_iter().collect(),
            changes: Mutex::default(),
        }
    }

    pub(super) fn recall(&self, name: &str) -> Option<&str> {
        self.kept.get(name).map(String::as_str)
    }

    /// `name` holds only letters and hyphens.
    pub(super) fn remember(&self, name: &str, value: &str, lifetime: Duration) {
        self.changes.lock().push(Remembered {
            name: name.to_owned(),
            value: value.to_owned(),
            lifetime,
        });
    }

    pub(super) fn forget(&self, name: &str) {
        self.remember(name, "", Duration::ZERO);
    }

    pub fn into_changes(self) -> Vec<Remembered> {
        self.changes.into_inner()
    }
}
