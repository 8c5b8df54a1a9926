//! Of several random writes, the one whose kind of case has been tried least.
//!
//! Blind chance seldom finds a write that one guard alone must stop.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::apply::{applied, deletes_what_is_in_use};
use super::cases::{self, Case};
use super::futures::with_futures;
use super::model::Model;
use super::state::Object;
use super::tally::Tally;
use super::verdict::{Judge, Verdict};
use super::writes::{Manner, Write, Writer};

/// How many writes to draw from: more while the case aimed at has never been met.
const CANDIDATES: usize = 18;
const PATIENT_CANDIDATES: usize = 72;
const DRAWS_PER_CALLER: usize = 3;

pub struct Attempt<'a> {
    pub caller: &'a Object,
    pub write: Write,
    pub verdict: Verdict,
    /// It would delete what is in use, or remove the last full administrator.
    pub conflicts: bool,
}

/// `of_role` asks for a write that has a preview.
pub fn attempt<'a>(rng: &mut Rng, model: &'a Model, tally: &Tally, of_role: bool) -> Attempt<'a> {
    let required = cases::required();
    let style = rng.u32(..100);
    let aim = (style >= 20 && !of_role).then(|| neglected(rng, &required, tally));
    let search = Search {
        aim,
        of_role,
        manner: match aim {
            Some((case, _)) if case.contains("no right to") => Manner::Overreaching,
            _ if style < 4 => Manner::Blind,
            _ => Manner::Careful,
        },
        candidates: match aim {
            // Now and then a write is taken as it comes, from anyone.
            _ if style < 8 => 1,
            Some((case, _)) if tally.tries(case) == 0 => PATIENT_CANDIDATES,
            _ => CANDIDATES,
        },
    };
    let staleness = |case: &String| {
        let is_required = required.iter().any(|(known, _)| known == case);
        (tally.tries(case) + usize::from(!is_required), !is_required)
    };
    let attempts = search.run(rng, model).into_iter();
    let attempt = attempts
        .min_by_key(|attempt| attempt.verdict.cases.iter().map(staleness).min())
        .unwrap();
    for case in &attempt.verdict.cases {
        tally.note_try(case);
    }
    attempt
}

/// Not always the most neglected, which this directory may have no way to reach.
fn neglected<'a>(rng: &mut Rng, required: &'a [Case], tally: &Tally) -> &'a Case {
    let drawn = (0..20).filter_map(|_| rng.choice(required));
    drawn.min_by_key(|(case, _)| tally.tries(case)).unwrap()
}

struct Search<'a> {
    aim: Option<&'a Case>,
    of_role: bool,
    manner: Manner,
    candidates: usize,
}

impl Search<'_> {
    /// It ends early once it has hit its aim.
    fn run<'a>(&self, rng: &mut Rng, model: &'a Model) -> Vec<Attempt<'a>> {
        let with_futures = with_futures(model);
        let anyone = self.candidates == 1
            || self.manner != Manner::Careful
            || self.aim.is_some_and(|aim| aim.1 == "revokeApiKey");
        let may_write = |user: &&Object| {
            let holdings = model.holdings(user);
            model.can_sign_in(user)
                && (anyone || holdings.iter().any(|holding| manages(model, holding.role)))
        };
        let callers: Vec<_> = model.all("users").filter(may_write).collect();
        let mut attempts = Vec::new();
        for turn in 0.. {
            // The aim's mutation may have no target left.
            let aim = self.aim.filter(|_| turn < self.candidates);
            let fits = |name: &str| match aim {
                Some((_, mutation)) => name == *mutation,
                None => !self.of_role || ["createRole", "updateRole", "deleteRole"].contains(&name),
            };
            let caller = *rng.choice(&callers).unwrap();
            let manner = if turn < self.candidates {
                self.manner
            } else {
                Manner::Blind
            };
            let writer = Writer::new(model, caller, manner);
            let judge = Judge::new(&with_futures, caller);
            for write in (0..DRAWS_PER_CALLER).filter_map(|_| writer.draw(rng, fits)) {
                let attempt = foresee(model, &judge, caller, write);
                let hit = aim.is_some_and(|(case, _)| attempt.verdict.cases.contains(case));
                attempts.push(attempt);
                if hit || attempts.len() == self.candidates {
                    return attempts;
                }
            }
        }
        attempts
    }
}

fn manages(model: &Model, role: &Object) -> bool {
    model
        .actions(role)
        .any(|action| action == "*" || action.ends_with(":manage"))
}

/// A few writes take more than managing their target. Those are the refusals to get wrong.
fn nearness(model: &Model, caller: &Object, target: &Object) -> &'static str {
    let near = match target.kind {
        "users" if target.id == caller.id => return ", for oneself",
        "users" => model.allows_in(caller, "users:manage", &target.tenant),
        "roles" => model.allows_in(caller, "roles:manage", &target.tenant),
        "devices" | "deviceGroups" => model.allows(caller, "devices:manage", target),
        _ => false,
    };
    if near { ", in one's own reach" } else { "" }
}

fn foresee<'a>(model: &Model, judge: &Judge, caller: &'a Object, write: Write) -> Attempt<'a> {
    let mut verdict = judge.verdict(&write);
    let in_use = deletes_what_is_in_use(model, &write);
    // Only who holds `*` gets as far as the last full administrator, and copying is slow.
    let holds_all = |role| model.actions(role).any(|action| action == "*");
    let locks_out = !in_use
        && !verdict.escalates
        && model
            .holdings(caller)
            .iter()
            .any(|holding| holds_all(holding.role))
        && applied(model, &write).full_administrator().is_none();
    let only = |case: &str| BTreeSet::from([case.to_owned()]);
    if !write.permitted && (verdict.escalates || in_use) {
        verdict.cases = only("refused: several rules");
    } else if !write.permitted {
        let nearness = nearness(model, caller, &write.target);
        verdict.cases = only(&format!("refused: no right to {}{nearness}", write.name));
    } else if in_use {
        verdict.cases = only("refused: in use");
    } else if locks_out {
        let way = match write.name {
            "suspendUser" | "moveUser" => write.name,
            _ => write.target.kind,
        };
        verdict.cases = only(&format!("refused: lock-out through {way}"));
    } else if !verdict.escalates {
        verdict.cases.insert(format!("allowed: {}", write.name));
    }
    Attempt {
        caller,
        write,
        verdict,
        conflicts: in_use || locks_out,
    }
}
