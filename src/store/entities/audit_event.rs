use sea_orm::entity::prelude::*;

use super::partner;
use super::related::belongs_to;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "audit_events")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub revision: i64,
    pub stamp: i64,
    pub happened_at: i64,
    pub actor_id: Option<String>,
    pub actor_tenant_id: Option<String>,
    pub source: String,
    pub operation: String,
    pub kind: String,
    pub object_id: String,
    pub tenant_id: String,
    pub before_json: Option<String>,
    pub after_json: Option<String>,
    pub touched: Option<String>,
    /// For a role or group: the entries that changed, which the two snapshots then leave out.
    /// Events from before `m0007` have whole lists in their snapshots instead.
    pub entries_json: Option<String>,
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
