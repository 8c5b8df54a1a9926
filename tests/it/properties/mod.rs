//! Random directories and writes, compared with a naive model.
//!
//! `ROLEGRAPH_TEST_SEEDS` picks one seed (`17`) or a range of them (`100..200`).

mod abilities;
mod apply;
mod cases;
mod checks;
mod choose;
mod demands;
mod directory;
mod escalation;
mod futures;
mod generate;
mod history;
mod inputs;
mod lists;
mod model;
mod move_preview;
mod nested;
mod outcome;
mod past;
mod preview;
mod refusal;
mod run;
mod state;
pub mod tally;
mod verdict;
mod writes;

use std::collections::BTreeSet;
use std::ops::Range;

use run::Run;
use tally::Tally;

pub fn chosen_seeds() -> Option<Range<u64>> {
    let text = std::env::var("ROLEGRAPH_TEST_SEEDS").ok()?;
    let number = |text: &str| {
        text.parse::<u64>()
            .expect("a seed, or a range such as 100..200")
    };
    let seeds = match text.split_once("..") {
        Some((start, end)) => number(start)..number(end),
        None => number(&text)..number(&text) + 1,
    };
    assert!(!seeds.is_empty(), "the range of seeds is empty");
    Some(seeds)
}

#[tokio::test]
async fn random_writes_and_reads_agree_with_the_model() {
    let tally = Tally::default();
    for seed in chosen_seeds().unwrap_or(0..2) {
        Run::start(seed, &tally).await.play_writes_and_reads().await;
    }
    tally.expect(&["a preview of a change", "a restricted list", "a whole list"]);
}

#[tokio::test]
async fn exactly_the_writes_that_would_escalate_are_refused() {
    let tally = Tally::default();
    let required = cases::required();
    let mut cases: Vec<_> = required.iter().map(|(case, _)| case.as_str()).collect();
    cases.retain(|case| *case != cases::TOO_RARE);
    cases.extend([
        "a preview of a user's move",
        "a preview of a device's move",
        "a refusal that names nothing",
        "a refusal that names what is lacking",
        "a refusal that names what ends too soon",
    ]);
    for seed in chosen_seeds().unwrap_or(0..30) {
        // Any change to the generator deals other writes, so a rare case may need a few more seeds.
        if seed >= 8 && tally.is_enough(&cases) {
            break;
        }
        Run::start(seed, &tally).await.play_writes().await;
    }
    tally.expect(&cases);
}

#[tokio::test]
async fn every_past_answer_is_the_one_that_was_given_then() {
    let tally = Tally::default();
    let cases = [
        "a past answer about something deleted since",
        "a past answer about something moved since",
        "a past answer about someone suspended since",
        "a past answer about someone resumed since",
    ];
    for seed in chosen_seeds().unwrap_or(0..8) {
        if seed >= 2 && tally.is_enough(&cases) {
            break;
        }
        Run::start(seed, &tally).await.play_and_look_back().await;
    }
    tally.expect(&cases);
}

#[tokio::test]
async fn viewer_can_says_yes_exactly_when_the_write_succeeds() {
    let tally = Tally::default();
    for seed in chosen_seeds().unwrap_or(0..3) {
        abilities::play(seed, &tally).await;
    }
    let required = abilities::required();
    tally.expect(&Vec::from_iter(required.iter().map(String::as_str)));
}

#[test]
fn the_generator_knows_every_mutation() {
    let schema =
        apollo_compiler::Schema::parse(include_str!("../../../schema.graphql"), "schema.graphql")
            .unwrap();
    let fields = &schema.get_object("Mutation").unwrap().fields;
    let mut in_schema: BTreeSet<_> = fields.keys().map(|name| name.as_str()).collect();
    // It changes no user's access, and takes a full administrator: the caller table has it.
    in_schema.remove("issueProvisioningKey");
    assert_eq!(
        BTreeSet::from(writes::MUTATIONS.map(|(name, ..)| name)),
        in_schema
    );
}
