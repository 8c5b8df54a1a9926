use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::common::Common;
use super::related::belongs_to;
use super::tenant;
use crate::model::{Result, User, fold, visible_key};
use crate::store::row::Row;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "users")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub tenant_id: String,
    pub login_name: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub email: Option<String>,
    pub phone_number: Option<String>,
    pub active: bool,
    pub version: i32,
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
    pub fn of(common: Common, user: &User) -> Self {
        let name_key = fold(&user.login_name);
        Self {
            partner_id: Set(common.partner_id),
            version: Set(common.version),
            sort_key: Set(common.sort_key),
            search_text: Set(common.search_text),
            id: Set(user.id.to_string()),
            tenant_id: Set(user.tenant.to_string()),
            visible_key: Set(visible_key(&name_key)),
            name_key: Set(name_key),
            login_name: Set(user.login_name.clone()),
            first_name: Set(user.first_name.clone()),
            last_name: Set(user.last_name.clone()),
            email: Set(user.email.clone()),
            phone_number: Set(user.phone_number.clone()),
            active: Set(user.active),
        }
    }
}

pub fn read(row: Row) -> Result<User> {
    Ok(User {
        id: row.get(Column::Id)?,
        tenant: row.get(Column::TenantId)?,
        login_name: row.get(Column::LoginName)?,
        first_name: row.get(Column::FirstName)?,
        last_name: row.get(Column::LastName)?,
        email: row.get(Column::Email)?,
        phone_number: row.get(Column::PhoneNumber)?,
        active: row.get(Column::Active)?,
    })
}
