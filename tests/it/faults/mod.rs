//! Real processes, and things that go wrong around them.

mod interrupted;
mod overload;
#[cfg(unix)]
mod postgres;
#[cfg(unix)]
mod shutdown;
mod sqlite;
pub mod writers;

use std::time::{Duration, Instant};

use reqwest::Method;

use crate::support::Actor;

/// The deadline only turns a hang into a failure.
pub async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds().await {
        assert!(Instant::now() < deadline, "it never happened that {what}");
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
}

async fn status_of(actor: &Actor, path: &str) -> u16 {
    let response = actor.request(Method::GET, path).send().await;
    response.unwrap().status().as_u16()
}

/// The process must be a child of this test, or of a server that it started.
#[cfg(unix)]
pub fn signal(name: &str, process: u32) {
    let kill = format!("kill -{name} {process}");
    crate::support::Run::of(std::process::Command::new("sh").args(["-c", &kill])).ok();
}
