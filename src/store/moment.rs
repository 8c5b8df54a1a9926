//! Which state of a partner a reader is looking at, and whether its statements have all seen that one.

use std::cmp;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::cache::View;

#[derive(Default)]
pub struct Moment {
    /// The cache as of this moment.
    view: Option<View>,
    /// The partner's stamp at this moment, or without a cache, as the first statement found it.
    stamp: OnceLock<i64>,
    torn: AtomicBool,
    /// Set once this or a copy has read rows newer than `view`. From then on it uses a view at least
    /// as new, or none: a role's new version beside its old lists would let the caller overwrite a
    /// change unseen.
    overtaken: Arc<Mutex<Option<Option<View>>>>,
}

impl Moment {
    pub fn of(view: View) -> Self {
        let stamp = view.head().stamp;
        Self::stamped(view, stamp)
    }

    /// A write transaction has changed the stamp, but so far nothing that the cache holds.
    pub fn stamped(view: View, stamp: i64) -> Self {
        Self {
            view: Some(view),
            stamp: stamp.into(),
            ..Self::default()
        }
    }

    pub fn view(&self) -> Option<&View> {
        self.view.as_ref()
    }

    /// The view, unless this or a copy has read rows newer than it.
    pub fn unbroken_view(&self) -> Option<&View> {
        self.view().filter(|_| self.overtaken.lock().is_none())
    }

    pub fn is_torn(&self) -> bool {
        self.torn.load(Ordering::Relaxed)
    }

    /// Calls `read` with the view to answer from, which is a later one once this has been overtaken.
    pub fn read_cache<T>(&self, read: impl FnOnce(Option<&View>) -> T) -> T {
        let later = self.overtaken.lock().clone();
        if later.is_some() {
            self.torn.store(true, Ordering::Relaxed);
        }
        read(later.as_ref().unwrap_or(&self.view).as_ref())
    }

    /// Notes the partner's stamp as a statement found it, and says whether it is this moment's.
    pub fn saw_stamp(&self, stamp: i64) -> bool {
        let same = *self.stamp.get_or_init(|| stamp) == stamp;
        if !same {
            self.torn.store(true, Ordering::Relaxed);
            let seen = self.view.as_ref().and_then(|view| view.with_stamp(stamp));
            let mut overtaken = self.overtaken.lock();
            *overtaken = Some(match overtaken.take() {
                None => seen,
                Some(earlier) => earlier
                    .zip(seen)
                    .map(|(a, b)| cmp::max_by_key(a, b, |it| it.head().revision)),
            });
        }
        same
    }
}

impl Clone for Moment {
    /// The copy watches for torn reads by itself.
    fn clone(&self) -> Self {
        Self {
            view: self.view.clone(),
            stamp: match self.view {
                Some(_) => self.stamp.clone(),
                None => OnceLock::new(),
            },
            torn: AtomicBool::new(false),
            overtaken: self.overtaken.clone(),
        }
    }
}
