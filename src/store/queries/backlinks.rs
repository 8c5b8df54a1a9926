//! From an object back to what names it: the questions of validation and delegation.

use std::collections::BTreeSet;
use std::slice;

use sea_orm::sea_query::{SelectStatement, UnionType};
use sea_orm::{
    ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait, RelationTrait, Select,
};

use crate::model::{
    AnyId, DeviceGroup, Id, Kind, Map, Object, Relation, Result, Role, TenantId, User,
};
use crate::store::batched::{
    AssignedIn, Batches, HasDependents, IssuedBy, NamedBy, OverAllClients,
};
use crate::store::entities::link::role_client;
use crate::store::entities::{device_group, role};
use crate::store::row::Row;

pub struct Backlinks<'a>(pub(in crate::store) Batches<'a>);

impl Backlinks<'_> {
    /// The owners whose list names one of `targets`, in id order.
    pub async fn referrers<T, U>(
        &self,
        relation: Relation,
        targets: &[Id<T>],
    ) -> Result<Vec<Id<U>>> {
        let owners = self.0.ask(NamedBy(relation), targets).await?;
        Ok(in_order(owners.into_values()))
    }

    /// The roles given to any user or group of a tenant, whether or not that has expired.
    pub async fn roles_assigned_in(&self, tenant: &TenantId) -> Result<Vec<Id<Role>>> {
        let roles = self.0.ask(AssignedIn, slice::from_ref(tenant)).await?;
        Ok(in_order(roles.into_values()))
    }

    /// In id order. Some may come from earlier users with these ids.
    pub async fn keys_issued_by(&self, users: &[Id<User>]) -> Result<Vec<AnyId>> {
        Ok(in_order(self.0.ask(IssuedBy, users).await?.into_values()))
    }

    pub async fn roles_over_all_clients(&self) -> Result<Vec<Id<Role>>> {
        Ok(in_order(self.0.ask_of_partner(OverAllClients).await?))
    }

    /// Whether a client owns anything, a device group has children, or a role uses a permission set.
    pub async fn has_dependents(&self, object: &Object) -> Result<bool> {
        let (query, id) = (HasDependents(object.kind()), [object.id()]);
        Ok(!self.0.ask(query, &id).await?.is_empty())
    }

    /// At least the roles that cover a tenant, or everything of `kind` in it.
    pub async fn roles_covering_all(&self, kind: Kind, tenant: &TenantId) -> Result<Vec<Id<Role>>> {
        let builder = self.0.source.builder();
        let over_all = self.role_ids().filter(role::Column::AllClients.into_expr());
        let own = self.role_ids();
        let own = own.filter(builder.one_of(role::Column::TenantId, [tenant]));
        let naming = builder
            .keys([tenant])
            .by_key(role_client::Column::TargetId)
            .along(role_client::Relation::Owner.def())
            .select([role::Column::Id.into_expr()]);
        let flag = match kind {
            Kind::Device => Some(role::Column::AllDevices),
            Kind::CredentialSet => Some(role::Column::AllCredentials),
            _ => None,
        };
        let flagged = |mut roles: SelectStatement| {
            roles.and_where_option(flag.map(ColumnTrait::into_expr));
            roles
        };
        let mut roles = flagged(over_all.into_query());
        roles.unions([own.into_query(), naming].map(|it| (UnionType::Distinct, flagged(it))));
        self.0.source.ids(&roles).await
    }

    /// The parent of each nested device group of these clients.
    pub async fn group_parents(
        &self,
        clients: &[TenantId],
    ) -> Result<Map<Id<DeviceGroup>, Id<DeviceGroup>>> {
        use device_group::Column::{Id, ParentId, TenantId};
        let groups = self.0.source.builder().keys(clients).by_key(TenantId);
        let mut nested = groups.select([Id.into_expr(), ParentId.into_expr()]);
        nested.and_where(ParentId.is_not_null());
        let rows = self.0.source.rows(&nested).await?;
        let rows = rows.iter().map(Row::new);
        rows.map(|row| Ok((row.at(0)?, row.at(1)?))).collect()
    }

    fn role_ids(&self) -> Select<role::Entity> {
        role::Entity::find()
            .select_only()
            .column(role::Column::Id)
            .filter(self.0.source.builder().is_partner(role::Column::PartnerId))
    }
}

fn in_order<T>(lists: impl IntoIterator<Item = Vec<AnyId>>) -> Vec<Id<T>> {
    let ids = BTreeSet::from_iter(lists.into_iter().flatten());
    ids.iter().map(Id::cast).collect()
}
