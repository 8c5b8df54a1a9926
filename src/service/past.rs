//! The way into the past, and the caller's rights there.

use crate::access::{Authority, Hindsight, Retrospect, TenantSet};
use crate::model::{Error, Fault, Kind, Result, Timestamp};
use crate::store::Reader;

pub(super) async fn reader_as_of(
    today: &Reader,
    instant: Timestamp,
    now: Timestamp,
) -> Result<Reader> {
    if instant > now {
        let message = format!("must not lie in the future: it is now {now}");
        return Err(Error::violation("at", Fault::Invalid, message));
    }
    today.as_of(instant).await
}

pub(super) async fn hindsight<'a>(
    reader: &Reader,
    authority: &'a Authority,
) -> Result<Hindsight<'a>> {
    let roles = authority.roles_over_all_clients();
    Ok(authority.in_hindsight(reader.past().departures(&roles).await?))
}

/// None for a reader of today.
pub(super) async fn retrospect<'a>(
    reader: &Reader,
    authority: &'a Authority,
) -> Result<Option<Retrospect<'a>>> {
    let Some(then) = reader.then() else {
        return Ok(None);
    };
    let hindsight = Box::pin(hindsight(reader, authority)).await?;
    Ok(Some(Retrospect { hindsight, then }))
}

/// Whether the rules for the past may hide some of these kinds in these tenants. Today they hide nothing.
pub(super) async fn past_is_restricted(
    reader: &Reader,
    authority: &Authority,
    kinds: &[Kind],
    tenants: &TenantSet,
) -> Result<bool> {
    let past = retrospect(reader, authority).await?;
    Ok(past.is_some_and(|it| !it.knows_whole(kinds, tenants)))
}
