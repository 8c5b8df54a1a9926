use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::common::Common;
use super::related::belongs_to;
use super::tenant;
use super::values::read_scope;
use crate::model::{Result, Role, fold, visible_key};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "roles")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: String,
    pub description: Option<String>,
    pub default_role: bool,
    pub version: i32,
    pub all_clients: bool,
    pub clients_only: bool,
    pub all_devices: bool,
    pub all_credentials: bool,
    pub scope: String,
    pub name_key: String,
    pub visible_key: Option<String>,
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
    pub fn of(common: Common, role: &Role) -> Self {
        let name_key = fold(&role.name);
        Self {
            partner_id: Set(common.partner_id),
            version: Set(common.version),
            sort_key: Set(common.sort_key),
            search_text: Set(common.search_text),
            id: Set(role.id.to_string()),
            tenant_id: Set(role.tenant.to_string()),
            visible_key: Set(visible_key(&name_key)),
            name_key: Set(name_key),
            name: Set(role.name.clone()),
            description: Set(role.description.clone()),
            default_role: Set(role.default_role),
            all_clients: Set(role.all_clients),
            clients_only: Set(role.clients_only),
            all_devices: Set(role.all_devices),
            all_credentials: Set(role.all_credentials),
            scope: Set(role.scope.as_str().to_owned()),
        }
    }
}

pub fn read(row: Row) -> Result<Role> {
    Ok(Role {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        name: row.get(Column::Name)?,
        description: row.get(Column::Description)?,
        default_role: row.get(Column::DefaultRole)?,
        version: row.get(Column::Version)?,
        all_clients: row.get(Column::AllClients)?,
        clients_only: row.get(Column::ClientsOnly)?,
        all_devices: row.get(Column::AllDevices)?,
        all_credentials: row.get(Column::AllCredentials)?,
        scope: read_scope(row.get(Column::Scope)?),
    })
}
