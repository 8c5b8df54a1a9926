//! Who is let in. What does not fit is turned away at once, so no queue grows.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use governor::{DefaultKeyedRateLimiter, Quota};
use parking_lot::Mutex;
use tokio::sync::Semaphore;

use super::settings::Limits;
use crate::model::{Error, Map, Result};
use crate::service::CallerId;

/// How many large request bodies are arriving or waiting at once, and how many are parsed.
const UPLOADS: usize = 48;
const LARGE_BODIES: usize = 4;
/// How many large console forms without a session are on their way in or back at once.
const HELD_FORMS: usize = 4;
const OPERATIONS_BETWEEN_SWEEPS: usize = 10_000;

pub struct Admission {
    pub requests: ConcurrencyLimit,
    pub sockets: ConcurrencyLimit,
    pub subscriptions: ConcurrencyLimit,
    pub uploads: ConcurrencyLimit,
    pub held_forms: ConcurrencyLimit,
    pub large_bodies: Arc<Semaphore>,
    rate: Option<DefaultKeyedRateLimiter<CallerId>>,
    operations: AtomicUsize,
}

impl Admission {
    pub fn new(limits: &Limits) -> Self {
        Self {
            requests: ConcurrencyLimit::new("requests", limits.max_requests),
            sockets: ConcurrencyLimit::new("WebSockets", limits.max_subscriptions),
            subscriptions: ConcurrencyLimit::new("subscriptions", limits.max_subscriptions),
            uploads: ConcurrencyLimit::new("large request bodies", UPLOADS),
            held_forms: ConcurrencyLimit::new("large forms without a session", HELD_FORMS),
            large_bodies: Arc::new(Semaphore::new(LARGE_BODIES)),
            rate: limits
                .rate_limit
                .map(|rate| governor::RateLimiter::keyed(Quota::per_second(rate))),
            operations: AtomicUsize::new(0),
        }
    }

    /// Counts one operation. Call it after signing in, or anyone could use up another's rate.
    pub fn check_rate(&self, caller: &CallerId) -> Result<()> {
        let Some(rate) = &self.rate else {
            return Ok(());
        };
        if self
            .operations
            .fetch_add(1, Ordering::Relaxed)
            .is_multiple_of(OPERATIONS_BETWEEN_SWEEPS)
        {
            rate.retain_recent();
        }
        rate.check_key(caller)
            .map_err(|_| Error::Busy("this key is past its rate limit".to_owned()))
    }

    pub async fn sockets_closed(&self) {
        while self.sockets.in_use() > 0 {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
    }
}

/// A number of slots, of which one caller cannot take all.
pub struct ConcurrencyLimit {
    what: &'static str,
    capacity: usize,
    taken: Arc<Mutex<Taken>>,
}

#[derive(Default)]
struct Taken {
    total: usize,
    by_caller: Map<CallerId, usize>,
}

/// Dropping it frees the slot.
pub struct Slot {
    taken: Arc<Mutex<Taken>>,
    caller: Option<CallerId>,
}

impl ConcurrencyLimit {
    fn new(what: &'static str, capacity: usize) -> Self {
        Self {
            what,
            capacity,
            taken: Arc::default(),
        }
    }

    pub fn in_use(&self) -> usize {
        self.taken.lock().total
    }

    pub fn enter(&self) -> Result<Slot> {
        let mut taken = self.taken.lock();
        if taken.total >= self.capacity {
            return Err(Error::Busy(format!(
                "the server is at its limit of {} {} at once",
                self.capacity, self.what
            )));
        }
        taken.total += 1;
        Ok(Slot {
            taken: self.taken.clone(),
            caller: None,
        })
    }

    pub fn enter_as(&self, caller: CallerId) -> Result<Slot> {
        let mut slot = self.enter()?;
        self.assign(&mut slot, caller).map(|()| slot)
    }

    /// Charges a slot to the caller, once it is known who that is.
    pub fn assign(&self, slot: &mut Slot, caller: CallerId) -> Result<()> {
        let share = self.capacity - self.capacity / 4;
        let mut taken = self.taken.lock();
        let held = taken.by_caller.entry(caller.clone()).or_default();
        if *held >= share {
            return Err(Error::Busy(format!(
                "this key is at its limit of {share} {} at once",
                self.what
            )));
        }
        *held += 1;
        slot.caller = Some(caller);
        Ok(())
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let mut taken = self.taken.lock();
        taken.total -= 1;
        if let Some(caller) = self.caller.take()
            && let Some(held) = taken.by_caller.remove(&caller).filter(|held| *held > 1)
        {
            taken.by_caller.insert(caller, held - 1);
        }
    }
}
