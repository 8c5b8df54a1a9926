//! Whole answers, by their question. Callers with different rights often get the same bytes, so those
//! are an entry of their own, which the questions name by its digest.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::view::{Shelf, View};
use crate::model::AnyId;
use crate::store::trail::Until;

/// A second entry would take more than it saves.
const SHORT_ANSWER: usize = 512;
const DIGEST_BYTES: usize = 96;

#[derive(Clone, PartialEq)]
enum Kept {
    Bytes(Arc<[u8]>),
    Digest(AnyId),
}

impl View {
    pub fn answer(&self, question: &AnyId) -> Option<Arc<[u8]>> {
        let answer = match self.read(Shelf::Question, question, None)?? {
            Kept::Bytes(bytes) => bytes,
            Kept::Digest(digest) => self.bytes_of(&digest)?,
        };
        self.count_reused_answer();
        Some(answer)
    }

    /// `answer` must have been made from nothing but the data at this view's head.
    pub fn keep_answer(&self, question: &AnyId, answer: &[u8], until: Until) {
        let (kept, bytes) = match answer.len() <= SHORT_ANSWER {
            true => (Kept::Bytes(answer.into()), answer.len()),
            false => (Kept::Digest(self.keep_bytes(answer)), DIGEST_BYTES),
        };
        // Frees the old bytes. Another question that shared them misses once.
        let earlier = self.peek(Shelf::Question, question);
        if let Some(Kept::Digest(digest)) = earlier.filter(|it| *it != kept) {
            self.remove(Shelf::Digest, &digest);
        }
        let made_from = match until {
            Until::Touched(tags) => Some(tags),
            Until::NextWrite => None,
        };
        self.insert(Shelf::Question, question, Some(kept), bytes, made_from);
    }

    fn keep_bytes(&self, answer: &[u8]) -> AnyId {
        let digest = AnyId::from(hex::encode(Sha256::digest(answer)));
        if self.bytes_of(&digest).is_none() {
            let (bytes, no_tags) = (Some(Arc::<[u8]>::from(answer)), Some(Vec::new()));
            self.insert(Shelf::Digest, &digest, bytes, answer.len(), no_tags);
        }
        digest
    }

    fn bytes_of(&self, digest: &AnyId) -> Option<Arc<[u8]>> {
        self.read(Shelf::Digest, digest, None)?
    }
}
