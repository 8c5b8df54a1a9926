use sea_orm::entity::prelude::*;
use serde::Serialize;

use crate::model::{DeviceGroup, ParentRef, PartnerId, Result, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "device_groups")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: String,
    pub description: Option<String>,
    pub created_at: i64,
    pub updated_at: i64,
    pub parent_id: Option<String>,
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    pub name_key: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn new(partner: &PartnerId, group: &DeviceGroup) -> Self {
        Self {
            partner_id: partner.to_string(),
            id: group.id.to_string(),
            tenant_id: group.tenant.to_string(),
            name_key: fold(&group.name),
            name: group.name.clone(),
            description: group.description.clone(),
            created_at: group.created_date.micros(),
            updated_at: group.updated_date.micros(),
            parent_id: group.parent_id().map(ToString::to_string),
        }
    }
}

pub fn read(row: Row) -> Result<DeviceGroup> {
    let parent: Option<_> = row.get(Column::ParentId)?;
    Ok(DeviceGroup {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        name: row.get(Column::Name)?,
        description: row.get(Column::Description)?,
        created_date: row.get(Column::CreatedAt)?,
        updated_date: row.get(Column::UpdatedAt)?,
        parent: parent.map(|id| ParentRef { id }),
    })
}
