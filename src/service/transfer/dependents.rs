//! What a JSON file does to stored records that it does not have, when it moves something that they
//! name or puts a newcomer in a leaver's place.

use std::collections::{BTreeMap, BTreeSet};

use super::file_ids::FileIds;
use super::notes::Notes;
use super::stored::{CHUNK, key_of, load};
use crate::model::{AnyId, ApiKey, Change, Entity, Kind, Map, Object, Record, Relation, Result};
use crate::service::write::{issuers_leaving, keys_of};
use crate::store::{Criterion, Filter, Reader};

/// Gathered over all batches, since several may bear on one role.
#[derive(Default)]
pub struct Dependents {
    /// As they will be.
    departures: BTreeMap<(Kind, AnyId), (Object, Departure)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Departure {
    /// It has another tenant, or another scope.
    Moved,
    Replaced,
}

impl Dependents {
    pub fn add(&mut self, changes: &[Change], notes: &mut Notes) {
        for change in changes {
            let (Some(before), after) = (change.before(), change.object()) else {
                continue;
            };
            let before = &before.object;
            let departure = if change.replaces_person() {
                notes.add(after, "users who are other people now", || {
                    "was inactive and has another externalId, so this is another person: \
                     the earlier one's keys are deleted"
                        .to_owned()
                });
                Departure::Replaced
            } else if (before.owner(), before.scope()) != (after.owner(), after.scope()) {
                Departure::Moved
            } else {
                continue;
            };
            (self.departures).insert(key_of(after), (after.clone(), departure));
        }
    }

    /// The stored roles and groups that name any of it, each as it is and as it will be. They lose
    /// those entries, but for a permission set or a parent, which must still fit them.
    pub async fn referrers(
        &self,
        reader: &Reader,
        in_file: &FileIds,
        notes: &mut Notes,
    ) -> Result<Vec<(Record, Record)>> {
        let mut referrers = BTreeSet::new();
        for relation in Relation::ALL {
            for ids in self.ids(relation.target()).chunks(CHUNK) {
                let owners = reader.backlinks().referrers(relation, ids).await?;
                referrers.extend(owners.into_iter().map(|id| (relation.owner(), id)));
            }
        }
        for group in self.ids(Kind::DeviceGroup) {
            let children = Filter::new(Kind::DeviceGroup, [Criterion::ChildOf(group.cast())]);
            let children = reader.lists().ids(&children).await?;
            referrers.extend(children.into_iter().map(|id| (Kind::DeviceGroup, id)));
        }
        referrers.retain(|it| !in_file.contains(it));
        let mut stored = load(reader, referrers.iter().cloned(), true).await?;
        let stored = referrers.iter().filter_map(|it| stored.remove(it));
        Ok(Vec::from_iter(stored.map(|before| {
            let after = self.without_the_departed(before.clone(), notes);
            (before, after)
        })))
    }

    /// A mover's keys move with them, and a leaver's are deleted.
    pub async fn keys(&self, reader: &Reader) -> Result<Vec<Change>> {
        let users = || (self.departures.values()).filter(|it| it.0.kind() == Kind::User);
        let leavers = users().filter(|it| it.1 == Departure::Replaced);
        let leavers = Vec::from_iter(leavers.map(|it| it.0.typed_id()));
        let issued = issuers_leaving(reader, &leavers).await?.into_iter();
        let mut issued = Map::from_iter(issued.map(|it| (it.object().id(), it)));
        let mut changes = Vec::new();
        for (user, departure) in users() {
            for before in keys_of(reader, user).await? {
                let (id, mut after) = (before.object.id(), before.clone());
                after.object.place(&id, user.owner());
                if let (Some(_), Some(key)) =
                    (issued.remove(&id), ApiKey::of_mut(&mut after.object))
                {
                    key.issuer_has_left = true;
                }
                changes.push(match departure {
                    Departure::Moved => Change::Update { before, after },
                    Departure::Replaced => Change::Delete(before),
                });
            }
        }
        changes.extend(issued.into_values());
        changes.sort_by_cached_key(|it| it.object().id());
        Ok(changes)
    }

    fn ids(&self, kind: Kind) -> Vec<AnyId> {
        let own = self.departures.keys().filter(|it| it.0 == kind);
        own.map(|it| it.1.clone()).collect()
    }

    fn without_the_departed(&self, mut record: Record, notes: &mut Notes) -> Record {
        record.links.retain(|relation, id| {
            let departed = self.departures.get(&(relation.target(), id.clone()));
            let Some((_, departure)) = departed.filter(|_| relation != Relation::Permissions)
            else {
                return true;
            };
            notes.add(
                &record.object,
                "entries that went with a move or a leaver",
                || {
                    let cause = match departure {
                        Departure::Moved => "moves to another tenant",
                        Departure::Replaced => "is another person now",
                    };
                    format!("loses {}, which {cause}", relation.target().describe(id))
                },
            );
            false
        });
        record
    }
}
