//! One sending of a request that may be sent several times.

use parking_lot::Mutex;

use crate::model::{Map, digest_of};

pub(super) struct Attempt {
    /// A digest, so that a caller's key may be any text.
    pub key: String,
    pub fingerprint: String,
    pub progress: Mutex<Progress>,
}

#[derive(Default)]
pub(super) struct Progress {
    /// How often each write has been asked for.
    asked: Map<String, usize>,
    /// Some write was judged, and not answered from its receipt.
    pub has_judged: bool,
    pub has_written: bool,
    pub has_replayed: bool,
}

impl Attempt {
    pub fn new(key: &str, request: &str) -> Self {
        Self {
            key: digest_of([key]),
            fingerprint: digest_of([request]),
            progress: Mutex::default(),
        }
    }

    /// Names a write by what it is about, not by its place: a repeat may skip the writes whose
    /// objects are gone.
    pub fn next_step(&self, write: String) -> String {
        let mut progress = self.progress.lock();
        let times = progress.asked.entry(write.clone()).or_default();
        *times += 1;
        digest_of([write, times.to_string()])
    }
}
