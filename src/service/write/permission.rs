//! The first guards of a write: may the caller view its object, and manage it?

use std::slice;
use std::sync::Arc;

use super::command::Owner;
use super::planner::Planner;
use crate::access::{Permitted, Resource};
use crate::model::spacing::look_of;
use crate::model::{Change, Error, Kind, Object, Record, Relation, Result, TenantId};
use crate::service::visibility::{knows_tenant, tenant_not_found, visible_object, visible_objects};
use crate::store::Window;

impl Planner<'_> {
    pub(super) async fn permit_create(
        &self,
        kind: Kind,
        owner: Owner,
    ) -> Result<(Permitted, TenantId)> {
        let tenant = match owner {
            Owner::Tenant(tenant) => tenant,
            Owner::User(id) => {
                let user =
                    visible_object(self.reader, self.authority, Kind::User, &id.cast()).await?;
                return Ok((
                    self.authority.permit_key_for(&id, user.owner())?,
                    user.owner().clone(),
                ));
            }
        };
        let known = kind == Kind::Client
            || knows_tenant(self.reader, self.authority, &tenant, kind).await?;
        if kind.belongs_to_client() && (!known || tenant == self.reader.partner_tenant()) {
            return Err(Error::not_found(Kind::Client, &tenant.cast()));
        } else if !known {
            return Err(tenant_not_found(&tenant));
        }
        if kind == Kind::ApiKey {
            return Ok((self.authority.permit_provisioning_key()?, tenant));
        }
        Ok((self.authority.permit_create(kind, &tenant)?, tenant))
    }

    /// To update or delete.
    pub(super) async fn permit_change(&self, record: &Record) -> Result<Permitted> {
        let placed = self.require_view(&record.object).await?;
        let permitted = self.authority.permit_change(&placed)?;
        match record.object.kind() {
            Kind::Role => self.require_view_of_all_named(record).await?,
            // Whoever may view a group may view all its members.
            Kind::UserGroup | Kind::DeviceGroup => {}
            // These have no lists.
            Kind::Partner
            | Kind::Client
            | Kind::User
            | Kind::Device
            | Kind::CredentialSet
            | Kind::PermissionSet
            | Kind::ApiKey => {}
        }
        Ok(permitted)
    }

    /// As for deleting it there, and creating it here.
    pub(super) async fn permit_move(&self, record: &Record, to: &TenantId) -> Result<Permitted> {
        let permitted = self.permit_change(record).await?;
        let owner = Owner::Tenant(to.clone());
        self.permit_create(record.object.kind(), owner).await?;
        Ok(permitted)
    }

    /// Files name tenants, so a client's people could otherwise divert another client's rows, or have
    /// them refused.
    pub(super) async fn forbid_taking_a_tenants_name(&self, change: &Change) -> Result<()> {
        let (client, partner) = (change.object(), self.reader.partner_tenant());
        if client.kind() != Kind::Client || *self.authority.home() == partner {
            return Ok(());
        }
        let name_of = |tenant: &Object| look_of(tenant.name());
        let name = name_of(client);
        let has_name = |tenant: &Object| name_of(tenant) == name;
        if change.before().is_some_and(|it| has_name(&it.object)) {
            return Ok(());
        }
        for kind in [Kind::Partner, Kind::Client] {
            let tenants = self.reader.list(kind, &[], &Window::default()).await?;
            if tenants.iter().any(has_name) {
                let message =
                    "only the provider's people may give a client a name that another tenant has";
                return Err(Error::Forbidden(message.to_owned()));
            }
        }
        Ok(())
    }

    pub(super) async fn permit_revocation(&self, key: &Record) -> Result<Permitted> {
        self.require_view(&key.object).await?;
        self.authority.permit_revocation(&key.object)
    }

    /// The object with its device groups. A hidden one is not found.
    async fn require_view(&self, object: &Object) -> Result<Arc<Resource>> {
        let (kind, id) = (object.kind(), object.id());
        let mut placed = self.reader.resources(kind, slice::from_ref(&id)).await?;
        let is_visible = |it: &Arc<Resource>| self.authority.reveal(object, Some(it)).is_some();
        let placed = placed.remove(&id).filter(is_visible);
        placed.ok_or_else(|| Error::not_found(kind, &id))
    }

    /// To change a role, a caller must be able to view all that it names. Otherwise, sending a list
    /// back as they saw it would drop the entries that are hidden from them.
    async fn require_view_of_all_named(&self, role: &Record) -> Result<()> {
        for (relation, targets) in role.links.iter() {
            let own_client = relation == Relation::Clients
                && *role.object.owner() != self.reader.partner_tenant();
            if own_client
                || self
                    .authority
                    .view(relation.target())
                    .tenants
                    .is_everything()
            {
                continue;
            }
            let ids = role.links.ids(relation);
            let visible =
                visible_objects(self.reader, self.authority, relation.target(), &ids).await?;
            if visible.len() < targets.len() {
                let message =
                    "to change or delete a role, you must be able to view everything that it names";
                return Err(Error::Forbidden(message.to_owned()));
            }
        }
        Ok(())
    }
}
