//! Puts the entries that an update left alone back into its event's snapshots.

use serde_json::Value;

use crate::model::past::{Logged, Span};
use crate::model::{AnyId, Kind, Map, Result, entry_to_json};
use crate::store::connection::Source;
use crate::store::history::{End, spans};

/// Their lists are in memory together.
const EVENTS_AT_ONCE: usize = 16;
/// About what an entry takes beside its id.
const BYTES_PER_ENTRY: usize = 12;

/// Each event comes with whether it holds only changed entries. The result ends early with the event
/// that takes these lists to `max_bytes`.
pub async fn with_whole_lists(
    source: &Source,
    events: Vec<(Logged, bool)>,
    max_bytes: usize,
) -> Result<Vec<Logged>> {
    let (mut whole, mut bytes) = (Vec::with_capacity(events.len()), 0);
    let mut events = events.into_iter().peekable();
    while events.peek().is_some() {
        let chunk = Vec::from_iter(events.by_ref().take(EVENTS_AT_ONCE));
        let lists = lists_around(source, &chunk).await?;
        for (mut logged, is_partial) in chunk {
            if is_partial {
                let spans = lists.get(&(logged.event.kind, logged.event.object_id.clone()));
                bytes += fill(&mut logged, spans.map_or(&[], |it| it));
            }
            whole.push(logged);
            if bytes >= max_bytes {
                return Ok(whole);
            }
        }
    }
    Ok(whole)
}

/// For each object, in id order, the entries that it had around any of these events.
async fn lists_around(
    source: &Source,
    events: &[(Logged, bool)],
) -> Result<Map<(Kind, AnyId), Vec<Span>>> {
    let mut found: Map<_, Vec<Span>> = Map::default();
    for kind in Kind::ALL {
        let own = events
            .iter()
            .filter(|(it, partial)| *partial && it.event.kind == kind);
        let revisions = own.clone().map(|(it, _)| it.revision);
        let Some((first, last)) = revisions.clone().min().zip(revisions.max()) else {
            continue;
        };
        let mut owners = Vec::from_iter(own.map(|(it, _)| it.event.object_id.clone()));
        owners.sort();
        owners.dedup();
        let lists = Vec::from_iter(kind.relations());
        let mut spans = spans(source, &lists, End::Owner, &owners, first - 1..=last).await?;
        spans.sort_by(|a, b| a.target.cmp(&b.target));
        for span in spans {
            found
                .entry((kind, span.owner.clone()))
                .or_default()
                .push(span);
        }
    }
    Ok(found)
}

/// Returns about how many bytes that took.
fn fill(
    Logged {
        event, revision, ..
    }: &mut Logged,
    spans: &[Span],
) -> usize {
    let mut bytes = 0;
    for (snapshot, revision) in [
        (&mut event.before, *revision - 1),
        (&mut event.after, *revision),
    ] {
        let Some(Value::Object(snapshot)) = snapshot else {
            continue;
        };
        for list in event.kind.relations() {
            let there = spans
                .iter()
                .filter(|it| it.relation == list && it.revisions.contains(&revision));
            let entries = there.map(|it| {
                bytes += it.target.as_str().len() + BYTES_PER_ENTRY;
                entry_to_json(list, &it.target, it.expires_at)
            });
            snapshot.insert(list.field().to_owned(), entries.collect());
        }
    }
    bytes
}
