use sea_orm::entity::prelude::*;

use super::partner;
use super::related::belongs_to;

/// An audit event from a clock that was ahead: its time is later than all before it, and than one
/// that follows. Only a migration finds these, as no new event is dated before another.
#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "early_events")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub happened_at: i64,
    pub revision: i64,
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
