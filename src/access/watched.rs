use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};

/// A value that notes whether anything has looked at it.
pub(super) struct Watched<T> {
    value: T,
    seen: AtomicBool,
}

impl<T> Watched<T> {
    pub fn new(value: T) -> Self {
        Self {
            value,
            seen: AtomicBool::new(false),
        }
    }

    pub fn was_seen(&self) -> bool {
        self.seen.load(Ordering::Relaxed)
    }

    /// For a use that no answer depends on.
    pub fn unseen(&self) -> &T {
        &self.value
    }
}

impl<T> Deref for Watched<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.seen.store(true, Ordering::Relaxed);
        &self.value
    }
}
