//! What an import reads from the database: only what the file replaces, moves or refers to, so that
//! its cost follows the file's size.

use super::context::Context;
use super::file_ids::FileIds;
use crate::model::{AnyId, Kind, Map, Object, Record, Relation, Result, Set};
use crate::service::draft::Draft;
use crate::service::validate::{Known, wanted_by};
use crate::store::{Criterion, Filter, Reader, Window};

pub const CHUNK: usize = 5_000;

pub fn key_of(object: &Object) -> (Kind, AnyId) {
    (object.kind(), object.id())
}

/// The stored records that refer to something that the file gives another owner or scope, each as
/// it is and as it will be. They must still be valid afterwards; a user's keys move with them.
pub async fn dependents(
    reader: &Reader,
    drafts: &[Draft],
    contexts: &[Context],
    in_file: &FileIds,
) -> Result<Vec<(Record, Record)>> {
    let moved = drafts
        .iter()
        .zip(contexts)
        .filter(|(Draft { object, .. }, context)| {
            let stored = context.stored.as_ref().map(|it| &it.object);
            stored.is_some_and(|it| (it.owner(), it.scope()) != (object.owner(), object.scope()))
        });
    let moved: Vec<_> = moved.map(|(draft, _)| &draft.object).collect();
    if moved.is_empty() {
        return Ok(Vec::new());
    }
    let (mut referrers, mut pairs) = (Set::default(), Vec::new());
    for relation in Relation::ALL {
        let targets = moved.iter().filter(|it| it.kind() == relation.target());
        let owners = reader
            .backlinks()
            .referrers(relation, &targets.map(|it| it.id()).collect::<Vec<_>>())
            .await?;
        referrers.extend(owners.into_iter().map(|id| (relation.owner(), id)));
    }
    for object in moved {
        match object {
            Object::DeviceGroup(group) => {
                let children =
                    Filter::new(Kind::DeviceGroup, [Criterion::ChildOf(group.id.clone())]);
                let children = reader.lists().ids(&children).await?;
                referrers.extend(children.into_iter().map(|id| (Kind::DeviceGroup, id)));
            }
            Object::User(user) => {
                let own = [Criterion::KeyOf(user.id.clone())];
                for key in reader.list(Kind::ApiKey, &own, &Window::default()).await? {
                    let mut after = key.clone();
                    after.place(&key.id(), &user.tenant);
                    pairs.push((key.into(), after.into()));
                }
            }
            _ => {}
        }
    }
    referrers.retain(|it| !in_file.contains(it));
    let stored = load(reader, referrers, true).await?;
    pairs.extend(stored.into_values().map(|record| (record.clone(), record)));
    Ok(pairs)
}

/// Everything that the drafts refer to, as it will be after the import.
pub async fn known(
    reader: &Reader,
    drafts: &[Draft],
    in_file: impl Fn(Kind, &AnyId) -> Option<Object>,
) -> Result<Known> {
    let mut wanted = Set::default();
    for draft in drafts {
        wanted.extend(wanted_by(draft));
        wanted.insert((Kind::Client, draft.object.owner().cast()));
    }
    let found = wanted
        .iter()
        .filter_map(|key| Some((key.clone(), in_file(key.0, &key.1)?)));
    let mut known: Known = found.collect();
    wanted.retain(|key| !known.contains_key(key));
    let stored = load(reader, wanted, false).await?;
    known.extend(stored.into_iter().map(|(key, record)| (key, record.object)));
    Ok(known)
}

pub async fn load(
    reader: &Reader,
    keys: impl IntoIterator<Item = (Kind, AnyId)>,
    with_links: bool,
) -> Result<Map<(Kind, AnyId), Record>> {
    let mut by_kind: Map<Kind, Vec<AnyId>> = Map::default();
    for (kind, id) in keys {
        by_kind.entry(kind).or_default().push(id);
    }
    let mut found = Map::default();
    for (kind, ids) in by_kind {
        for ids in ids.chunks(CHUNK) {
            let objects: Vec<_> = reader.objects(kind, ids).await?.into_values().collect();
            let records = match with_links {
                true => reader.with_links(kind, objects).await?,
                false => objects.into_iter().map(Record::from).collect(),
            };
            found.extend(records.into_iter().map(|it| (key_of(&it.object), it)));
        }
    }
    Ok(found)
}
