//! Deleting a client with all that it owns: who may, and what changes.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::iter::successors;

use super::bookkeeping::mark_updated;
use super::departure::issuers_leaving;
use super::planner::Planner;
use crate::access::Permitted;
use crate::model::{
    AnyId, Change, DeviceGroup, Id, Kind, Map, Record, Result, Set, TenantId, limits,
};
use crate::store::{Criterion, Window};

/// The kinds that a client can own.
pub fn owned_kinds() -> impl Iterator<Item = Kind> {
    Kind::ALL.into_iter().filter(|it| *it > Kind::Client)
}

/// A client and what it owns.
pub(super) struct Cascade {
    pub client: Record,
    owned: Vec<Record>,
}

impl Cascade {
    pub fn tenant(&self) -> &TenantId {
        self.client.object.owner()
    }

    /// Of the objects of this kind that go.
    pub fn ids<T>(&self, kind: Kind) -> Vec<Id<T>> {
        let objects = self.owned.iter().chain([&self.client]).map(|it| &it.object);
        let objects = objects.filter(|it| it.kind() == kind);
        objects.map(|it| it.typed_id()).collect()
    }
}

impl Planner<'_> {
    /// It takes the right to manage all of each kind there, even of a kind that the client has none
    /// of. Otherwise the answer would tell whether hidden objects exist.
    pub(super) async fn permit_cascade(&self, client: &Record) -> Result<Permitted> {
        let permitted = self.permit_change(client).await?;
        for kind in owned_kinds() {
            self.authority.permit_create(kind, client.object.owner())?;
        }
        Ok(permitted)
    }

    pub(super) async fn cascade_from(&self, client: Record) -> Result<Cascade> {
        let own = [Criterion::OwnedBy(client.object.owner().clone())];
        let mut owned = Vec::new();
        for kind in owned_kinds() {
            let objects = self.reader.list(kind, &own, &Window::default()).await?;
            let mut records = self.reader.with_links(kind, objects).await?;
            if kind == Kind::DeviceGroup {
                put_children_first(&mut records);
            }
            owned.append(&mut records);
        }
        Ok(Cascade { client, owned })
    }

    /// The audit log depends on this order. What follows the client's deletion is the history of the
    /// next client with its id, so all that it owns goes before. A role counts as having excluded it
    /// by its next event after that deletion, so the roles change afterwards.
    pub(super) async fn changes_of(&self, cascade: Cascade) -> Result<Vec<Change>> {
        let mut updates = self.references_dropped_by(&cascade).await?;
        let issued = issuers_leaving(self.reader, &cascade.ids(Kind::User)).await?;
        updates.extend((issued.into_iter()).filter(|it| it.object().owner() != cascade.tenant()));
        let deleted = cascade.owned.into_iter().chain([cascade.client]);
        Ok(deleted.map(Change::Delete).chain(updates).collect())
    }

    /// One change for each record that stays and names anything that goes.
    async fn references_dropped_by(&self, cascade: &Cascade) -> Result<Vec<Change>> {
        let going = Kind::ALL.map(|kind| (kind, Set::<AnyId>::from_iter(cascade.ids(kind))));
        let going = Map::from_iter(going);
        let goes = |kind, id: &AnyId| going.get(&kind).is_some_and(|it| it.contains(id));
        let mut changes = Vec::new();
        for owner in Kind::ALL {
            let mut referrers = BTreeSet::<AnyId>::new();
            for relation in owner.relations() {
                let targets: Vec<AnyId> = cascade.ids(relation.target());
                let backlinks = self.reader.backlinks();
                referrers.extend(backlinks.referrers(relation, &targets).await?);
            }
            let staying = Vec::from_iter(referrers.into_iter().filter(|id| !goes(owner, id)));
            let mut records = self.reader.records(owner, &staying).await?;
            for before in staying.iter().filter_map(|id| records.remove(id)) {
                let mut after = before.clone();
                after.links.retain(|list, id| !goes(list.target(), id));
                mark_updated(&before, &mut after, self.now);
                changes.push(Change::Update { before, after });
            }
        }
        Ok(changes)
    }
}

/// The store deletes in batches, and no batch may leave a group without its parent.
fn put_children_first(groups: &mut [Record]) {
    let parent = |it: &Record| {
        let group = it.get::<DeviceGroup>()?;
        Some((group.id.clone(), group.parent_id()?.clone()))
    };
    let parents = Map::from_iter(groups.iter().filter_map(parent));
    groups.sort_by_cached_key(|group| {
        let id = group.object.typed_id();
        let ancestors = successors(parents.get(&id), |it| parents.get(*it));
        Reverse(ancestors.take(limits::DEVICE_GROUP_DEPTH).count())
    });
}
