//! Resources in lots that no role of a preview tells apart, so that a client's or a group's devices are
//! counted without being listed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Policy, Resource};
use crate::model::{DeviceGroup, Id, Kind, Map, TenantId};

pub(crate) enum Lot {
    One(Arc<Resource>),
    /// So many that no role names, and that are in the same groups as this one.
    Many(Arc<Resource>, usize),
}

/// Some resources of a tenant that are no [`Lot::One`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Unlisted {
    pub tenant: TenantId,
    pub kind: Kind,
    /// None stands for all.
    pub in_groups: Option<BTreeSet<Id<DeviceGroup>>>,
    pub outside_groups: BTreeSet<Id<DeviceGroup>>,
}

/// The first few of each, in id order.
pub(crate) type Samples = Map<Unlisted, Vec<Arc<Resource>>>;

/// The first `size` of some listed and unlisted resources.
pub(super) struct Sample {
    listed: Vec<Arc<Resource>>,
    pub unlisted: Option<Unlisted>,
    pub size: usize,
}

/// The resources of one kind in one tenant. A role covers a bucket whole or by naming some of it,
/// so most users are settled without looking at single lots.
pub(super) struct Bucket {
    tenant: TenantId,
    kind: Kind,
    lots: Vec<Lot>,
    size: usize,
    /// Where the lots are that a policy names. Policies are told apart by address, since the role
    /// before and after the change have one id.
    named: Map<usize, Arc<[usize]>>,
}

/// What one policy gives in a bucket, and no other does.
pub(super) struct Changed<'a> {
    bucket: &'a Bucket,
    with: &'a Policy,
    others: Vec<&'a Policy>,
    /// None stands for all.
    covered: Option<Arc<[usize]>>,
    kept: BTreeSet<usize>,
    pub count: usize,
}

impl Lot {
    pub fn resource(&self) -> &Arc<Resource> {
        let (Self::One(resource) | Self::Many(resource, _)) = self;
        resource
    }

    pub fn size(&self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Many(_, size) => *size,
        }
    }
}

impl Bucket {
    /// Ordered by tenant and kind. The lots keep their order.
    pub fn all_of(lots: Vec<Lot>) -> Vec<Self> {
        let mut by_place: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for lot in lots {
            let place = (lot.resource().tenant.clone(), lot.resource().kind);
            by_place.entry(place).or_default().push(lot);
        }
        let bucket = |((tenant, kind), lots): (_, Vec<Lot>)| Self {
            tenant,
            kind,
            size: lots.iter().map(Lot::size).sum(),
            lots,
            named: Map::default(),
        };
        by_place.into_iter().map(bucket).collect()
    }

    /// For a holder from `home`. None if nothing changes.
    pub fn changed<'a>(
        &'a mut self,
        home: &TenantId,
        with: &'a Policy,
        others: &[&'a Policy],
    ) -> Option<Changed<'a>> {
        if !with.reaches(home, &self.tenant) {
            return None;
        }
        let others = others.iter().copied();
        let others = Vec::from_iter(others.filter(|it| it.reaches(home, &self.tenant)));
        if others.iter().any(|it| it.covers_all(self.kind)) {
            return None;
        }
        let kept = BTreeSet::from_iter(others.iter().flat_map(|it| self.named_by(it).to_vec()));
        let covered = (!with.covers_all(self.kind)).then(|| self.named_by(with));
        let size_at = |place: &usize| self.lots[*place].size();
        let count = match &covered {
            Some(places) => (places.iter().filter(|it| !kept.contains(it)).map(size_at)).sum(),
            None => self.size - kept.iter().map(size_at).sum::<usize>(),
        };
        (count > 0).then_some(Changed {
            bucket: self,
            with,
            others,
            covered,
            kept,
            count,
        })
    }

    fn named_by(&mut self, policy: &Policy) -> Arc<[usize]> {
        let address = std::ptr::from_ref(policy).addr();
        let places = self.named.entry(address).or_insert_with(|| {
            let is_named = |lot: &Lot| policy.routes_to(lot.resource()).next().is_some();
            let places = 0..self.lots.len();
            places.filter(|it| is_named(&self.lots[*it])).collect()
        });
        places.clone()
    }
}

impl Changed<'_> {
    pub fn kind(&self) -> Kind {
        self.bucket.kind
    }

    pub fn first(&self, size: usize) -> Sample {
        let is_covered = |place| {
            let covered = self.covered.as_ref();
            covered.is_none_or(|it| it.binary_search(&place).is_ok())
        };
        let (mut listed, mut has_unlisted) = (Vec::new(), false);
        let (mut in_groups, mut outside_groups) = (BTreeSet::new(), BTreeSet::new());
        for (place, lot) in self.bucket.lots.iter().enumerate() {
            let groups_of = |policy: &Policy| {
                Vec::from_iter(policy.routes_to(lot.resource()).flatten().cloned())
            };
            match (lot, self.kept.contains(&place)) {
                _ if !is_covered(place) => {}
                (Lot::One(_), true) => {}
                (Lot::One(it), false) => listed.extend((listed.len() < size).then(|| it.clone())),
                (Lot::Many(..), true) => {
                    outside_groups.extend(self.others.iter().flat_map(|it| groups_of(it)));
                }
                (Lot::Many(..), false) => {
                    has_unlisted = true;
                    in_groups.extend(groups_of(self.with));
                }
            }
        }
        let unlisted = has_unlisted.then(|| Unlisted {
            tenant: self.bucket.tenant.clone(),
            kind: self.bucket.kind,
            in_groups: self.covered.is_some().then_some(in_groups),
            outside_groups,
        });
        Sample {
            listed,
            unlisted,
            size: size.min(self.count),
        }
    }
}

impl Sample {
    pub fn resources(self, found: &Samples) -> Vec<Arc<Resource>> {
        let mut resources = self.listed;
        if let Some(unlisted) = self.unlisted.and_then(|it| found.get(&it)) {
            resources.extend(unlisted.iter().cloned());
            resources.sort_by(|a, b| a.id.cmp(&b.id));
            resources.truncate(self.size);
        }
        resources
    }
}
