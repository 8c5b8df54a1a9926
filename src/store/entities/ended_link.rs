use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::partner;
use super::related::belongs_to;
use super::values::Word;
use crate::model::past::Span;
use crate::model::{PartnerId, Timestamp};

/// A row that has left one of the link tables, with the revisions that added and removed it.
#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "ended_links")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub relation: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub owner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub until: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub target_id: String,
    pub since: i64,
    pub expires_at: Option<i64>,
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
    pub fn of(partner: &PartnerId, span: &Span) -> Self {
        Self {
            partner_id: Set(partner.to_string()),
            relation: Set(span.relation.word().to_owned()),
            owner_id: Set(span.owner.to_string()),
            until: Set(span.revisions.end),
            target_id: Set(span.target.to_string()),
            since: Set(span.revisions.start),
            expires_at: Set(span.expires_at.map(Timestamp::micros)),
        }
    }
}
