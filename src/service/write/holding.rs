//! Whether the caller holds what a change demands. `escalation.rs` works out what that is.

use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::try_join_all;

use super::memo::{Extent, Memo};
use super::planner::{Demands, Planner};
use crate::access::{Delegable, Demand, Policy};
use crate::model::{Change, Kind, Result};

impl Planner<'_> {
    pub(super) async fn require(&self, change: &Change, demands: &Demands) -> Result<Delegable> {
        match self.authority.meet(demands.iter().map(|(_, it)| it)) {
            Ok(delegable) => self
                .guard_deleted_history(change.before().is_some(), demands)
                .await
                .and(Ok(delegable)),
            Err(refusal) if self.memo.is_some() => Err(refusal),
            Err(refusal) => Err(self.explain(change, demands).await?.unwrap_or(refusal)),
        }
    }

    /// A caller who may not read a deleted client's audit events may not grant that to anyone,
    /// themselves included.
    async fn guard_deleted_history(&self, is_stored: bool, demands: &Demands) -> Result<()> {
        let mut opening = Vec::from_iter(demands);
        opening.retain(|(policy, demand)| policy.is_over_all_clients() && demand.opens_the_log());
        if opening.is_empty() {
            return Ok(());
        }
        let mut roles = self.authority.roles_over_all_clients();
        // A new role is left out: what the log says under its id is about an earlier role.
        if is_stored {
            roles.extend(opening.iter().map(|(policy, _)| policy.role.clone()));
        }
        for departure in self.reader.past().departures(&roles).await? {
            for (policy, demand) in &opening {
                self.authority
                    .meet_in_deleted_client(policy, demand, &departure)?;
            }
        }
        Ok(())
    }

    /// Each policy's actions over all of its reach. A rehearsal settles them at once, role by role.
    pub(super) async fn across_reach(
        &self,
        policies: Vec<Arc<Policy>>,
        extent: Extent,
    ) -> Result<Demands> {
        let Some(memo) = self.memo else {
            return self.demands_across_reach(policies, &extent).await;
        };
        let settled = policies
            .into_iter()
            .map(|it| self.settle(memo, it, &extent).boxed());
        try_join_all(Vec::from_iter(settled)).await?;
        Ok(Vec::new())
    }

    /// Fails unless the caller holds this much of a stored role.
    async fn settle(&self, memo: &Memo, policy: Arc<Policy>, extent: &Extent) -> Result<()> {
        let verdict = memo.verdict(&policy.role, extent);
        let judge = || async {
            memo.hold(
                policy.devices.len() + policy.device_groups.len() + policy.credential_sets.len(),
            )?;
            let demands = self.demands_across_reach(vec![policy], extent).await?;
            self.authority.meet(demands.iter().map(|(_, it)| it))?;
            self.guard_deleted_history(true, &demands).await
        };
        verdict.get_or_init(judge).await.clone()
    }

    async fn demands_across_reach(
        &self,
        policies: Vec<Arc<Policy>>,
        extent: &Extent,
    ) -> Result<Demands> {
        let mut placed = Vec::new();
        for kind in Kind::ALL {
            let ids: Vec<_> = policies.iter().flat_map(|it| it.named(kind)).collect();
            if !ids.is_empty() {
                placed.push((kind, self.reader.resources(kind, &ids).await?));
            }
        }
        let (partner, home) = (self.reader.partner_tenant(), extent.home.as_ref());
        let demand = |policy: Arc<Policy>| {
            let named = placed.iter().flat_map(|(kind, resources)| {
                let ids = policy.named(*kind).into_iter();
                ids.filter_map(|id| resources.get(&id).cloned())
            });
            let mut demand = Demand::of_role(&partner, &policy, home, named.collect());
            if let Some(actions) = &extent.actions {
                demand = demand.for_actions(actions.clone());
            }
            (policy, demand.for_term(extent.term))
        };
        Ok(policies.into_iter().map(demand).collect())
    }
}
