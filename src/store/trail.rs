//! What one answer was made from, so that it can be kept and used again.
//!
//! Every statement counts against the answer until it is vouched for. So a new way to read the database
//! keeps answers out of the cache, and cannot leave a stale one in it.

use parking_lot::Mutex;

/// An answer that was made from more is not worth checking after each write.
const MOST_TAGS: usize = 4_096;

/// Until when an answer holds.
pub enum Until {
    /// A write touches one of these tags.
    Touched(Vec<u64>),
    NextWrite,
}

pub struct Trail(Mutex<State>);

struct State {
    /// None once something was used that may change without a write.
    until: Option<Until>,
    unvouched_statements: usize,
}

impl Default for Trail {
    fn default() -> Self {
        Self(Mutex::new(State {
            until: Some(Until::Touched(Vec::new())),
            unvouched_statements: 0,
        }))
    }
}

impl Trail {
    pub fn add_tags(&self, more: &[u64]) {
        let until = &mut self.0.lock().until;
        match until {
            Some(Until::Touched(tags)) if tags.len() + more.len() <= MOST_TAGS => tags.extend(more),
            Some(_) => *until = Some(Until::NextWrite),
            None => {}
        }
    }

    pub fn add_statement(&self) {
        self.0.lock().unvouched_statements += 1;
    }

    /// One statement saw the partner at the request's own head. No tag says what would change its rows.
    pub fn vouch_for_statement(&self) {
        let state = &mut *self.0.lock();
        state.unvouched_statements = state.unvouched_statements.saturating_sub(1);
        state.until = state.until.take().map(|_| Until::NextWrite);
    }

    /// The answer must not be kept.
    pub fn lose(&self) {
        self.0.lock().until = None;
    }

    pub fn is_whole(&self) -> bool {
        let state = self.0.lock();
        state.until.is_some() && state.unvouched_statements == 0
    }

    /// None if the answer must not be kept.
    pub fn finish(&self) -> Option<Until> {
        let state = &mut *self.0.lock();
        let until = state.until.take();
        until.filter(|_| state.unvouched_statements == 0)
    }
}
