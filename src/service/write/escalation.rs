//! Works out the access that a change adds or removes, by whichever route. The caller must hold it.
//! A rule about a deletion also belongs in `cascade_escalation.rs`.

use std::slice;
use std::sync::Arc;

use super::Planner;
use super::memo::Extent;
use super::planner::Demands;
use crate::access::{Delegable, Demand, Policy, Resource, Term};
use crate::model::{
    Action, AnyId, ApiKey, Change, Client, DeviceGroup, Entity, Error, Id, Kind, Object,
    PermissionSet, Record, Relation, Result, Role, TenantId, User, UserGroup,
};
use crate::service::caller::authority_of;

impl Planner<'_> {
    pub(super) async fn forbid_escalation(&self, change: &Change) -> Result<Delegable> {
        if let Some(delegable) = self.authority.delegate_anything() {
            return Ok(delegable);
        }
        if self.authority.passes_on(change.object()) {
            return self.authority.delegate_own_role(change);
        }
        self.require(change, &self.demands(change).await?).await
    }

    pub async fn holds_all_of(&self, change: &Change) -> Result<bool> {
        match self.forbid_escalation(change).await {
            Err(Error::Forbidden(_)) => Ok(false),
            verdict => verdict.map(|_| true),
        }
    }

    /// As for putting a new device into the group. Any other device of its client demands no more.
    pub(super) async fn forbid_escalation_by_any_device(
        &self,
        group: &DeviceGroup,
    ) -> Result<Delegable> {
        if let Some(delegable) = self.authority.delegate_anything() {
            return Ok(delegable);
        }
        let line = self.line_of(group).await?;
        let demands = self.of_any_device_joining(group, &line).await?;
        let record = Record::from(Object::from(group.clone()));
        let (before, after) = (record.clone(), record);
        self.require(&Change::Update { before, after }, &demands)
            .await
    }

    /// What the caller, who is not a full administrator, must hold. Fails if only a full
    /// administrator may make the change.
    pub(super) async fn demands(&self, change: &Change) -> Result<Demands> {
        match change.object() {
            Object::Role(_) => self.of_role(change).await,
            Object::PermissionSet(set) => self.of_permission_set(set, change).await,
            Object::User(user) => self.of_user(user, change).await,
            Object::ApiKey(key) => self.of_key(key, change).await,
            Object::UserGroup(group) => self.of_user_group(group, change).await,
            Object::DeviceGroup(group) => self.of_device_group(group, change).await,
            Object::Client(client) => self.of_client(client, change).await,
            Object::Device(_) => self.of_device(change).await,
            // None of their fields bears on access, and no role names a new one.
            Object::Partner(_) | Object::CredentialSet(_) => Ok(Vec::new()),
        }
    }

    async fn of_role(&self, change: &Change) -> Result<Demands> {
        let mut policies = Vec::new();
        for record in [change.before(), change.after()].into_iter().flatten() {
            policies.extend(self.policy_of(record).await?.map(Arc::new));
        }
        let term = Term::of_role_change(change);
        self.across_reach(
            policies,
            Extent {
                term,
                ..Extent::default()
            },
        )
        .await
    }

    async fn of_permission_set(&self, set: &PermissionSet, change: &Change) -> Result<Demands> {
        // No role uses a set that is new, or that can be deleted.
        let Some(before) = change.before().and_then(Record::get::<PermissionSet>) else {
            return Ok(Vec::new());
        };
        let gained = not_covered(&set.actions, &before.actions);
        let changed = [gained, not_covered(&before.actions, &set.actions)].concat();
        if changed.is_empty() {
            return Ok(Vec::new());
        }
        let roles = self.roles_naming(Relation::Permissions, slice::from_ref(&set.id));
        self.across_reach(
            roles.await?,
            Extent {
                actions: Some(changed),
                ..Extent::default()
            },
        )
        .await
    }

    async fn of_user(&self, user: &User, change: &Change) -> Result<Demands> {
        let before = change.before().and_then(Record::get::<User>);
        let Some(before) = before.filter(|_| change.has_effect()) else {
            return Ok(Vec::new());
        };
        if user.id == *self.authority.user() && user.login_name != before.login_name {
            return Err(takes_a_full_administrator("change their own login name"));
        }
        match change.only_switches_user_off() {
            true => self.of_cutting_off(&user.id, "switch off").await,
            false => self.of_roles_held_by(&user.id).await,
        }
    }

    async fn of_key(&self, key: &ApiKey, change: &Change) -> Result<Demands> {
        // Who may issue a key is settled before, by `permit_key_for`.
        let before = change.before().and_then(Record::get::<ApiKey>);
        let Some(before) = before.filter(|_| change.has_effect()) else {
            return Ok(Vec::new());
        };
        let revoked = ApiKey {
            revoked_at: Some(self.now),
            ..before.clone()
        };
        match change.after().and_then(Record::get) == Some(&revoked) {
            true => self.of_cutting_off(&key.user_id, "revoke the key of").await,
            false => self.of_roles_held_by(&key.user_id).await,
        }
    }

    /// Switching a user off or revoking their key is urgent and gives nobody anything.
    async fn of_cutting_off(&self, user: &Id<User>, deed: &str) -> Result<Demands> {
        for principal in self
            .reader
            .principals(slice::from_ref(user))
            .await?
            .values()
        {
            let target = authority_of(self.reader, principal, self.now).await?;
            if target.is_full_administrator() {
                let deed = format!("{deed} another full administrator");
                return Err(takes_a_full_administrator(&deed));
            }
        }
        Ok(Vec::new())
    }

    /// Counts the roles of an inactive user and expired assignments too, as both can be restored.
    async fn of_roles_held_by(&self, user: &Id<User>) -> Result<Demands> {
        let mut principals = self.reader.principals(slice::from_ref(user)).await?;
        let principal = principals.remove(user);
        let Some(principal) = principal.filter(|_| user != self.authority.user()) else {
            return Ok(Vec::new());
        };
        let roles = Vec::from_iter(principal.assignments.iter().map(|it| it.role.clone()));
        self.across_reach(
            self.policies(&roles).await?,
            for_holders_from(&principal.home),
        )
        .await
    }

    async fn of_user_group(&self, group: &UserGroup, change: &Change) -> Result<Demands> {
        const MEMBERS: Relation = Relation::UserGroupMembers;
        let only_leaves = || {
            change.added(MEMBERS).next().is_none()
                && change
                    .removed(MEMBERS)
                    .all(|it| *it == self.authority.user().cast())
        };
        let is_guarded = match change {
            Change::Create(_) => false,
            Change::Update { .. } => !only_leaves() || gives_a_name(change),
            Change::Delete(_) => true,
        };
        if !is_guarded {
            return Ok(Vec::new());
        }
        let roles = self.roles_naming(Relation::UserGroups, slice::from_ref(&group.id));
        self.across_reach(roles.await?, for_holders_from(&group.tenant))
            .await
    }

    async fn of_client(&self, client: &Client, change: &Change) -> Result<Demands> {
        match change {
            Change::Update { before, .. }
                if before.get().map(|it: &Client| it.activated) != Some(client.activated) =>
            {
                let roles = self
                    .reader
                    .backlinks()
                    .roles_assigned_in(&client.id)
                    .await?;
                self.across_reach(self.policies(&roles).await?, for_holders_from(&client.id))
                    .await
            }
            // Deleting a client takes it off every role's `excludedClients`, so those roles would
            // reach a new client with the same id.
            Change::Delete(_) => {
                let roles =
                    self.roles_naming(Relation::ExcludedClients, slice::from_ref(&client.id));
                let demand = |it: Arc<Policy>| (it.clone(), Demand::of_role_in(&it, &client.id));
                Ok(roles.await?.into_iter().map(demand).collect())
            }
            Change::Create(_) | Change::Update { .. } => Ok(Vec::new()),
        }
    }

    /// A group passes on what the roles that name it or an ancestor allow. Taking devices out of
    /// their reach demands nothing, but deleting the group changes the roles that name it.
    async fn of_device_group(&self, group: &DeviceGroup, change: &Change) -> Result<Demands> {
        let own_id = [group.id.clone()];
        let stored = self.resources(Kind::DeviceGroup, &own_id).await?;
        if change.after().is_none() {
            return self.of_roles_naming(&own_id, stored).await;
        }
        let line = self.line_of(group).await?;
        let mut gained = line.clone();
        gained.retain(|id| !stored.iter().any(|it| it.groups.contains(id)));
        let mut demands = self.of_roles_naming(&gained, stored).await?;

        let added = change.added(Relation::DeviceGroupMembers);
        let added: Vec<_> = added.map(|(id, _)| id.clone()).collect();
        let devices = self.resources(Kind::Device, &added).await?;
        demands.extend(self.of_roles_naming(&line, devices).await?);
        if gives_a_name(change) {
            demands.extend(self.of_any_device_joining(group, &line).await?);
        }
        Ok(demands)
    }

    /// `line` is the group with its ancestors.
    async fn of_any_device_joining(
        &self,
        group: &DeviceGroup,
        line: &[Id<DeviceGroup>],
    ) -> Result<Demands> {
        let roles = self.roles_naming(Relation::DeviceGroups, line).await?;
        let demand = |it: Arc<Policy>| (it.clone(), Demand::on_all_devices(&it, &group.tenant));
        Ok(roles.into_iter().map(demand).collect())
    }

    /// A move hands the device on to the roles that cover all of its new client's. The caller must hold
    /// their actions on it where it is now, or moving it would be a way to get them.
    async fn of_device(&self, change: &Change) -> Result<Demands> {
        let Change::Update { before, after } = change else {
            return Ok(Vec::new());
        };
        if before.object.owner() == after.object.owner() {
            return Ok(Vec::new());
        }
        let mut demands = Vec::new();
        for device in self.resources(Kind::Device, &[before.object.id()]).await? {
            for role in self.roles_gaining(&device, after.object.owner()).await? {
                let demand = Demand::on(slice::from_ref(&role), vec![device.clone()]);
                demands.push((role, demand));
            }
        }
        Ok(demands)
    }

    /// The roles through which someone would come to reach a device if it moved to `client`.
    pub async fn roles_gaining(
        &self,
        device: &Resource,
        client: &TenantId,
    ) -> Result<Vec<Arc<Policy>>> {
        let mut roles = self.roles_over_all_devices(client).await?;
        roles.retain(|it| !it.keeps_on_moving(device, client));
        Ok(roles)
    }

    pub async fn roles_over_all_devices(&self, client: &TenantId) -> Result<Vec<Arc<Policy>>> {
        let backlinks = self.reader.backlinks();
        let roles = backlinks.roles_covering_all(Kind::Device, client).await?;
        let mut roles = self.policies(&roles).await?;
        roles.retain(|it| it.tenants.contains(client));
        Ok(roles)
    }

    /// The group and its ancestors, under the parent that it names.
    async fn line_of(&self, group: &DeviceGroup) -> Result<Vec<Id<DeviceGroup>>> {
        let parent = Vec::from_iter(group.parent_id().cloned());
        let parent = self.resources(Kind::DeviceGroup, &parent).await?;
        let ancestors = parent.iter().flat_map(|it| it.groups.iter().cloned());
        Ok(ancestors.chain([group.id.clone()]).collect())
    }

    /// On `resources`, the actions of each role that names one of `groups`.
    async fn of_roles_naming(
        &self,
        groups: &[Id<DeviceGroup>],
        resources: Vec<Arc<Resource>>,
    ) -> Result<Demands> {
        if resources.is_empty() {
            return Ok(Vec::new());
        }
        let roles = self.roles_naming(Relation::DeviceGroups, groups).await?;
        let demand = |it| Demand::on(slice::from_ref(it), resources.clone());
        Ok(roles.iter().map(|it| (it.clone(), demand(it))).collect())
    }

    /// What a role would allow if it were stored as `record`.
    pub async fn policy_of(&self, record: &Record) -> Result<Option<Policy>> {
        let ids = record.links.ids(Relation::Permissions);
        let sets = self.reader.objects(Kind::PermissionSet, &ids).await?;
        let sets = sets.values().filter_map(PermissionSet::of);
        let sets = sets.map(|set| (set.id.clone(), set.actions.clone()));
        let partner = self.reader.partner_tenant();
        Ok(record
            .get()
            .map(|role| Policy::new(&partner, role, &record.links, sets.collect())))
    }

    /// The roles that have one of `targets` in this list.
    pub async fn roles_naming<T>(
        &self,
        list: Relation,
        targets: &[Id<T>],
    ) -> Result<Vec<Arc<Policy>>> {
        self.policies(&self.reader.backlinks().referrers(list, targets).await?)
            .await
    }

    /// In id order, so that a refusal is the same each time.
    pub(super) async fn policies(&self, roles: &[Id<Role>]) -> Result<Vec<Arc<Policy>>> {
        let mut policies = Vec::from_iter(self.reader.policies(roles).await?.into_values());
        policies.sort_by(|a, b| a.role.cmp(&b.role));
        Ok(policies)
    }

    async fn resources<T>(&self, kind: Kind, ids: &[Id<T>]) -> Result<Vec<Arc<Resource>>> {
        let ids: Vec<AnyId> = ids.iter().map(Id::cast).collect();
        let found = self.reader.resources(kind, &ids).await?;
        Ok(found.into_values().collect())
    }
}

pub(super) fn for_holders_from(home: &TenantId) -> Extent {
    Extent {
        home: Some(home.clone()),
        ..Extent::default()
    }
}

/// Files find a group by its name, so the name decides who or what the next sync puts in it.
fn gives_a_name(change: &Change) -> bool {
    change.before().map(|it| it.object.name()) != Some(change.object().name())
}

fn takes_a_full_administrator(deed: &str) -> Error {
    Error::Forbidden(format!("only a full administrator may {deed}"))
}

fn not_covered(actions: &[Action], by: &[Action]) -> Vec<Action> {
    let uncovered = actions
        .iter()
        .filter(|action| !by.iter().any(|held| held.covers(action)));
    uncovered.cloned().collect()
}
