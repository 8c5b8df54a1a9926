//! What an import reads from the database: only what the file replaces, moves or refers to, so that
//! its cost follows the file's size.

use crate::model::{AnyId, Kind, Map, Object, Record, Result, Set};
use crate::service::draft::Draft;
use crate::service::validate::{Known, wanted_by};
use crate::store::Reader;

pub const CHUNK: usize = 5_000;

pub fn key_of(object: &Object) -> (Kind, AnyId) {
    (object.kind(), object.id())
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
