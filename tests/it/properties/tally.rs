//! What happened, so that a run in which nothing does cannot pass.

use std::cell::RefCell;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Tally {
    /// Includes the writes that turned out to be invalid.
    tried: RefCell<BTreeMap<String, usize>>,
    seen: RefCell<BTreeMap<String, usize>>,
}

impl Tally {
    pub fn note_try(&self, case: &str) {
        *self.tried.borrow_mut().entry(case.to_owned()).or_default() += 1;
    }

    pub fn tries(&self, case: &str) -> usize {
        self.tried.borrow().get(case).copied().unwrap_or_default()
    }

    pub fn note(&self, case: &str) {
        *self.seen.borrow_mut().entry(case.to_owned()).or_default() += 1;
    }

    pub fn missing<'a>(&self, cases: &[&'a str]) -> Vec<&'a str> {
        let (seen, cases) = (self.seen.borrow(), cases.iter().copied());
        cases.filter(|case| !seen.contains_key(*case)).collect()
    }

    /// Whether the remaining seeds can be saved. Chosen ones are all played.
    pub fn is_enough(&self, cases: &[&str]) -> bool {
        super::chosen_seeds().is_none() && self.missing(cases).is_empty()
    }

    /// Only the default seeds must meet every case: others may be dull ones.
    pub fn expect(&self, cases: &[&str]) {
        println!("{:#?}", self.seen.borrow());
        let missing = self.missing(cases);
        assert!(
            missing.is_empty() || super::chosen_seeds().is_some(),
            "never happened: {missing:#?}"
        );
    }
}
