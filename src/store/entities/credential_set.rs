use sea_orm::entity::prelude::*;
use serde::Serialize;

use crate::model::{CredentialSet, PartnerId, Result, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "credential_sets")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: String,
    pub description: Option<String>,
    pub secure: bool,
    pub port: Option<i32>,
    pub snmp_version: Option<String>,
    pub auto_enable_mode: bool,
    pub universal: bool,
    pub sp_secure: bool,
    pub sp_port: Option<i32>,
    pub timeout_ms: Option<i32>,
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    pub name_key: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn new(partner: &PartnerId, set: &CredentialSet) -> Self {
        Self {
            partner_id: partner.to_string(),
            id: set.id.to_string(),
            tenant_id: set.tenant.to_string(),
            name_key: fold(&set.name),
            name: set.name.clone(),
            description: set.description.clone(),
            secure: set.secure,
            port: set.port,
            snmp_version: set.snmp_version.clone(),
            auto_enable_mode: set.auto_enable_mode,
            universal: set.universal,
            sp_secure: set.sp_secure,
            sp_port: set.sp_port,
            timeout_ms: set.timeout_ms,
        }
    }
}

pub fn read(row: Row) -> Result<CredentialSet> {
    Ok(CredentialSet {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        name: row.get(Column::Name)?,
        description: row.get(Column::Description)?,
        secure: row.get(Column::Secure)?,
        port: row.get(Column::Port)?,
        snmp_version: row.get(Column::SnmpVersion)?,
        auto_enable_mode: row.get(Column::AutoEnableMode)?,
        universal: row.get(Column::Universal)?,
        sp_secure: row.get(Column::SpSecure)?,
        sp_port: row.get(Column::SpPort)?,
        timeout_ms: row.get(Column::TimeoutMs)?,
    })
}
