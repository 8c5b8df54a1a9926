use sea_orm::ActiveValue::Set;
use sea_orm::entity::prelude::*;

use super::partner;
use super::related::belongs_to;
use super::values::Word;
use crate::model::{PartnerId, Record};

/// What a directory has said of a user or a user group, and a user's suspension. It is deleted with
/// that object.
#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "provisioned")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub partner_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub kind: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub external_id: Option<String>,
    pub active_is_unassigned: bool,
    pub former_external_id: Option<String>,
    pub is_suspended: bool,
    pub suspension_reason: Option<String>,
    pub active_when_resumed: bool,
    pub phone_is_mobile: bool,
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
    pub fn of(partner: &PartnerId, record: &Record) -> Self {
        let (provisioned, suspension) = (record.links.provisioned(), record.suspension());
        Self {
            partner_id: Set(partner.to_string()),
            kind: Set(record.object.kind().word().to_owned()),
            id: Set(record.object.id_text().to_owned()),
            external_id: Set(provisioned.external_id.clone()),
            active_is_unassigned: Set(provisioned.active_is_unassigned),
            former_external_id: Set(provisioned.former_external_id.clone()),
            phone_is_mobile: Set(provisioned.phone_is_mobile),
            is_suspended: Set(suspension.is_some()),
            suspension_reason: Set(suspension.and_then(|it| it.reason.clone())),
            active_when_resumed: Set(suspension.is_some_and(|it| it.active_when_resumed)),
        }
    }
}
