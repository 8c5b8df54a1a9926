//! Sets aside the rows whose login someone else has, so that they do not hold back the others. Any
//! tenant's administrator can take a login, since logins are unique in the whole partner.

use super::faults::{Faults, Place, SKIPPED};
use super::fields::Field;
use super::records::Drafted;
use crate::model::{AnyId, Entity, Kind, Map, Record, Result, Set, User, fold, visible_form};
use crate::store::Reader;

const STAYS: &str = "The user stays as they are, unless the row switches them off";

pub async fn set_aside_taken_logins(
    reader: &Reader,
    drafted: &mut Vec<Drafted>,
    faults: &mut Faults,
) -> Result<()> {
    let blocked = blocked(reader, drafted).await?;
    drafted.retain_mut(|it| {
        let object = &mut it.draft.object;
        if !blocked.contains(&object.id()) {
            return true;
        }
        let cause = format!("{:?} is already used by another user", object.name());
        let stored = it.stored.clone().map(Record::ignoring_suspension);
        let stored = stored.as_ref().and_then(Record::get::<User>);
        let outcome = stored.map_or(SKIPPED, |_| STAYS);
        faults.add_conflict(it.line, Place::Field(Field::Name), cause, outcome);
        if let (Some(stored), Some(user)) = (stored, User::of_mut(object)) {
            *user = User {
                active: stored.active && user.active,
                ..stored.clone()
            };
        }
        stored.is_some()
    });
    Ok(())
}

/// The users who cannot get their new login.
async fn blocked(reader: &Reader, drafted: &[Drafted]) -> Result<Set<AnyId>> {
    let newly_named = drafted.iter().filter(|it| {
        let stored = it.stored.as_ref().map(|it| fold(it.object.name()));
        stored != Some(fold(it.draft.object.name()))
    });
    let newly_named = Vec::from_iter(newly_named.map(|it| &it.draft.object));
    if newly_named.is_empty() {
        return Ok(Set::default());
    }
    let mut claimants: Map<String, Vec<AnyId>> = Map::default();
    for user in &newly_named {
        let of_login = claimants.entry(visible_form(user.name())).or_default();
        of_login.push(user.id());
    }
    let logins = Vec::from_iter(newly_named.iter().map(|it| it.name()));
    let holders = reader.names().like(Kind::User, &logins, None).await?;
    let held: Map<_, _> = holders.into_iter().map(|(id, _, it)| (id, it)).collect();

    // Whoever is blocked keeps their old login, and so blocks those who wanted that.
    let renamed: Set<_> = newly_named.iter().map(|it| it.id()).collect();
    let mut keeping = Vec::from_iter(held.keys().filter(|it| !renamed.contains(*it)).cloned());
    let mut blocked = Set::default();
    while let Some(holder) = keeping.pop() {
        let waiting = held.get(&holder).and_then(|it| claimants.remove(it));
        for user in waiting.unwrap_or_default() {
            blocked.insert(user.clone());
            keeping.push(user);
        }
    }
    Ok(blocked)
}
