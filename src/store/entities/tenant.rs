use sea_orm::entity::prelude::*;
use serde::Serialize;

use crate::model::{Client, Object, Partner, PartnerId, TenantId, fold};

/// A client, or the partner itself when the two ids are equal.
#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
#[sea_orm(table_name = "tenants")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub name_key: String,
    pub name: String,
    pub activated: bool,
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

impl From<Model> for Object {
    fn from(row: Model) -> Self {
        let is_partner = row.id == row.partner_id;
        let (id, name, activated) = (row.id.into(), row.name, row.activated);
        if is_partner {
            Partner { id, name }.into()
        } else {
            Client {
                id,
                name,
                activated,
            }
            .into()
        }
    }
}
