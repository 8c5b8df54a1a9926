use sea_orm::entity::prelude::*;
use serde::Serialize;

use super::or_empty;
use crate::model::{Device, GeneralInfo, PartnerId, Result, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "devices")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub device_type: String,
    pub host_name: Option<String>,
    pub ip_addresses: Option<String>,
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    pub name_key: String,
    pub search_text: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn new(partner: &PartnerId, device: &Device) -> Self {
        Self {
            partner_id: partner.to_string(),
            id: device.id.to_string(),
            tenant_id: device.tenant.to_string(),
            name_key: fold(or_empty(&device.general_info.host_name)),
            device_type: device.device_type.clone(),
            host_name: device.general_info.host_name.clone(),
            ip_addresses: device.general_info.ip_addresses.clone(),
            search_text: fold(&format!(
                "{}\n{}",
                or_empty(&device.general_info.host_name),
                or_empty(&device.general_info.ip_addresses)
            )),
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
