use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::partner;
use super::related::belongs_to;
use crate::model::{Client, Partner, PartnerId, Result, TenantId, fold};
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
    pub name_key: String,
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
    pub fn of_partner(id: &PartnerId, partner: &Partner) -> Self {
        Self::of(id, &partner.id, &partner.name, true)
    }

    pub fn of_client(partner: &PartnerId, client: &Client) -> Self {
        Self::of(partner, &client.id, &client.name, client.activated)
    }

    fn of(partner: &PartnerId, id: &TenantId, name: &str, activated: bool) -> Self {
        Self {
            partner_id: Set(partner.to_string()),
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
