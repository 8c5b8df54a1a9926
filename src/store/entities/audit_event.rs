use sea_orm::entity::prelude::*;
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Serialize)]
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
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
