use sea_orm::entity::prelude::*;
use serde::Serialize;

use crate::model::{Client, Partner, PartnerId, Result, TenantId, fold};
use crate::store::row::Row;

/// A client, or the partner itself when the two ids are equal.
#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "tenants")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub name: String,
    pub activated: bool,
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    pub name_key: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn new(partner: &PartnerId, id: &TenantId, name: &str, activated: bool) -> Self {
        Self {
            partner_id: partner.to_string(),
            id: id.to_string(),
            name_key: fold(name),
            name: name.to_owned(),
            activated,
        }
    }
}

pub fn read_partner(row: Row) -> Result<Partner> {
    Ok(Partner {
        id: row.get(Column::Id)?,
        name: row.get(Column::Name)?,
    })
}

pub fn read_client(row: Row) -> Result<Client> {
    Ok(Client {
        id: row.get(Column::Id)?,
        name: row.get(Column::Name)?,
        activated: row.get(Column::Activated)?,
    })
}
