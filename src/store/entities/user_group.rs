use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::common::Common;
use super::related::belongs_to;
use super::tenant;
use crate::model::{Result, UserGroup, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "user_groups")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: String,
    pub description: Option<String>,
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
    pub fn of(common: Common, group: &UserGroup) -> Self {
        Self {
            partner_id: Set(common.partner_id),
            version: Set(common.version),
            sort_key: Set(common.sort_key),
            search_text: Set(common.search_text),
            id: Set(group.id.to_string()),
            tenant_id: Set(group.tenant.to_string()),
            name_key: Set(fold(&group.name)),
            name: Set(group.name.clone()),
            description: Set(group.description.clone()),
        }
    }
}

pub fn read(row: Row) -> Result<UserGroup> {
    Ok(UserGroup {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        name: row.get(Column::Name)?,
        description: row.get(Column::Description)?,
    })
}
