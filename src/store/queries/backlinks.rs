//! From an object back to what names it: the questions of validation and delegation.

use sea_orm::sea_query::{SelectStatement, UnionType};
use sea_orm::{
    ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait, RelationTrait, Select,
};

use crate::model::{DeviceGroup, Id, Kind, Map, Relation, Result, Role, TenantId};
use crate::store::connection::Source;
use crate::store::entities::link::role_client;
use crate::store::entities::{LinkTable, ObjectTable, device_group, role};
use crate::store::row::Row;

pub struct Backlinks<'a>(pub(in crate::store) &'a Source);

impl Backlinks<'_> {
    /// The owners whose list names one of `targets`, in id order.
    pub async fn referrers<T, U>(
        &self,
        relation: Relation,
        targets: &[Id<T>],
    ) -> Result<Vec<Id<U>>> {
        if targets.is_empty() {
            return Ok(Vec::new());
        }
        let links = LinkTable::of(relation);
        let rows = self.0.builder().keys(targets).by_key(&links.target);
        let mut owners = rows.select([links.owner.expr()]);
        owners.distinct();
        owners.order_by_expr(links.owner.expr(), sea_orm::Order::Asc);
        self.0.ids(&owners).await
    }

    /// The roles given to any user or group of a tenant, whether or not that has expired.
    pub async fn roles_assigned_in(&self, tenant: &TenantId) -> Result<Vec<Id<Role>>> {
        let tenant = self.0.builder().keys([tenant]);
        let [mut roles, of_groups] = [Relation::Users, Relation::UserGroups].map(|relation| {
            let (holders, links) = (ObjectTable::of(relation.target()), LinkTable::of(relation));
            let assignments = tenant
                .by_key(&holders.owner)
                .along((links.to_target)().rev());
            assignments.select([links.owner.expr()])
        });
        roles.union(UnionType::Distinct, of_groups);
        self.0.ids(&roles).await
    }

    pub async fn roles_over_all_clients(&self) -> Result<Vec<Id<Role>>> {
        let roles = self.role_ids().filter(role::Column::AllClients.into_expr());
        self.0.ids(&roles.into_query()).await
    }

    /// At least the roles that cover a tenant, or everything of `kind` in it.
    pub async fn roles_covering_all(&self, kind: Kind, tenant: &TenantId) -> Result<Vec<Id<Role>>> {
        let builder = self.0.builder();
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
        self.0.ids(&roles).await
    }

    /// The parent of each nested device group of these clients.
    pub async fn group_parents(
        &self,
        clients: &[TenantId],
    ) -> Result<Map<Id<DeviceGroup>, Id<DeviceGroup>>> {
        use device_group::Column::{Id, ParentId, TenantId};
        let groups = self.0.builder().keys(clients).by_key(TenantId);
        let mut nested = groups.select([Id.into_expr(), ParentId.into_expr()]);
        nested.and_where(ParentId.is_not_null());
        let rows = self.0.rows(&nested).await?;
        let rows = rows.iter().map(Row::new);
        rows.map(|row| Ok((row.at(0)?, row.at(1)?))).collect()
    }

    fn role_ids(&self) -> Select<role::Entity> {
        role::Entity::find()
            .select_only()
            .column(role::Column::Id)
            .filter(self.0.builder().is_partner(role::Column::PartnerId))
    }
}
