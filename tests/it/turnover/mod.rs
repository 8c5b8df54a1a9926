//! Months of joiners, movers and leavers. After each sync, everyone holds just what the directory
//! says.
//!
//! `ROLEGRAPH_TEST_SEEDS` picks one seed (`17`) or a range of them (`100..200`).

mod checks;
mod company;
mod events;
mod files;
mod installation;
mod scim;

use fastrand::Rng;

use crate::properties::chosen_seeds;
use crate::properties::tally::Tally;
use checks::Checker;
use company::Company;
use events::Events;
use files::Files;
use installation::Installation;
use scim::ScimClient;

/// Each stands for a fortnight.
const CYCLES: usize = 12;

/// How the directory reaches Rolegraph.
#[derive(Clone, Copy, PartialEq)]
enum Door {
    Scim,
    Json,
    Sheets,
}

async fn play(door: Door, seed: u64, tally: &Tally) {
    let mut rng = Rng::with_seed(seed);
    let installation = Installation::start().await;
    let mut company = Company::founded(&mut rng);
    let mut scim = ScimClient::new(&installation.admin, rng.fork(), tally).await;
    let mut files = Files::new(&installation, rng.fork(), tally);
    let mut checker = Checker::new(&installation, tally);
    for cycle in 0..=CYCLES {
        println!("Cycle {cycle} of ROLEGRAPH_TEST_SEEDS={seed}");
        if cycle > 0 {
            let events = Events::new(door, &installation, &mut company, tally).await;
            events.play(&mut rng).await;
        }
        match door {
            Door::Scim => scim.sync(&company).await,
            Door::Json => files.sync_json(&company),
            Door::Sheets => files.sync_sheets(&company).await,
        }
        checker.compare(&company).await;
    }
}

async fn play_seeds(door: Door, own_cases: &[&str]) {
    let tally = Tally::default();
    let cases = [&events::CASES[..], &checks::CASES, own_cases].concat();
    for seed in chosen_seeds().unwrap_or(0..8) {
        play(door, seed, &tally).await;
        if tally.is_enough(&cases) {
            break;
        }
    }
    tally.expect(&cases);
}

#[tokio::test]
async fn access_follows_a_scim_directory() {
    play_seeds(Door::Scim, &scim::CASES).await;
}

#[tokio::test]
async fn access_follows_json_files() {
    play_seeds(Door::Json, &files::JSON_CASES).await;
}

#[tokio::test]
async fn access_follows_spreadsheets() {
    play_seeds(Door::Sheets, &files::SHEET_CASES).await;
}
