//! Lets requests that ask the same kind of question at the same time share one statement. Most of
//! what a small statement costs is the round trip and its start, not its rows.
//!
//! A statement begins only after all who share it have asked, so it misses no write that any of
//! them has seen acknowledged. Nothing is kept once they have their answers.

use std::any::Any;
use std::hash::Hash;
use std::sync::{Arc, Weak};
use std::time::Duration;

use parking_lot::Mutex;
use tokio::sync::{OnceCell, Semaphore};

use crate::model::{AnyId, Map, Set};

const IDS_PER_BATCH: usize = 128;
/// With one, all requests fall into step and the cores idle while they wait for it.
const BATCHES_IN_FLIGHT: usize = 2;
/// How long a batch waits for its turn, so that a slow statement holds up no other.
const PATIENCE: Duration = Duration::from_millis(10);

/// The latest batch of each question. A question may be about no ids, and has one type of answer.
pub struct Coalescer<Q>(Mutex<Map<Q, Weak<dyn Any + Send + Sync>>>);

struct Batch<A> {
    asked: Mutex<Asked>,
    /// One question's batches take turns, and the next one fills meanwhile.
    turns: Arc<Semaphore>,
    answer: OnceCell<A>,
}

#[derive(Clone)]
pub struct Asked {
    pub ids: Set<AnyId>,
    pub askers: usize,
    begun: bool,
}

impl<Q> Default for Coalescer<Q> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<Q: Eq + Hash> Coalescer<Q> {
    /// The answer for at least `ids`. One of the askers runs `read`; if that one is cancelled,
    /// another takes over.
    pub async fn ask<A: Clone + Send + Sync + 'static, F: Future<Output = A>>(
        &self,
        question: Q,
        ids: &Set<AnyId>,
        read: impl FnOnce(Asked) -> F,
    ) -> A {
        let batch = self.join(question, ids);
        let lead = || async {
            let _turn = tokio::time::timeout(PATIENCE, batch.turns.acquire()).await;
            // Requests that are ready to run get to join.
            tokio::task::yield_now().await;
            read(batch.begin()).await
        };
        batch.answer.get_or_init(lead).await.clone()
    }

    fn join<A: Send + Sync + 'static>(&self, question: Q, ids: &Set<AnyId>) -> Arc<Batch<A>> {
        let mut batches = self.0.lock();
        let latest = batches.get(&question).and_then(Weak::upgrade);
        let turns = match latest.and_then(|it| it.downcast::<Batch<A>>().ok()) {
            Some(batch) if batch.admit(ids) => return batch,
            Some(batch) => batch.turns.clone(),
            None => Arc::new(Semaphore::new(BATCHES_IN_FLIGHT)),
        };
        let batch = Arc::new(Batch {
            asked: Mutex::new(Asked {
                ids: ids.clone(),
                askers: 1,
                begun: false,
            }),
            turns,
            answer: OnceCell::new(),
        });
        if batches.len() == batches.capacity() {
            batches.retain(|_, batch| batch.strong_count() > 0);
        }
        batches.insert(question, Arc::downgrade(&batch) as _);
        batch
    }
}

impl<A> Batch<A> {
    fn admit(&self, ids: &Set<AnyId>) -> bool {
        let mut asked = self.asked.lock();
        let has_room = !asked.begun && asked.ids.len() + ids.len() <= IDS_PER_BATCH;
        if has_room {
            asked.ids.extend(ids.iter().cloned());
            asked.askers += 1;
        }
        has_room
    }

    fn begin(&self) -> Asked {
        let mut asked = self.asked.lock();
        asked.begun = true;
        asked.clone()
    }
}
