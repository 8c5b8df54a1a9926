//! Random directories and writes, compared with a naive model.
//!
//! `ROLEGRAPH_TEST_SEEDS` picks one seed (`17`) or a range of them (`100..200`).

mod checks;
mod escalation;
mod generate;
mod lists;
mod model;
mod nested;
mod preview;
mod run;
mod state;
mod writes;

use std::collections::BTreeSet;
use std::ops::Range;

const DEFAULT_SEEDS: Range<u64> = 0..2;

/// What happened, so that a run in which nothing does cannot pass.
#[derive(Debug, Default)]
struct Tally {
    writes: usize,
    /// Writes that changed access, by callers who are not full administrators.
    delegated: usize,
    /// Writes refused for escalation.
    escalations: usize,
    /// Previews that foretold a change.
    previews: usize,
    succeeded: BTreeSet<&'static str>,
}

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("ROLEGRAPH_TEST_SEEDS") else {
        return DEFAULT_SEEDS;
    };
    let number = |text: &str| {
        text.parse::<u64>()
            .expect("a seed, or a range such as 100..200")
    };
    match text.split_once("..") {
        Some((start, end)) => number(start)..number(end),
        None => number(&text)..number(&text) + 1,
    }
}

#[tokio::test]
async fn random_writes_and_reads_agree_with_the_model() {
    let mut tally = Tally::default();
    for seed in seeds() {
        run::Run::play(seed, &mut tally).await;
    }
    println!("{tally:?}");
    assert!(tally.writes > 0, "the range of seeds is empty");
    // One seed alone may be a dull one.
    if seeds().count() >= DEFAULT_SEEDS.count() {
        assert!(tally.delegated * 20 >= tally.writes, "{tally:?}");
        assert!(tally.escalations * 20 >= tally.writes, "{tally:?}");
        assert!(tally.previews > 0, "{tally:?}");
    }
}

#[test]
fn the_generator_knows_every_mutation() {
    let schema =
        apollo_compiler::Schema::parse(include_str!("../../../schema.graphql"), "schema.graphql")
            .unwrap();
    let fields = &schema.get_object("Mutation").unwrap().fields;
    let in_schema: BTreeSet<_> = fields.keys().map(|name| name.as_str()).collect();
    assert_eq!(
        BTreeSet::from(writes::MUTATIONS.map(|(name, ..)| name)),
        in_schema
    );
}
