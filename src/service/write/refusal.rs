//! Tells a caller what they lack for a write, as far as that names nothing hidden from them.

use super::Planner;
use super::planner::Demands;
use crate::access::{Place, Shortfall};
use crate::model::{Action, AnyId, Change, Error, Kind, Record, Result, Role};
use crate::service::visibility::visible_objects;

impl Planner<'_> {
    /// Names the first unmet demand that the caller may know of, if any. Hidden demands never
    /// affect which one is named.
    pub(super) async fn explain(
        &self,
        change: &Change,
        demands: &Demands,
    ) -> Result<Option<Error>> {
        let (kind, owner) = (change.object().kind(), change.object().owner());
        let switches_client = kind == Kind::Client && change.after().is_some();
        // Switching a client on or off demands its users' roles, so naming one would reveal them.
        if switches_client && !self.authority.view(Kind::User).tenants.contains(owner) {
            return Ok(None);
        }
        let policies = || demands.iter().map(|(policy, _)| policy);
        let roles: Vec<AnyId> = policies().map(|it| it.role.cast()).collect();
        let roles = visible_objects(self.reader, self.authority, Kind::Role, &roles).await?;
        let sets = policies().flat_map(|it| &it.permission_sets);
        let sets: Vec<AnyId> = sets.map(|(id, _)| id.cast()).collect();
        let sets = visible_objects(self.reader, self.authority, Kind::PermissionSet, &sets).await?;

        for (policy, demand) in demands {
            if kind != Kind::Role && !roles.contains_key(&policy.role.cast()) {
                continue;
            }
            let knows_action = |action: &Action| {
                let mut own_sets = policy.permission_sets.iter();
                kind == Kind::PermissionSet
                    || own_sets.any(|(id, it)| it.contains(action) && sets.contains_key(&id.cast()))
            };
            let knows_place = |place: &Place| self.knows(place, change);
            if let Some(shortfall) = self.authority.shortfall(demand, knows_action, knows_place) {
                return Ok(Some(self.refusal(&shortfall, change)));
            }
        }
        Ok(None)
    }

    fn knows(&self, place: &Place, change: &Change) -> bool {
        match place {
            Place::In(tenant, _) => {
                *tenant == self.reader.partner_tenant()
                    || tenant == change.object().owner()
                    || self.authority.view(Kind::Client).tenants.contains(tenant)
            }
            Place::InAllClients(_) => true,
            Place::Named(resource) => self.authority.view(resource.kind).admits(resource),
        }
    }

    fn refusal(&self, shortfall: &Shortfall, change: &Change) -> Error {
        let partner = self.reader.partner_tenant();
        let mut message = shortfall.explain(&partner);
        let stored = change.before().and_then(Record::get::<Role>);
        // No hint for a stored role that reaches the partner: setting `clientsOnly` would take that
        // access away, which the caller may not do either.
        if change.object().kind() == Kind::Role
            && stored.is_none_or(|role| role.clients_only)
            && matches!(&shortfall.place, Place::In(tenant, _) if *tenant == partner)
        {
            message += ". With clientsOnly, the role would not reach the partner";
        }
        Error::Forbidden(message)
    }
}
