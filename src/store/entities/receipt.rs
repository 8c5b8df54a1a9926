use sea_orm::entity::prelude::*;

use super::partner;
use super::related::belongs_to;

/// One write of a request that may be sent again.
#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "receipts")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    /// A user's id. It is no foreign key, as the write may delete that user.
    #[sea_orm(primary_key, auto_increment = false)]
    pub caller_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub request_key: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub step: String,
    pub fingerprint: String,
    pub outcome: String,
    pub expires_at: i64,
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
