use sea_orm::entity::prelude::*;
use serde::Serialize;

use crate::model::{PartnerId, Result, UserGroup, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "user_groups")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: String,
    pub description: Option<String>,
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    pub name_key: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn new(partner: &PartnerId, group: &UserGroup) -> Self {
        Self {
            partner_id: partner.to_string(),
            id: group.id.to_string(),
            tenant_id: group.tenant.to_string(),
            name_key: fold(&group.name),
            name: group.name.clone(),
            description: group.description.clone(),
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
