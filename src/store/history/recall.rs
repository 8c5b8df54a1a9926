//! The past answers to the batched queries that reads and checks use.

use std::iter::successors;
use std::sync::Arc;

use super::rows::{End, History};
use crate::access::{Assignment, Policy, Principal, Resource};
use crate::model::past::Span;
use crate::model::{
    AnyId, Client, DeviceGroup, Entity, Kind, Links, Map, PermissionSet, Relation, Result, Role,
    Set, User, Versioned, limits,
};
use crate::store::batched::{
    BatchQuery, Link, Linked, LinksOf, MAX_ROWS, ObjectOf, PlacementOf, PolicyOf, PrincipalOf,
    too_many_rows,
};

type Answers<Q> = Result<Map<AnyId, <Q as BatchQuery>::Value>>;

pub trait Recallable: BatchQuery {
    /// `ids` are distinct.
    fn recall(self, then: History, ids: &[AnyId]) -> impl Future<Output = Answers<Self>> + Send;
}

impl Recallable for ObjectOf {
    async fn recall(self, then: History<'_>, ids: &[AnyId]) -> Answers<Self> {
        let objects = then.objects(self.0, ids).await?.into_iter();
        // The log does not hold versions, and this one matches no `expectedVersion`.
        let unversioned = |(id, object)| (id, Versioned { object, version: 0 });
        Ok(objects.map(unversioned).collect())
    }
}

impl Recallable for LinksOf {
    async fn recall(self, then: History<'_>, ids: &[AnyId]) -> Answers<Self> {
        lists_of(then, &Vec::from_iter(self.0.relations()), ids).await
    }
}

impl Recallable for Linked {
    async fn recall(self, then: History<'_>, ids: &[AnyId]) -> Answers<Self> {
        let lists = lists_of(then, &[self.0], ids).await?;
        if lists.values().map(|it| it.len(self.0)).sum::<usize>() > MAX_ROWS {
            return Err(too_many_rows(MAX_ROWS));
        }
        let named = distinct(lists.values().flat_map(|it| it.ids(self.0)));
        let targets = ObjectOf(self.0.target()).recall(then, &named).await?;
        let link = |(id, expires_at): (&AnyId, &_)| {
            Some(Link {
                target: targets.get(id)?.clone(),
                expires_at: *expires_at,
            })
        };
        let links = |list: &Links| list.get(self.0).iter().filter_map(link).collect();
        Ok(lists
            .iter()
            .map(|(id, it)| (id.clone(), links(it)))
            .collect())
    }
}

impl Recallable for PrincipalOf {
    async fn recall(self, then: History<'_>, ids: &[AnyId]) -> Answers<Self> {
        const MEMBERS: Relation = Relation::UserGroupMembers;
        let users = then.objects(Kind::User, ids).await?;
        let homes = users.values().map(|it| it.owner().cast());
        let homes = distinct(homes.filter(|it| *it != then.source.partner().cast()));
        let clients = then.objects(Kind::Client, &homes).await?;
        let own = then
            .entries(&[Relation::Users, MEMBERS], End::Target, ids)
            .await?;
        let groups = own.iter().filter(|it| it.relation == MEMBERS);
        let groups = distinct(groups.map(|it| it.owner.clone()));
        let of_groups = then
            .entries(&[Relation::UserGroups], End::Target, &groups)
            .await?;
        let (own, of_groups) = (by_target(&own), by_target(&of_groups));

        let principal = |user: &Arc<User>| {
            let client = clients.get(&user.tenant.cast()).and_then(Client::of);
            let mut principal = Principal {
                user: user.id.clone(),
                home: user.tenant.clone(),
                enabled: user.active && client.is_none_or(|it| it.activated),
                ..Principal::default()
            };
            for entry in own.get(&user.id.cast()).into_iter().flatten() {
                let via = (entry.relation == MEMBERS).then(|| entry.owner.cast());
                let given = match via {
                    Some(_) => of_groups.get(&entry.owner).map_or(&[][..], |it| it),
                    None => std::slice::from_ref(entry),
                };
                principal
                    .assignments
                    .extend(given.iter().map(|it| Assignment {
                        role: it.owner.cast(),
                        via: via.clone(),
                        expires_at: it.expires_at,
                    }));
                principal.groups.extend(via);
            }
            principal.groups.sort();
            (user.id.cast(), Arc::new(principal))
        };
        Ok(users.values().filter_map(User::of).map(principal).collect())
    }
}

impl Recallable for PolicyOf {
    async fn recall(self, then: History<'_>, ids: &[AnyId]) -> Answers<Self> {
        let roles = then.objects(Kind::Role, ids).await?;
        let wanted = Vec::from_iter(Kind::Role.relations().filter(|it| !it.is_assignment()));
        let (lists, none) = (lists_of(then, &wanted, ids).await?, Links::default());
        let sets = distinct(lists.values().flat_map(|it| it.ids(Relation::Permissions)));
        let sets = then.objects(Kind::PermissionSet, &sets).await?;
        let partner = then.source.partner().cast();
        let policy = |role: &Arc<Role>| {
            let links = lists.get(&role.id.cast()).unwrap_or(&none);
            let own = links.get(Relation::Permissions).keys();
            let own = own.filter_map(|id| PermissionSet::of(sets.get(id)?));
            let actions = own.map(|set| (set.id.clone(), set.actions.clone()));
            let policy = Policy::new(&partner, role, links, actions.collect());
            (role.id.cast(), Arc::new(policy))
        };
        Ok(roles.values().filter_map(Role::of).map(policy).collect())
    }
}

impl Recallable for PlacementOf {
    async fn recall(self, then: History<'_>, ids: &[AnyId]) -> Answers<Self> {
        let objects = then.objects(self.0, ids).await?;
        // A device starts at the groups that hold it, and a group at itself.
        let mut starts: Map<AnyId, Vec<AnyId>> = Map::default();
        if self.0 == Kind::Device {
            let list = [Relation::DeviceGroupMembers];
            for entry in then.entries(&list, End::Target, ids).await? {
                starts.entry(entry.target).or_default().push(entry.owner);
            }
        } else {
            starts.extend(objects.keys().map(|id| (id.clone(), vec![id.clone()])));
        }
        let parents = parents_above(then, distinct(starts.values().flatten().cloned())).await?;
        let line = |start| successors(Some(start), |id| parents.get(*id));
        let placed = objects.iter().map(|(id, object)| {
            let starts = starts.get(id).into_iter().flatten();
            let groups = starts.flat_map(|it| line(it).take(limits::DEVICE_GROUP_DEPTH));
            let resource = Resource {
                groups: Set::from_iter(groups)
                    .into_iter()
                    .map(AnyId::cast)
                    .collect(),
                ..Resource::of(object)
            };
            (id.clone(), Arc::new(resource))
        });
        Ok(placed.collect())
    }
}

/// The parent of each of these groups and of their ancestors.
async fn parents_above(then: History<'_>, mut groups: Vec<AnyId>) -> Result<Map<AnyId, AnyId>> {
    let (mut parents, mut seen) = (Map::default(), Set::from_iter(groups.clone()));
    while !groups.is_empty() {
        let found = then.objects(Kind::DeviceGroup, &groups).await?;
        groups.clear();
        for group in found.values().filter_map(DeviceGroup::of) {
            if let Some(parent) = group.parent_id() {
                parents.insert(group.id.cast(), parent.cast());
                groups.extend(seen.insert(parent.cast()).then(|| parent.cast()));
            }
        }
    }
    Ok(parents)
}

async fn lists_of(
    then: History<'_>,
    lists: &[Relation],
    owners: &[AnyId],
) -> Result<Map<AnyId, Links>> {
    let mut found: Map<AnyId, Links> = Map::default();
    for entry in then.entries(lists, End::Owner, owners).await? {
        let links = found.entry(entry.owner).or_default();
        links.insert(entry.relation, entry.target, entry.expires_at);
    }
    Ok(found)
}

fn by_target(entries: &[Span]) -> Map<&AnyId, Vec<&Span>> {
    let mut found: Map<_, Vec<_>> = Map::default();
    for entry in entries {
        found.entry(&entry.target).or_default().push(entry);
    }
    found
}

fn distinct(ids: impl Iterator<Item = AnyId>) -> Vec<AnyId> {
    Set::from_iter(ids).into_iter().collect()
}
