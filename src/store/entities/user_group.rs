use sea_orm::entity::prelude::*;
use serde::Serialize;

use crate::model::{PartnerId, UserGroup, fold};

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "user_groups")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name_key: String,
    pub name: String,
    pub description: Option<String>,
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

impl From<Model> for UserGroup {
    fn from(row: Model) -> Self {
        Self {
            id: row.id.into(),
            tenant: row.tenant_id.into(),
            name: row.name,
            description: row.description,
        }
    }
}
