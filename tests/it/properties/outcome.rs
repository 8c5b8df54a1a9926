//! The answer to a write and what was stored, against what the model foresaw.

use super::apply::applied;
use super::choose::Attempt;
use super::escalation;
use super::model::Model;
use super::refusal::{assert_nothing_hidden, compare_explanation};
use super::tally::Tally;
use crate::support::Answer;

pub fn compare(attempt: &Attempt, answer: &Answer, before: &Model, after: &Model, tally: &Tally) {
    let Attempt {
        caller,
        write,
        verdict,
        conflicts,
    } = attempt;
    let code = answer.code();
    if code == "OK" {
        // First, so that a failure tells whether harm was done or only a rule was broken.
        escalation::assert_none(before, after, &caller.id, write.name);
    } else {
        assert_nothing_hidden(attempt, answer.message(), before);
    }
    let possible: &[&str] = match (write.permitted, verdict.escalates, conflicts) {
        (false, ..) => &["NOT_FOUND", "FORBIDDEN"],
        // Validation comes before the guards, and the model leaves it to other tests.
        _ if !answer.violations().is_empty() => return tally.note("refused: invalid"),
        (true, true, true) => &["FORBIDDEN", "CONFLICT"],
        (true, true, false) => &["FORBIDDEN"],
        (true, false, true) => &["CONFLICT"],
        (true, false, false) => &["OK"],
    };
    assert!(
        possible.contains(&code),
        "expected one of {possible:?}, as {:?}, lacking {:?}",
        verdict.cases,
        verdict.lacks.first()
    );
    if code == "OK" {
        let expected = applied(before, write);
        for (stored, expected) in after.objects.iter().zip(&expected.objects) {
            assert_eq!(stored, expected);
        }
        assert_eq!(after.objects.len(), expected.objects.len());
    } else if write.permitted && code == "FORBIDDEN" {
        tally.note(compare_explanation(attempt, answer.message(), before));
    }
    for case in &verdict.cases {
        tally.note(case);
    }
}
