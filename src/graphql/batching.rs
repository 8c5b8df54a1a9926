//! Runs a request in waves: every resolver goes as far as it can, then the loaders fetch.
//!
//! By itself the `dataloader` crate waits for keys by yielding, and a yield ends at any wake-up.
//! Where two chains of relations run side by side, one's wake-ups would send the other's batch off
//! in pieces.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use futures_util::task::AtomicWaker;
use parking_lot::Mutex;

/// A request that needs nothing from outside runs on while its data is in the processor's cache,
/// but lets others in after this many polls.
const POLLS_PER_TURN: usize = 8;

#[derive(Default)]
pub struct BatchScheduler(Mutex<State>);

#[derive(Default)]
struct State {
    wave: u64,
    waiting: Vec<Waker>,
    batches_in_flight: usize,
}

impl BatchScheduler {
    /// Polls `execution`, and starts the next wave whenever nothing else is left to do.
    pub async fn run<T>(&self, execution: impl Future<Output = T>) -> T {
        // Tokio's fairness budget would interrupt a wave halfway.
        let mut execution = pin!(tokio::task::unconstrained(execution));
        let signal = Arc::new(Signal::default());
        let waker = Waker::from(signal.clone());
        poll_fn(|outer| {
            // The task is not to be woken for what it is about to do anyway.
            signal.task.take();
            for _ in 0..POLLS_PER_TURN {
                signal.woken.store(false, Ordering::SeqCst);
                let poll = execution.as_mut().poll(&mut Context::from_waker(&waker));
                if poll.is_ready() {
                    return poll;
                }
                if !signal.woken.load(Ordering::SeqCst) && !self.start_next() {
                    break;
                }
            }
            signal.task.register(outer.waker());
            if signal.woken.load(Ordering::SeqCst) {
                outer.waker().wake_by_ref();
            }
            Poll::Pending
        })
        .await
    }

    pub async fn next(&self) {
        let current = self.0.lock().wave;
        poll_fn(|context| {
            let mut state = self.0.lock();
            if state.wave > current {
                return Poll::Ready(());
            }
            state.waiting.push(context.waker().clone());
            Poll::Pending
        })
        .await;
    }

    /// Holds the next wave back until the result is dropped.
    pub fn batch(&self) -> impl Drop {
        struct InFlight<'a>(&'a BatchScheduler);
        impl Drop for InFlight<'_> {
            fn drop(&mut self) {
                self.0.0.lock().batches_in_flight -= 1;
            }
        }
        self.0.lock().batches_in_flight += 1;
        InFlight(self)
    }

    fn start_next(&self) -> bool {
        let mut state = self.0.lock();
        if state.waiting.is_empty() || state.batches_in_flight > 0 {
            return false;
        }
        state.wave += 1;
        let waiting = std::mem::take(&mut state.waiting);
        drop(state);
        waiting.into_iter().for_each(Waker::wake);
        true
    }
}

/// Tells whether the execution was woken while it was being polled.
#[derive(Default)]
struct Signal {
    woken: AtomicBool,
    task: AtomicWaker,
}

impl Wake for Signal {
    fn wake(self: Arc<Self>) {
        self.woken.store(true, Ordering::SeqCst);
        self.task.wake();
    }
}
