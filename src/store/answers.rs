//! Whole answers in the cache. One is kept only if its [trail](super::trail) says all that it was made from.

use std::sync::Arc;

use super::cache::View;
use super::trail::Trail;
use crate::model::AnyId;

/// The answers that hold at one reader's moment.
pub struct Answers<'a> {
    pub(super) view: &'a View,
    pub(super) trail: Option<&'a Trail>,
}

impl Answers<'_> {
    pub fn get(&self, question: &str) -> Option<Arc<[u8]>> {
        self.view.answer(&AnyId::from(question))
    }

    /// Whether what the reader has read so far could be kept.
    pub fn can_keep(&self) -> bool {
        self.trail.is_some_and(Trail::is_whole)
    }

    /// `question` must name all that the answer depends on, apart from what the reader has read.
    pub fn keep(&self, question: &str, answer: &[u8]) {
        if let Some(until) = self.trail.and_then(Trail::finish) {
            self.view.keep_answer(&AnyId::from(question), answer, until);
        }
    }
}
