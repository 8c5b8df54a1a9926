use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::common::Common;
use super::related::belongs_to;
use super::tenant;
use super::values::{read_actions, read_scope};
use crate::model::{Action, PermissionSet, Result, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "permission_sets")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: String,
    pub description: Option<String>,
    pub scope: String,
    pub actions: String,
    pub version: i32,
    pub name_key: String,
    pub sort_key: String,
    pub search_text: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {
    #[sea_orm(
        belongs_to = "tenant::Entity",
        from = "(Column::PartnerId, Column::TenantId)",
        to = "(tenant::Column::PartnerId, tenant::Column::Id)"
    )]
    Tenant,
}

belongs_to!(tenant::Entity, Relation::Tenant);

impl ActiveModelBehavior for ActiveModel {}

impl ActiveModel {
    pub fn of(common: Common, set: &PermissionSet) -> Self {
        Self {
            partner_id: Set(common.partner_id),
            version: Set(common.version),
            sort_key: Set(common.sort_key),
            search_text: Set(common.search_text),
            id: Set(set.id.to_string()),
            tenant_id: Set(set.tenant.to_string()),
            name_key: Set(fold(&set.name)),
            name: Set(set.name.clone()),
            description: Set(set.description.clone()),
            scope: Set(set.scope.as_str().to_owned()),
            actions: Set(set
                .actions
                .iter()
                .map(Action::as_str)
                .collect::<Vec<_>>()
                .join(" ")),
        }
    }
}

pub fn read(row: Row) -> Result<PermissionSet> {
    Ok(PermissionSet {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        name: row.get(Column::Name)?,
        description: row.get(Column::Description)?,
        scope: read_scope(row.get(Column::Scope)?),
        actions: read_actions(row.get(Column::Actions)?),
    })
}
