use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::common::Common;
use super::related::belongs_to;
use super::tenant;
use super::values::or_empty;
use crate::model::{Device, GeneralInfo, Result, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "devices")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub device_type: String,
    pub host_name: Option<String>,
    pub ip_addresses: Option<String>,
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
    pub fn of(common: Common, device: &Device) -> Self {
        Self {
            partner_id: Set(common.partner_id),
            version: Set(common.version),
            sort_key: Set(common.sort_key),
            search_text: Set(common.search_text),
            id: Set(device.id.to_string()),
            tenant_id: Set(device.tenant.to_string()),
            name_key: Set(fold(or_empty(&device.general_info.host_name))),
            device_type: Set(device.device_type.clone()),
            host_name: Set(device.general_info.host_name.clone()),
            ip_addresses: Set(device.general_info.ip_addresses.clone()),
        }
    }
}

pub fn read(row: Row) -> Result<Device> {
    Ok(Device {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        device_type: row.get(Column::DeviceType)?,
        general_info: GeneralInfo {
            host_name: row.get(Column::HostName)?,
            ip_addresses: row.get(Column::IpAddresses)?,
        },
    })
}
