//! Bounds the size of an answer, GraphQL or REST, while it is built. The request alone cannot tell:
//! roles → users → roles multiplies by however long the lists happen to be.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Weak};

use futures_util::FutureExt;
use parking_lot::Mutex;
use tokio::sync::{OnceCell, OwnedSemaphorePermit, Semaphore};

use crate::model::{Error, Map, Result};
use crate::service::CallerId;

/// This much text counts as one more value.
pub const BYTES_PER_VALUE: usize = 64;
/// Past this many values, an answer waits for its turn among the large ones.
const LARGE: usize = 30_000;
/// How many of one caller's large answers may be unsent, so that not reading stalls only them.
const UNSENT_PER_CALLER: usize = 2;

/// Hands out a [`Budget`] for each answer.
#[derive(Clone)]
pub struct Budgets {
    limit: usize,
    /// Few at a time, so that they take neither all the memory nor all the cores.
    large_answers: Arc<Semaphore>,
    unsent: Arc<Mutex<Map<CallerId, Weak<Semaphore>>>>,
}

impl Budgets {
    pub fn new(limit: usize) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            limit,
            large_answers: Arc::new(Semaphore::new((cores / 2).max(1))),
            unsent: Arc::default(),
        }
    }

    /// `advice` tells a caller whose answer is too large what to ask for instead.
    pub fn open(&self, caller: CallerId, advice: &'static str) -> Budget {
        Budget {
            advice,
            caller,
            shared: self.clone(),
            spent: AtomicUsize::new(0),
            turn: OnceCell::new(),
        }
    }

    async fn take_turn(&self, caller: &CallerId) -> Result<LargeAnswerTurn> {
        let unsent = self
            .share_of(caller)
            .acquire_owned()
            .await
            .map_err(Error::internal)?;
        let building = self.large_answers.clone().acquire_owned().await;
        Ok(LargeAnswerTurn {
            unsent: Unsent {
                _permit: Arc::new(unsent),
            },
            _building: building.map_err(Error::internal)?,
        })
    }

    fn share_of(&self, caller: &CallerId) -> Arc<Semaphore> {
        let mut shares = self.unsent.lock();
        shares.retain(|_, share| share.strong_count() > 0);
        let share = shares.get(caller).and_then(Weak::upgrade);
        let share = share.unwrap_or_else(|| Arc::new(Semaphore::new(UNSENT_PER_CALLER)));
        shares.insert(caller.clone(), Arc::downgrade(&share));
        share
    }
}

struct LargeAnswerTurn {
    unsent: Unsent,
    _building: OwnedSemaphorePermit,
}

/// Keep this for as long as a large answer's bytes are in memory.
#[derive(Clone, Debug)]
pub struct Unsent {
    _permit: Arc<OwnedSemaphorePermit>,
}

pub struct Budget {
    shared: Budgets,
    spent: AtomicUsize,
    caller: CallerId,
    advice: &'static str,
    turn: OnceCell<LargeAnswerTurn>,
}

impl Budget {
    pub async fn spend(&self, values: usize) -> Result<()> {
        let spent = self.spent.fetch_add(values, Ordering::Relaxed) + values;
        self.check()?;
        if spent > LARGE && !self.turn.initialized() {
            let wait = || self.shared.take_turn(&self.caller);
            self.turn.get_or_try_init(wait).boxed().await?;
            self.check()?;
        }
        Ok(())
    }

    pub fn unsent(&self) -> Option<Unsent> {
        self.turn.get().map(|turn| turn.unsent.clone())
    }

    pub fn check(&self) -> Result<()> {
        let limit = self.shared.limit;
        if self.spent.load(Ordering::Relaxed) <= limit {
            return Ok(());
        }
        Err(Error::LimitExceeded(format!(
            "the answer would hold more than {limit} values: {}",
            self.advice
        )))
    }
}
