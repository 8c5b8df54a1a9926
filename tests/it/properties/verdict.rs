//! Whether a caller meets a write's demands, and which kinds of case the write is.

use std::collections::BTreeSet;

use super::demands::{Demand, Demands, Span, Who};
use super::futures::{anchor, is_future};
use super::model::{Holding, Model, includes};
use super::state::{FOREVER, Object, PARTNER};
use super::writes::Write;

/// How the caller holds what is demanded, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Held {
    Not,
    TooBriefly,
    JustLongEnough,
    ForAWhile,
    ForGood,
}

/// One action that the caller lacks in one place, or does not hold for long enough.
#[derive(Debug)]
pub struct Lack {
    pub action: String,
    pub place: Object,
    pub role: String,
    pub held_now: bool,
}

#[derive(Debug, Default)]
pub struct Verdict {
    pub escalates: bool,
    /// It escalates by that alone.
    pub opens_history: bool,
    pub lacks: Vec<Lack>,
    /// For the tally. A refusal counts for a rule only if no other rule would refuse it too.
    pub cases: BTreeSet<String>,
}

pub struct Judge<'a> {
    model: &'a Model,
    caller: &'a Object,
    holdings: Vec<Holding<'a>>,
    is_administrator: bool,
}

impl<'a> Judge<'a> {
    /// `model` is the directory before the write, with its stand-ins.
    pub fn new(model: &'a Model, caller: &'a Object) -> Self {
        Self {
            model,
            caller,
            holdings: model.holdings(caller),
            is_administrator: model.is_full_administrator(caller),
        }
    }

    pub fn verdict(&self, write: &Write) -> Verdict {
        let demands = Demands::of(self.model, self.caller, write);
        let mut lacks = Vec::new();
        let (mut met, mut unmet) = (BTreeSet::new(), BTreeSet::new());
        match &demands.personal {
            Some((rule, who)) if !self.is(who) => unmet.insert((*rule).to_owned()),
            Some((rule, _)) => met.insert((*rule).to_owned()),
            None => false,
        };
        // A full administrator meets every demand, which shows nothing about any of them.
        for demand in demands.access.iter().filter(|_| !self.is_administrator) {
            let (held, lacking) = self.weigh(demand);
            let case = format!("{}, held {held:?}", demand.rule);
            if lacking.is_empty() || demand.span == Span::Waived {
                met.insert(case);
            } else {
                unmet.insert(case);
                lacks.extend(lacking);
            }
        }
        let opens_history = |demand: &Demand| !self.is_administrator && self.opens_history(demand);
        let opens_history = unmet.is_empty() && demands.access.iter().any(opens_history);
        if opens_history {
            unmet.insert("open a deleted client's history".to_owned());
        }
        let escalates = !unmet.is_empty();
        let mut cases = if escalates {
            refusal_cases(unmet, &lacks, write.target.kind)
        } else {
            met
        };
        if !escalates && let Some(way) = self.way_of_lending(&demands) {
            cases.insert(way.to_owned());
        }
        let outcome = if escalates { "refused" } else { "allowed" };
        let cases = cases.iter().map(|case| format!("{outcome}: {case}"));
        Verdict {
            escalates,
            opens_history,
            lacks,
            cases: cases.collect(),
        }
    }

    fn is(&self, who: &Who) -> bool {
        match who {
            Who::Anyone => true,
            Who::ProvidersPeople => self.caller.tenant == PARTNER,
            Who::FullAdministrator => self.is_administrator,
            Who::Holder { role, until } => {
                let mut holdings = self.holdings.iter();
                holdings.any(|it| it.role.id == *role && it.until >= until.as_str())
            }
        }
    }

    fn weigh(&self, demand: &Demand) -> (Held, Vec<Lack>) {
        let (model, mut worst, mut lacks) = (self.model, Held::ForGood, Vec::new());
        for place in &demand.places {
            let covers =
                |holding: &&Holding| !model.coverings(holding.role, self.caller, place).is_empty();
            let there: Vec<_> = self.holdings.iter().filter(covers).collect();
            for action in &demand.actions {
                let with_action = there.iter().filter(|holding| {
                    model
                        .actions(holding.role)
                        .any(|held| includes(held, action))
                });
                let held = match (with_action.map(|holding| holding.until).max(), &demand.span) {
                    (None, _) => Held::Not,
                    (Some(FOREVER), _) => Held::ForGood,
                    (Some(own), Span::Until(end)) if own < end.as_str() => Held::TooBriefly,
                    (Some(own), Span::Until(end)) if own == end => Held::JustLongEnough,
                    _ => Held::ForAWhile,
                };
                worst = worst.min(held);
                if held <= Held::TooBriefly {
                    lacks.push(Lack {
                        action: action.clone(),
                        place: (*place).clone(),
                        role: demand.role.id.clone(),
                        held_now: held == Held::TooBriefly,
                    });
                }
            }
        }
        (worst, lacks)
    }

    /// Whether it reaches the history of a deleted client, which the caller does not.
    fn opens_history(&self, demand: &Demand) -> bool {
        let needed_until = match &demand.span {
            Span::Waived => return false,
            Span::Now => "",
            Span::Until(end) => end,
        };
        let is_open_ended = demand.places.iter().any(|place| anchor(place).is_none());
        let mut deleted = self.model.deleted_clients.iter();
        is_open_ended
            && deleted.any(|client| {
                let is_held = |holding: &Holding| {
                    holding.until >= needed_until
                        && client.is_open_to(holding.role, self.model.actions(holding.role))
                };
                client.is_open_to(&demand.role, demand.actions.iter().map(String::as_str))
                    && !self.holdings.iter().any(is_held)
            })
    }

    /// How a temporary administrator who gives an assignment came by their own.
    fn way_of_lending(&self, demands: &Demands) -> Option<&'static str> {
        let lends = |demand: &&Demand| {
            matches!(demand.span, Span::Until(_)) && self.weigh(demand).0 != Held::ForGood
        };
        demands.access.iter().find(lends)?;
        let temporary = self
            .holdings
            .iter()
            .filter(|holding| holding.until != FOREVER);
        match temporary.max_by_key(|holding| holding.until)?.user_group {
            Some(_) => Some("lend what is held through a group"),
            None => Some("lend what is held directly"),
        }
    }
}

fn refusal_cases(mut unmet: BTreeSet<String>, lacks: &[Lack], written: &str) -> BTreeSet<String> {
    if unmet.len() > 1 {
        // A role that is changed can fail the same way before and after, which is still one rule.
        let side_blind = |case: &String| {
            case.replace(", as it was", "")
                .replace(", as it will be", "")
        };
        unmet = unmet.iter().map(side_blind).collect();
    }
    if unmet.len() > 1 {
        unmet = BTreeSet::from(["several rules".to_owned()]);
    }
    let mut kinds: BTreeSet<_> = lacks.iter().map(|lack| kind_of(&lack.place)).collect();
    if kinds.contains("all devices") {
        kinds.retain(|kind| !["devices", "a whole device group"].contains(kind));
    }
    if let [kind] = Vec::from_iter(kinds)[..] {
        unmet.insert(format!("{written}, lacking only {kind}"));
    }
    unmet
}

fn kind_of(place: &Object) -> &'static str {
    match (place.kind, is_future(place), anchor(place)) {
        (_, _, None) => "future clients",
        ("devices", true, Some(id)) if id != place.tenant => "a whole device group",
        ("devices", true, _) => "all devices",
        ("credentialSets", true, _) => "all credential sets",
        ("partner", ..) => "the partner",
        (kind, ..) => kind,
    }
}
