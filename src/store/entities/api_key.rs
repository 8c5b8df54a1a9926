use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::common::Common;
use super::related::belongs_to;
use super::values::or_empty;
use super::{tenant, user};
use crate::model::{ApiKey, Result, Timestamp, fold};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "api_keys")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub name: Option<String>,
    pub secret_hash: String,
    /// Null for a provisioning key.
    pub user_id: Option<String>,
    pub created_at: i64,
    pub expires_at: Option<i64>,
    pub revoked_at: Option<i64>,
    /// It has no foreign key, as it outlives that user.
    pub issued_by: Option<String>,
    pub issuer_has_left: bool,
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
    #[sea_orm(
        belongs_to = "user::Entity",
        from = "(Column::PartnerId, Column::UserId)",
        to = "(user::Column::PartnerId, user::Column::Id)"
    )]
    User,
}

belongs_to!(tenant::Entity, Relation::Tenant);
belongs_to!(user::Entity, Relation::User);

impl ActiveModelBehavior for ActiveModel {}

impl ActiveModel {
    pub fn of(common: Common, key: &ApiKey) -> Self {
        Self {
            partner_id: Set(common.partner_id),
            version: Set(common.version),
            sort_key: Set(common.sort_key),
            search_text: Set(common.search_text),
            id: Set(key.id.to_string()),
            tenant_id: Set(key.tenant.to_string()),
            name_key: Set(fold(or_empty(&key.name))),
            name: Set(key.name.clone()),
            secret_hash: Set(key.secret_hash.clone()),
            user_id: Set(key.provisions().is_none().then(|| key.user_id.to_string())),
            created_at: Set(key.created_at.micros()),
            expires_at: Set(key.expires_at.map(Timestamp::micros)),
            revoked_at: Set(key.revoked_at.map(Timestamp::micros)),
            issued_by: Set(key.issued_by.as_ref().map(ToString::to_string)),
            issuer_has_left: Set(key.issuer_has_left),
        }
    }
}

pub fn read(row: Row) -> Result<ApiKey> {
    Ok(ApiKey {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        name: row.get(Column::Name)?,
        secret_hash: row.get(Column::SecretHash)?,
        user_id: row.get::<_, Option<_>>(Column::UserId)?.unwrap_or_default(),
        created_at: row.get(Column::CreatedAt)?,
        expires_at: row.get(Column::ExpiresAt)?,
        revoked_at: row.get(Column::RevokedAt)?,
        issued_by: row.get(Column::IssuedBy)?,
        issuer_has_left: row.get(Column::IssuerHasLeft)?,
    })
}
