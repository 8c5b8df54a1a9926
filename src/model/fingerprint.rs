use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::LazyLock;

/// Stands for a value in a set of millions, in twelve bytes. Its keys are drawn when the program starts,
/// so nobody can pick two values that have the same one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint([u32; 3]);

impl Fingerprint {
    pub fn of(value: impl Hash) -> Self {
        static KEYS: LazyLock<RandomState> = LazyLock::new(RandomState::new);
        let [first, second] = [0_u8, 1].map(|half| KEYS.hash_one((half, &value)));
        Self([first as u32, (first >> 32) as u32, second as u32])
    }
}
