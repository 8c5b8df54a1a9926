//! What the deletions of a cascade demand together. Each is as in `escalation.rs`, which works them
//! out for one object, and would take a statement for each of thousands.

use std::collections::BTreeSet;
use std::slice;
use std::sync::Arc;

use super::cascade::Cascade;
use super::escalation::for_holders_from;
use super::memo::Extent;
use super::planner::{Demands, Planner};
use crate::access::{Delegable, Demand, Policy};
use crate::model::{AnyId, Change, Id, Kind, Relation, Result, Role, User};

impl Planner<'_> {
    pub(super) async fn forbid_escalation_by_cascade(
        &self,
        cascade: &Cascade,
    ) -> Result<Delegable> {
        if let Some(delegable) = self.authority.delegate_anything() {
            return Ok(delegable);
        }
        let deletion = Change::Delete(cascade.client.clone());
        let mut demands = self.demands(&deletion).await?;
        for kind in Kind::ALL {
            demands.extend(match kind {
                Kind::Role => self.of_own_roles(cascade).await?,
                Kind::User => self.of_own_users(cascade).await?,
                Kind::UserGroup => {
                    let groups: Vec<AnyId> = cascade.ids(kind);
                    self.of_holders(cascade, Relation::UserGroups, &groups)
                        .await?
                }
                Kind::DeviceGroup => self.of_own_device_groups(cascade).await?,
                // The client's own demands are above. A permission set goes with the only roles that
                // can use it, and the rest only take access away.
                Kind::Partner
                | Kind::Client
                | Kind::PermissionSet
                | Kind::Device
                | Kind::CredentialSet
                | Kind::ApiKey => Vec::new(),
            });
        }
        self.require(&deletion, &demands).await
    }

    async fn of_own_roles(&self, cascade: &Cascade) -> Result<Demands> {
        let roles: Vec<Id<Role>> = cascade.ids(Kind::Role);
        self.across_reach(self.policies(&roles).await?, Extent::default())
            .await
    }

    /// Deleting oneself demands nothing. What users hold through groups counts for those groups.
    async fn of_own_users(&self, cascade: &Cascade) -> Result<Demands> {
        let mut users: Vec<Id<User>> = cascade.ids(Kind::User);
        users.retain(|it| it != self.authority.user());
        self.of_holders(cascade, Relation::Users, &users).await
    }

    /// Within the client, the roles that have one of `holders` in this list.
    async fn of_holders<T>(
        &self,
        cascade: &Cascade,
        list: Relation,
        holders: &[Id<T>],
    ) -> Result<Demands> {
        let roles = self.roles_naming(list, holders).await?;
        self.across_reach(roles, for_holders_from(cascade.tenant()))
            .await
    }

    /// Each role's actions on those of the groups that it names.
    async fn of_own_device_groups(&self, cascade: &Cascade) -> Result<Demands> {
        let groups: Vec<AnyId> = cascade.ids(Kind::DeviceGroup);
        let roles = self.roles_naming(Relation::DeviceGroups, &groups).await?;
        let named = roles.iter().flat_map(|it| it.named(Kind::DeviceGroup));
        let named = Vec::from_iter(BTreeSet::from_iter(named));
        let mut placed = self.reader.resources(Kind::DeviceGroup, &named).await?;
        placed.retain(|_, it| it.tenant == *cascade.tenant());
        let demand = |role: Arc<Policy>| {
            let named = role.named(Kind::DeviceGroup).into_iter();
            let own = named.filter_map(|id| placed.get(&id).cloned());
            let demand = Demand::on(slice::from_ref(&role), own.collect());
            (role, demand)
        };
        Ok(roles.into_iter().map(demand).collect())
    }
}
