use sea_orm::entity::prelude::*;
use serde::Serialize;

use super::or_empty;
use crate::model::{ApiKey, PartnerId, Timestamp, fold};

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "api_keys")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name_key: String,
    pub name: Option<String>,
    pub secret_hash: String,
    pub user_id: String,
    pub created_at: i64,
    pub expires_at: Option<i64>,
    pub revoked_at: Option<i64>,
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

impl From<Model> for ApiKey {
    fn from(row: Model) -> Self {
        Self {
            id: row.id.into(),
            tenant: row.tenant_id.into(),
            name: row.name,
            secret_hash: row.secret_hash,
            user_id: row.user_id.into(),
            created_at: Timestamp::from_micros(row.created_at),
            expires_at: row.expires_at.map(Timestamp::from_micros),
            revoked_at: row.revoked_at.map(Timestamp::from_micros),
        }
    }
}
