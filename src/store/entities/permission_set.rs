use sea_orm::entity::prelude::*;
use serde::Serialize;

use super::{read_actions, read_scope};
use crate::model::{Action, PartnerId, PermissionSet, Result, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "permission_sets")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: String,
    pub description: Option<String>,
    pub scope: String,
    pub actions: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    pub name_key: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn new(partner: &PartnerId, set: &PermissionSet) -> Self {
        Self {
            partner_id: partner.to_string(),
            id: set.id.to_string(),
            tenant_id: set.tenant.to_string(),
            name_key: fold(&set.name),
            name: set.name.clone(),
            description: set.description.clone(),
            scope: set.scope.as_str().to_owned(),
            actions: set
                .actions
                .iter()
                .map(Action::as_str)
                .collect::<Vec<_>>()
                .join(" "),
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
