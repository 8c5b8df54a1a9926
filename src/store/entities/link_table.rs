//! The entity of each relation, for statements that serve every list alike.

use sea_orm::RelationDef;
use sea_orm::sea_query::{Expr, ExprTrait};

use super::column::AnyColumn;
use super::link::{LinkEntity, role_user, with_link_entity};
use crate::model::{Relation, Timestamp};

pub struct LinkTable {
    pub owner: AnyColumn,
    pub target: AnyColumn,
    pub since: AnyColumn,
    pub to_target: fn() -> RelationDef,
    expires: bool,
}

impl LinkTable {
    pub fn of(relation: Relation) -> Self {
        fn new<E: LinkEntity>(expires: bool) -> LinkTable {
            LinkTable {
                owner: E::OWNER.into(),
                target: E::TARGET.into(),
                since: E::SINCE.into(),
                to_target: E::to_target,
                expires,
            }
        }
        with_link_entity!(relation, new(relation.is_assignment()))
    }

    pub fn is_in_force(&self, now: Timestamp) -> Expr {
        self.expiry().is_null().or(self.expiry().gt(now.micros()))
    }

    /// Null in a table that has no expiries.
    pub fn expiry(&self) -> Expr {
        match self.expires {
            true => Expr::col((self.owner.table.clone(), role_user::Column::ExpiresAt)),
            false => Expr::null().cast_as("BIGINT"),
        }
    }
}
