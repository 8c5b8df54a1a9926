//! What requests need to know of a failover. With SQLite none ever happens.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use tokio::sync::watch;

use crate::model::{Error, Result};

/// Longer than a request waits for a connection.
const RECENTLY: Duration = Duration::from_secs(6);
/// The pool tells a connection's age, which was measured a moment ago.
const AGE_MARGIN: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Primary {
    moved_at: watch::Sender<Option<Instant>>,
    standby_seen_at: Mutex<Option<Instant>>,
    doubts: watch::Sender<()>,
}

impl Primary {
    pub fn note_move(&self) {
        self.moved_at.send_replace(Some(Instant::now()));
    }

    /// A connection from before a move leads to the former primary.
    pub fn has_moved_since(&self, instant: Instant) -> bool {
        self.moved_at.borrow().is_some_and(|it| it >= instant)
    }

    pub fn has_moved_within(&self, age: Duration) -> bool {
        self.moved_at
            .borrow()
            .is_some_and(|it| it.elapsed() <= age + AGE_MARGIN)
    }

    /// Gives `work` up once the primary has moved: the former one may answer wrongly, or never.
    pub async fn unless_moved<T>(
        &self,
        since: Instant,
        message: &'static str,
        work: impl Future<Output = Result<T>> + Unpin,
    ) -> Result<T> {
        let mut moves = self.moved_at.subscribe();
        let moved = async {
            moves
                .wait_for(|at| at.is_some_and(|it| it >= since))
                .await
                .is_ok()
        };
        tokio::select! {
            biased;
            true = moved => {
                let cause = "another server has become the primary".to_owned();
                Err(Error::Unavailable { message, cause })
            }
            outcome = work => outcome,
        }
    }

    pub fn note_standby(&self) {
        *self.standby_seen_at.lock() = Some(Instant::now());
    }

    pub fn met_standby_recently(&self) -> bool {
        let seen_at = *self.standby_seen_at.lock();
        seen_at.is_some_and(|it| it.elapsed() < RECENTLY)
    }

    /// For when no connection could be had. Each host is then connected to afresh.
    pub fn doubt(&self) {
        self.doubts.send_replace(());
    }

    pub fn doubts(&self) -> watch::Receiver<()> {
        self.doubts.subscribe()
    }
}
