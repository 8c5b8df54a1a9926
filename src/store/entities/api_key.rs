use sea_orm::entity::prelude::*;
use serde::Serialize;

use super::or_empty;
use crate::model::{ApiKey, PartnerId, Result, Timestamp, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "api_keys")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: Option<String>,
    pub secret_hash: String,
    pub user_id: String,
    pub created_at: i64,
    pub expires_at: Option<i64>,
    pub revoked_at: Option<i64>,
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    pub name_key: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn new(partner: &PartnerId, key: &ApiKey) -> Self {
        Self {
            partner_id: partner.to_string(),
            id: key.id.to_string(),
            tenant_id: key.tenant.to_string(),
            name_key: fold(or_empty(&key.name)),
            name: key.name.clone(),
            secret_hash: key.secret_hash.clone(),
            user_id: key.user_id.to_string(),
            created_at: key.created_at.micros(),
            expires_at: key.expires_at.map(Timestamp::micros),
            revoked_at: key.revoked_at.map(Timestamp::micros),
        }
    }
}

pub fn read(row: Row) -> Result<ApiKey> {
    Ok(ApiKey {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        name: row.get(Column::Name)?,
        secret_hash: row.get(Column::SecretHash)?,
        user_id: row.get(Column::UserId)?,
        created_at: row.get(Column::CreatedAt)?,
        expires_at: row.get(Column::ExpiresAt)?,
        revoked_at: row.get(Column::RevokedAt)?,
    })
}
