//! Counts what a preview is about. Only what a role names one by one is listed.

use std::sync::Arc;

use super::{Criterion, Filter};
use crate::access::{
    Authority, Coverage, Lot, Policy, Resource, Samples, Selection, TenantSet, Unlisted,
};
use crate::model::{AnyId, Error, Kind, Map, Result, Set, TenantId};
use crate::store::{Reader, Window};

/// Bounds memory, as a preview holds all its lots at once.
const MAX_LOTS: usize = 250_000;
const CHUNK: usize = 10_000;

pub struct Census<'a> {
    reader: &'a Reader,
    caller: &'a Authority,
    /// All that the role reaches, before or after the change.
    reach: &'a Coverage,
    lots: usize,
    /// The ids of each [`Lot::One`].
    listed: Map<(Kind, TenantId), Set<AnyId>>,
}

impl<'a> Census<'a> {
    pub fn new(reader: &'a Reader, caller: &'a Authority, reach: &'a Coverage) -> Self {
        Self {
            reader,
            caller,
            reach,
            lots: 0,
            listed: Map::default(),
        }
    }

    /// What is reached and visible, in id order, in lots that none of `policies` tells apart.
    pub async fn count(&mut self, kind: Kind, policies: &[&Policy]) -> Result<Vec<Lot>> {
        let (lists, reached) = (self.reader.lists(), self.reached(kind));
        let is_by_id_alone = reached.tenants.is_empty() && reached.groups.is_empty();
        if is_by_id_alone || matches!(kind, Kind::Partner | Kind::Client) {
            let ids = lists.ids(&self.filter(kind, None)).await?;
            return self.load(kind, ids.into_iter().map(|id| (id, 1))).await;
        }

        let mut named = Selection::default();
        named
            .ids
            .extend(policies.iter().flat_map(|it| it.named(kind)));
        let mut sizes = Vec::new();
        if !named.ids.is_empty() {
            let ids = lists.ids(&self.filter(kind, Some(named.clone()))).await?;
            sizes.extend(ids.into_iter().map(|id| (id, 1)));
        }
        let grouped = self.grouped(kind, policies).await?;
        if !grouped.groups.is_empty() {
            let mut filter = self.filter(kind, Some(grouped));
            filter.outside.push(named);
            sizes.extend(lists.count_by_groups(&filter).await?);
        }
        sizes.sort();
        let mut lots = self.load(kind, sizes.into_iter()).await?;
        lots.extend(self.rest(kind, reached.tenants, &lots).await?);
        Ok(lots)
    }

    /// The first so many of each.
    pub async fn sample(&self, wanted: Map<&Unlisted, usize>) -> Result<Samples> {
        let mut samples = Samples::default();
        for (unlisted, size) in wanted {
            let (kind, tenant) = (unlisted.kind, &unlisted.tenant);
            let (mut inside, mut outside) = (Selection::default(), Selection::default());
            match &unlisted.in_groups {
                Some(groups) => inside.groups.extend(groups.iter().cloned()),
                None => inside.tenants = TenantSet::one(tenant),
            }
            outside.groups.extend(unlisted.outside_groups.clone());
            let listed = self.listed.get(&(kind, tenant.clone()));
            outside.ids.extend(listed.into_iter().flatten().cloned());
            let visible = self.caller.view(kind).clone();
            let mut filter = Filter::new(kind, [inside, visible].map(Criterion::In));
            filter.outside.push(outside);
            let first = Window::first(size, None);
            let found = self.reader.lists().window(&filter, &first).await?;
            let ids = Vec::from_iter(found.iter().map(|it| it.id()));
            samples.insert(unlisted.clone(), self.placed(kind, &ids).await?);
        }
        Ok(samples)
    }

    pub fn reached(&self, kind: Kind) -> Selection {
        self.reach.clone().into_selection(kind)
    }

    /// What is reached and visible, and also in `only`.
    fn filter(&self, kind: Kind, only: Option<Selection>) -> Filter {
        let both = [self.reached(kind), self.caller.view(kind).clone()];
        Filter::new(kind, only.into_iter().chain(both).map(Criterion::In))
    }

    /// The devices in those of the policies' groups that are in a reached client.
    async fn grouped(&self, kind: Kind, policies: &[&Policy]) -> Result<Selection> {
        let mut grouped = Selection::default();
        if kind == Kind::Device {
            let named = Set::from_iter(policies.iter().flat_map(|it| &it.device_groups));
            let named = Vec::from_iter(named.into_iter().cloned());
            let clients = self.reached(Kind::Client).tenants;
            for ids in named.chunks(CHUNK) {
                let mut groups = self.reader.objects(Kind::DeviceGroup, ids).await?;
                groups.retain(|_, group| clients.contains(group.owner()));
                grouped.groups.extend(groups.into_keys());
            }
        }
        Ok(grouped)
    }

    /// For each tenant that is reached whole, one lot of all that is not among `counted`.
    async fn rest(&self, kind: Kind, tenants: TenantSet, counted: &[Lot]) -> Result<Vec<Lot>> {
        if tenants.is_empty() {
            return Ok(Vec::new());
        }
        let whole = Selection {
            tenants,
            ..Selection::default()
        };
        let visible = self.caller.view(kind).clone();
        let filter = Filter::new(kind, [whole, visible].map(Criterion::In));
        let mut left = self.reader.lists().count_by_tenant(&filter).await?;
        for lot in counted {
            if let Some(left) = left.get_mut(&lot.resource().tenant) {
                *left = left.saturating_sub(lot.size());
            }
        }
        left.retain(|_, size| *size > 0);
        // No role can name an empty id.
        let nameless = |tenant| Arc::new(Resource::new(kind, AnyId::default(), tenant));
        let lots = left.into_iter();
        Ok(Vec::from_iter(
            lots.map(|(tenant, size)| Lot::Many(nameless(tenant), size)),
        ))
    }

    /// From the first id and the size of each lot.
    async fn load(
        &mut self,
        kind: Kind,
        sizes: impl Iterator<Item = (AnyId, usize)>,
    ) -> Result<Vec<Lot>> {
        let (ids, sizes): (Vec<_>, Vec<_>) = sizes.unzip();
        self.lots += ids.len();
        if self.lots > MAX_LOTS {
            return Err(Error::LimitExceeded(format!(
                "a preview tells at most {MAX_LOTS} resources apart, and the holders' roles name more"
            )));
        }
        let resources = self.placed(kind, &ids).await?.into_iter().zip(sizes);
        let lots = resources.map(|(resource, size)| match size {
            1 => {
                let listed = self.listed.entry((kind, resource.tenant.clone()));
                listed.or_default().insert(resource.id.clone());
                Lot::One(resource)
            }
            _ => Lot::Many(resource, size),
        });
        Ok(lots.collect())
    }

    /// In the order of `ids`, which were read from the same snapshot.
    async fn placed(&self, kind: Kind, ids: &[AnyId]) -> Result<Vec<Arc<Resource>>> {
        let mut resources = Vec::with_capacity(ids.len());
        for ids in ids.chunks(CHUNK) {
            let mut placed = self.reader.resources(kind, ids).await?;
            for id in ids {
                let lost = || Error::internal("a resource left a snapshot");
                resources.push(placed.remove(id).ok_or_else(lost)?);
            }
        }
        Ok(resources)
    }
}
