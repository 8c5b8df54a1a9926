use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::common::Common;
use super::partner;
use super::related::belongs_to;
use crate::model::{Client, Partner, Result, TenantId, fold};
use crate::store::row::Row;

/// A client, or the partner itself when the two ids are equal.
#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "tenants")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub name: String,
    pub activated: bool,
    pub version: i32,
    pub name_key: String,
    pub sort_key: String,
    pub search_text: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {
    #[sea_orm(
        belongs_to = "partner::Entity",
        from = "Column::PartnerId",
        to = "partner::Column::Id"
    )]
    Partner,
}

belongs_to!(partner::Entity, Relation::Partner);

impl ActiveModelBehavior for ActiveModel {}

impl ActiveModel {
    pub fn of_partner(common: Common, partner: &Partner) -> Self {
        Self::of(common, &partner.id, &partner.name, true)
    }

    pub fn of_client(common: Common, client: &Client) -> Self {
        Self::of(common, &client.id, &client.name, client.activated)
    }

    fn of(common: Common, id: &TenantId, name: &str, activated: bool) -> Self {
        Self {
            partner_id: Set(common.partner_id),
            version: Set(common.version),
            sort_key: Set(common.sort_key),
            search_text: Set(common.search_text),
            id: Set(id.to_string()),
            name_key: Set(fold(name)),
            name: Set(name.to_owned()),
            activated: Set(activated),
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
