//! Which records a file has and which tenant owns each, in sixteen bytes a record.

use indexmap::IndexSet;

use crate::model::{AnyId, Fingerprint, Kind, Object, TenantId};

#[derive(Default)]
pub struct FileIdsBuilder {
    records: Vec<(Fingerprint, u32)>,
    owners: IndexSet<TenantId>,
}

/// Its records are sorted.
pub struct FileIds(FileIdsBuilder);

impl FileIdsBuilder {
    pub fn add(&mut self, object: &Object) {
        let (owner, _) = self.owners.insert_full(object.owner().clone());
        let key = fingerprint(object.kind(), &object.id());
        self.records.push((key, owner as u32));
    }

    pub fn finish(mut self) -> FileIds {
        self.records.sort_unstable();
        FileIds(self)
    }
}

impl FileIds {
    pub fn contains(&self, (kind, id): &(Kind, AnyId)) -> bool {
        self.owner_of(*kind, id).is_some()
    }

    pub fn owner_of(&self, kind: Kind, id: &AnyId) -> Option<&TenantId> {
        let owner = self.owners_of(kind, id).next()?;
        self.0.owners.get_index(owner as usize)
    }

    pub fn is_repeated(&self, (kind, id): &(Kind, AnyId)) -> bool {
        self.owners_of(*kind, id).nth(1).is_some()
    }

    fn owners_of(&self, kind: Kind, id: &AnyId) -> impl Iterator<Item = u32> {
        let (records, key) = (&self.0.records, fingerprint(kind, id));
        let rest = records[records.partition_point(|it| it.0 < key)..].iter();
        rest.take_while(move |it| it.0 == key).map(|it| it.1)
    }
}

fn fingerprint(kind: Kind, id: &AnyId) -> Fingerprint {
    Fingerprint::of((kind, id.as_str()))
}
