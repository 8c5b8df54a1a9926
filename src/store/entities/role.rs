use sea_orm::entity::prelude::*;
use serde::Serialize;

use super::read_scope;
use crate::model::{PartnerId, Role, fold};

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "roles")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name_key: String,
    pub name: String,
    pub description: Option<String>,
    pub default_role: bool,
    pub version: i32,
    pub all_clients: bool,
    pub clients_only: bool,
    pub all_devices: bool,
    pub all_credentials: bool,
    pub scope: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn new(partner: &PartnerId, role: &Role) -> Self {
        Self {
            partner_id: partner.to_string(),
            id: role.id.to_string(),
            tenant_id: role.tenant.to_string(),
            name_key: fold(&role.name),
            name: role.name.clone(),
            description: role.description.clone(),
            default_role: role.default_role,
            version: role.version,
            all_clients: role.all_clients,
            clients_only: role.clients_only,
            all_devices: role.all_devices,
            all_credentials: role.all_credentials,
            scope: role.scope.as_str().to_owned(),
        }
    }
}

impl From<Model> for Role {
    fn from(row: Model) -> Self {
        Self {
            id: row.id.into(),
            tenant: row.tenant_id.into(),
            name: row.name,
            description: row.description,
            default_role: row.default_role,
            version: row.version,
            all_clients: row.all_clients,
            clients_only: row.clients_only,
            all_devices: row.all_devices,
            all_credentials: row.all_credentials,
            scope: read_scope(&row.scope),
        }
    }
}
