//! The audit log, with each change as a sentence and a difference.

mod card;
mod differences;
mod events;
mod headline;
mod headlines;
mod names;
mod page;
mod subject;

use crate::console::words::LISTED;
use crate::model::Kind;

/// The kinds whose history is offered, or `only` that one.
fn logged_kinds(only: Option<Kind>) -> impl Iterator<Item = Kind> {
    let kinds = LISTED.into_iter().chain([Kind::ApiKey]);
    kinds.filter(move |it| only.is_none_or(|kind| kind == *it))
}
