//! Where each object of a list belongs, and what else tells it from the others there.

use std::iter;

use super::call::{Call, TenantNames};
use super::labels::Labels;
use super::words::name_of;
use crate::access::Visible;
use crate::model::{AnyId, DeviceGroup, Entity, Kind, Map, Object, Result, Set, TenantId, limits};

pub struct Roster {
    tenants: TenantNames,
    /// For each place, since the place itself tells apart namesakes from different ones.
    labels: Map<Place, Labels>,
    unlabelled: Labels,
    /// The device groups above the listed ones, as far as the caller may view them.
    groups: Map<AnyId, Visible<Object>>,
}

/// The tenant and the device group that an object is in. A tenant is in none.
type Place = (Option<TenantId>, Option<AnyId>);

impl Roster {
    pub fn tenant_of<'a>(&'a self, object: &'a Object) -> &'a str {
        self.tenants.of(object.owner())
    }

    pub fn labels_for(&self, object: &Object) -> &Labels {
        let labels = self.labels.get(&place_of(object, &self.groups));
        labels.unwrap_or(&self.unlabelled)
    }

    /// The outermost first.
    pub fn groups_above(&self, object: &Object) -> Vec<&Visible<Object>> {
        let above = |it: &Object| self.groups.get(&parent_of(it)?);
        let upwards = iter::successors(above(object), |it| above(it));
        let mut groups = Vec::from_iter(upwards.take(limits::DEVICE_GROUP_DEPTH));
        groups.reverse();
        groups
    }

    /// Such as `Lab / Servers`.
    pub fn path_above(&self, object: &Object) -> Option<String> {
        let names = Vec::from_iter(self.groups_above(object).into_iter().map(|it| name_of(it)));
        (!names.is_empty()).then(|| names.join(" / "))
    }
}

impl Call<'_> {
    pub(super) async fn roster(&self, objects: &[&Visible<Object>]) -> Result<Roster> {
        let owners = objects.iter().map(|it| it.owner().clone()).collect();
        let mut groups: Map<AnyId, Visible<Object>> = Map::default();
        let mut parents = Set::from_iter(objects.iter().filter_map(|it| parent_of(it)));
        while !parents.is_empty() {
            let ids = Vec::from_iter(parents);
            let found = self.session.objects(Kind::DeviceGroup, &ids).await?;
            parents = found.values().filter_map(|it| parent_of(it)).collect();
            groups.extend(found);
            parents.retain(|it| !groups.contains_key(it));
        }
        let tenants = self.tenant_names(owners).await?;
        let mut by_place: Map<Place, Vec<&Object>> = Map::default();
        for object in objects {
            let neighbours = by_place.entry(place_of(object, &groups)).or_default();
            neighbours.push(object);
        }
        let labels = by_place
            .into_iter()
            .map(|(place, it)| (place, Labels::among(it)));
        Ok(Roster {
            tenants,
            labels: labels.collect(),
            unlabelled: Labels::default(),
            groups,
        })
    }
}

fn parent_of(object: &Object) -> Option<AnyId> {
    Some(DeviceGroup::of(object)?.parent_id()?.cast())
}

fn place_of(object: &Object, groups: &Map<AnyId, Visible<Object>>) -> Place {
    let tenant = (object.kind() != Kind::Client).then(|| object.owner().clone());
    (
        tenant,
        parent_of(object).filter(|it| groups.contains_key(it)),
    )
}
