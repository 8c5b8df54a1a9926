//! What each cached answer is made from, and what each change touches. An answer is stale only where
//! the two meet, so this file must name every row that a cached query reads.

use std::hash::Hasher;

use crate::access::TenantSet;
use crate::model::{AnyId, Change, Id, Kind, Relation, Versioned};
use crate::store::batched::{
    BatchQuery, Linked, LinksOf, ObjectOf, PlacementOf, PolicyOf, PrincipalOf,
};

/// A change that touches more than this is logged as touching everything.
const MAX_TAGS_PER_CHANGE: usize = 4_096;
/// Estimates of what the allocations behind one object, or one id, take beside their text.
const OBJECT_BYTES: usize = 240;
const ID_BYTES: usize = 96;

/// The relations that batched queries also read backwards.
const READ_BACKWARDS: [Relation; 4] = [
    Relation::Users,
    Relation::UserGroups,
    Relation::UserGroupMembers,
    Relation::DeviceGroupMembers,
];

/// A hash of something stored; a collision only costs a reload. Tags are written to the audit log
/// for other nodes, so they must stay the same from release to release.
pub type Tag = u64;

/// An object's row and its own lists.
fn record<T>(kind: Kind, id: &Id<T>) -> Tag {
    hash([kind.noun(), "", id.as_str()])
}

/// The entries that name this target, in all lists of one relation.
fn named_in<T>(relation: Relation, target: &Id<T>) -> Tag {
    hash([relation.owner().noun(), relation.field(), target.as_str()])
}

fn hash(parts: [&str; 3]) -> Tag {
    let mut hasher = fnv::FnvHasher::default();
    for part in parts {
        hasher.write(part.as_bytes());
        hasher.write(&[0]);
    }
    hasher.finish()
}

/// In the form that is stored. None stands for everything.
pub fn touched_by(change: &Change) -> Option<String> {
    let mut tags = vec![record(change.object().kind(), &change.object().id())];
    for relation in READ_BACKWARDS {
        let targets = change
            .added(relation)
            .map(|(id, _)| id)
            .chain(change.removed(relation));
        tags.extend(targets.map(|id| named_in(relation, id)));
    }
    let encode = || {
        tags.iter()
            .map(|tag| format!("{tag:x}"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    (tags.len() <= MAX_TAGS_PER_CHANGE).then(encode)
}

pub fn decode(stored: &str) -> Option<Vec<Tag>> {
    stored
        .split(' ')
        .map(|tag| Tag::from_str_radix(tag, 16).ok())
        .collect()
}

pub trait Cacheable: BatchQuery {
    fn made_from(self, id: &AnyId, value: Option<&Self::Value>) -> Vec<Tag>;

    fn bytes(value: &Self::Value) -> usize;
}

impl Cacheable for ObjectOf {
    fn made_from(self, id: &AnyId, _: Option<&Versioned>) -> Vec<Tag> {
        vec![record(self.0, id)]
    }

    fn bytes(object: &Versioned) -> usize {
        OBJECT_BYTES + object.text_size()
    }
}

impl Cacheable for Linked {
    fn made_from(self, id: &AnyId, links: Option<&Self::Value>) -> Vec<Tag> {
        let targets = links.into_iter().flat_map(|links| links.iter());
        let targets = targets.map(|link| record(self.0.target(), &link.target.id()));
        targets.chain([record(self.0.owner(), id)]).collect()
    }

    fn bytes(links: &Self::Value) -> usize {
        links.iter().map(|link| ObjectOf::bytes(&link.target)).sum()
    }
}

impl Cacheable for LinksOf {
    fn made_from(self, id: &AnyId, _: Option<&Self::Value>) -> Vec<Tag> {
        vec![record(self.0, id)]
    }

    fn bytes(links: &Self::Value) -> usize {
        links
            .iter()
            .map(|(_, targets)| (4 + targets.len()) * ID_BYTES)
            .sum()
    }
}

impl Cacheable for PrincipalOf {
    fn made_from(self, id: &AnyId, principal: Option<&Self::Value>) -> Vec<Tag> {
        let mut tags = vec![
            record(Kind::User, id),
            named_in(Relation::Users, id),
            named_in(Relation::UserGroupMembers, id),
        ];
        if let Some(principal) = principal {
            tags.push(record(Kind::Client, &principal.home));
            tags.extend(
                principal
                    .groups
                    .iter()
                    .map(|group| named_in(Relation::UserGroups, group)),
            );
        }
        tags
    }

    fn bytes(principal: &Self::Value) -> usize {
        (3 + principal.groups.len() + 2 * principal.assignments.len()) * ID_BYTES
    }
}

impl Cacheable for PolicyOf {
    fn made_from(self, id: &AnyId, policy: Option<&Self::Value>) -> Vec<Tag> {
        let sets = policy
            .into_iter()
            .flat_map(|policy| &policy.permission_sets);
        let sets = sets.map(|(set, _)| record(Kind::PermissionSet, set));
        sets.chain([record(Kind::Role, id)]).collect()
    }

    fn bytes(policy: &Self::Value) -> usize {
        let (TenantSet::Only(tenants) | TenantSet::AllBut(tenants)) = &policy.tenants;
        let named =
            policy.devices.len() + policy.device_groups.len() + policy.credential_sets.len();
        (4 + tenants.len() + named + policy.permission_sets.len() + policy.actions().count())
            * ID_BYTES
    }
}

impl Cacheable for PlacementOf {
    fn made_from(self, id: &AnyId, resource: Option<&Self::Value>) -> Vec<Tag> {
        let groups = resource.into_iter().flat_map(|resource| &resource.groups);
        let own = [
            record(self.0, id),
            named_in(Relation::DeviceGroupMembers, id),
        ];
        groups
            .map(|group| record(Kind::DeviceGroup, group))
            .chain(own)
            .collect()
    }

    fn bytes(resource: &Self::Value) -> usize {
        (2 + resource.groups.len()) * ID_BYTES
    }
}
