//! Works out the access that a change adds or removes, by whichever route. The caller must hold it.

use std::slice;
use std::sync::Arc;

use super::Planner;
use crate::access::{Delegable, Demand, Policy, Resource};
use crate::model::{
    Action, AnyId, Change, Client, DeviceGroup, Id, Kind, Map, Object, PermissionSet, Record,
    Relation, Result, Role, TenantId, User,
};

impl Planner<'_> {
    pub(super) async fn forbid_escalation(&self, change: &Change) -> Result<Delegable> {
        match self.authority.delegate_anything() {
            Some(delegable) => Ok(delegable),
            None => self.authority.delegate(&self.demands(change).await?),
        }
    }

    async fn demands(&self, change: &Change) -> Result<Vec<Demand>> {
        match (change.object(), change) {
            (Object::Role(_), _) => {
                let mut policies = Vec::new();
                for record in [change.before(), change.after()].into_iter().flatten() {
                    policies.extend(self.policy_of(record).await?.map(Arc::new));
                }
                self.over_reach(&policies, None).await
            }
            (Object::DeviceGroup(group), _) => self.of_device_group(group, change).await,
            // Nothing else that is new is named by any role yet.
            (_, Change::Create(_)) => Ok(Vec::new()),
            (Object::User(user), _) if change.has_effect() => self.of_user(&user.id).await,
            (Object::ApiKey(key), _) if change.has_effect() => self.of_user(&key.user_id).await,
            (Object::PermissionSet(set), Change::Update { before, .. }) => {
                self.of_permission_set(before, set).await
            }
            (Object::UserGroup(group), _) if changes_members(change) => {
                self.of_assignee(Kind::UserGroup, &group.id.cast(), &group.tenant)
                    .await
            }
            (Object::Client(client), Change::Update { before, .. })
                if before
                    .get::<Client>()
                    .is_some_and(|it| it.activated != client.activated) =>
            {
                self.of_assignee(Kind::Client, &client.id.cast(), &client.id)
                    .await
            }
            (Object::Client(client), Change::Delete(_)) => self.of_exclusions(&client.id).await,
            _ => Ok(Vec::new()),
        }
    }

    /// Deleting a client lifts its exclusions, so those roles reach whoever gets its id next.
    async fn of_exclusions(&self, client: &TenantId) -> Result<Vec<Demand>> {
        let roles = self
            .reader
            .referrers(Relation::ExcludedClients, slice::from_ref(client))
            .await?;
        let policies = self.policies(&roles).await?;
        Ok(policies
            .iter()
            .map(|it| Demand::of_role_in(it, client))
            .collect())
    }

    /// Even while inactive, since the change may be what activates them.
    async fn of_user(&self, user: &Id<User>) -> Result<Vec<Demand>> {
        let principal = self
            .reader
            .principals(slice::from_ref(user))
            .await?
            .remove(user);
        let Some(principal) = principal.filter(|_| user != self.authority.user()) else {
            return Ok(Vec::new());
        };
        let unexpired = principal
            .assignments
            .iter()
            .filter(|it| self.now.is_before_end(it.expires_at));
        let roles: Vec<_> = unexpired.map(|it| it.role.clone()).collect();
        self.over_reach(&self.policies(&roles).await?, Some(&principal.home))
            .await
    }

    async fn of_assignee(&self, kind: Kind, id: &AnyId, home: &TenantId) -> Result<Vec<Demand>> {
        let roles = self.reader.roles_assigned_to(kind, id, self.now).await?;
        self.over_reach(&self.policies(&roles).await?, Some(home))
            .await
    }

    async fn of_permission_set(
        &self,
        before: &Record,
        after: &PermissionSet,
    ) -> Result<Vec<Demand>> {
        let before = before
            .get::<PermissionSet>()
            .map_or(&[][..], |it| &it.actions);
        let changed = [
            not_covered(&after.actions, before),
            not_covered(before, &after.actions),
        ]
        .concat();
        if changed.is_empty() {
            return Ok(Vec::new());
        }
        let roles = self
            .reader
            .referrers(Relation::Permissions, slice::from_ref(&after.id))
            .await?;
        let demands = self.over_reach(&self.policies(&roles).await?, None).await?;
        Ok(demands
            .into_iter()
            .map(|it| it.for_actions(changed.clone()))
            .collect())
    }

    /// A group passes on what the roles that name it or an ancestor allow.
    async fn of_device_group(&self, group: &DeviceGroup, change: &Change) -> Result<Vec<Demand>> {
        const MEMBERS: Relation = Relation::DeviceGroupMembers;
        let stored = self
            .resources(Kind::DeviceGroup, &[group.id.cast()])
            .await?;
        let old_line = stored
            .first()
            .map(|it| it.groups.clone())
            .unwrap_or_default();
        let mut new_line = Vec::new();
        if change.after().is_some() {
            let parent: Vec<_> = group.parent_id().map(Id::cast).into_iter().collect();
            let parent = self.resources(Kind::DeviceGroup, &parent).await?;
            new_line.extend(
                parent
                    .iter()
                    .flat_map(|it| it.groups.clone())
                    .chain([group.id.clone()]),
            );
        }
        let left_or_joined = match change {
            Change::Create(_) => Vec::new(),
            Change::Update { .. } => {
                let both = old_line.iter().chain(&new_line);
                both.filter(|it| old_line.contains(it) != new_line.contains(it))
                    .cloned()
                    .collect()
            }
            Change::Delete(_) => vec![group.id.clone()],
        };
        let added: Vec<_> = change.added(MEMBERS).map(|(id, _)| id.clone()).collect();
        let removed: Vec<_> = change.removed(MEMBERS).cloned().collect();

        let mut demands = Vec::new();
        for (groups, resources) in [
            (new_line, self.resources(Kind::Device, &added).await?),
            (old_line, self.resources(Kind::Device, &removed).await?),
            (left_or_joined, stored),
        ] {
            if !resources.is_empty() {
                let roles = self
                    .reader
                    .referrers(Relation::DeviceGroups, &groups)
                    .await?;
                demands.push(Demand::on(&self.policies(&roles).await?, resources));
            }
        }
        Ok(demands)
    }

    /// Each policy's actions over all of its reach, for holders from `home` or for any.
    async fn over_reach(
        &self,
        policies: &[Arc<Policy>],
        home: Option<&TenantId>,
    ) -> Result<Vec<Demand>> {
        let mut placed = Map::default();
        for kind in [Kind::Device, Kind::DeviceGroup, Kind::CredentialSet] {
            let ids: Vec<_> = policies.iter().flat_map(|it| it.named(kind)).collect();
            placed.insert(kind, self.reader.resources(kind, &ids).await?);
        }
        let partner = self.reader.partner_tenant();
        let demand = |policy: &Arc<Policy>| {
            let named = placed.iter().flat_map(|(kind, resources)| {
                policy
                    .named(*kind)
                    .into_iter()
                    .filter_map(|id| resources.get(&id).cloned())
            });
            Demand::of_role(&partner, policy, home, named.collect())
        };
        Ok(policies.iter().map(demand).collect())
    }

    /// What a role would allow if it were stored as `record`.
    pub async fn policy_of(&self, record: &Record) -> Result<Option<Policy>> {
        let ids = record.links.ids(Relation::Permissions);
        let sets = self
            .reader
            .objects(Kind::PermissionSet, &ids)
            .await?
            .into_values();
        let sets = sets.filter_map(|object| match object {
            Object::PermissionSet(set) => Some((set.id.clone(), set.actions.clone())),
            _ => None,
        });
        let partner = self.reader.partner_tenant();
        Ok(record
            .get()
            .map(|role| Policy::new(&partner, role, &record.links, sets.collect())))
    }

    async fn policies(&self, roles: &[Id<Role>]) -> Result<Vec<Arc<Policy>>> {
        Ok(self.reader.policies(roles).await?.into_values().collect())
    }

    async fn resources(&self, kind: Kind, ids: &[AnyId]) -> Result<Vec<Arc<Resource>>> {
        Ok(self
            .reader
            .resources(kind, ids)
            .await?
            .into_values()
            .collect())
    }
}

fn changes_members(change: &Change) -> bool {
    change.before().map(|it| &it.links) != change.after().map(|it| &it.links)
}

fn not_covered(actions: &[Action], by: &[Action]) -> Vec<Action> {
    let uncovered = actions
        .iter()
        .filter(|action| !by.iter().any(|held| held.covers(action)));
    uncovered.cloned().collect()
}
