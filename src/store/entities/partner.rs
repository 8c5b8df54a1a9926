use sea_orm::entity::prelude::*;

use crate::model::Kind;

/// What orders a partner's writes. Its name is in its row among the tenants.
#[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
#[sea_orm(table_name = "partners")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    /// The number of the latest audit event.
    pub revision: i64,
    /// That event's random stamp. Unlike the number, it does not recur after a restore.
    pub stamp: i64,
    pub previous_stamp: i64,
    /// The highest serial numbers ever used, so that a deleted object's id is not given out again.
    pub last_client: i64,
    pub last_user: i64,
    pub last_permission_set: i64,
}

/// It belongs to nothing. Its tenants and audit events relate themselves to it.
#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}

impl Model {
    pub fn last_serial(&mut self, kind: Kind) -> Option<&mut i64> {
        match kind {
            Kind::Client => Some(&mut self.last_client),
            Kind::User => Some(&mut self.last_user),
            Kind::PermissionSet => Some(&mut self.last_permission_set),
            _ => None,
        }
    }
}
