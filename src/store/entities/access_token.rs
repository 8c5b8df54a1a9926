use sea_orm::entity::prelude::*;

use super::api_key;
use super::related::belongs_to;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "access_tokens")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub token_hash: String,
    pub key_id: String,
    pub expires_at: i64,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {
    #[sea_orm(
        belongs_to = "api_key::Entity",
        from = "(Column::PartnerId, Column::KeyId)",
        to = "(api_key::Column::PartnerId, api_key::Column::Id)",
        on_delete = "Cascade"
    )]
    Key,
}

belongs_to!(api_key::Entity, Relation::Key);

impl ActiveModelBehavior for ActiveModel {}
