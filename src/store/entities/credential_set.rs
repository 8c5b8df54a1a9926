use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::common::Common;
use super::related::belongs_to;
use super::tenant;
use crate::model::{CredentialSet, Result, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "credential_sets")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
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
    pub fn of(common: Common, set: &CredentialSet) -> Self {
        Self {
            partner_id: Set(common.partner_id),
            version: Set(common.version),
            sort_key: Set(common.sort_key),
            search_text: Set(common.search_text),
            id: Set(set.id.to_string()),
            tenant_id: Set(set.tenant.to_string()),
            name_key: Set(fold(&set.name)),
            name: Set(set.name.clone()),
            description: Set(set.description.clone()),
            secure: Set(set.secure),
            port: Set(set.port),
            snmp_version: Set(set.snmp_version.clone()),
            auto_enable_mode: Set(set.auto_enable_mode),
            universal: Set(set.universal),
            sp_secure: Set(set.sp_secure),
            sp_port: Set(set.sp_port),
            timeout_ms: Set(set.timeout_ms),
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
