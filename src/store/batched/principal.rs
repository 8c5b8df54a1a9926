//! Who asks: a user's home, groups and assignments.

use std::sync::Arc;

use sea_orm::sea_query::{Expr, ExprTrait, Query, SelectStatement};
use sea_orm::{ColumnTrait, RelationTrait};

use super::query::{BatchQuery, QueryKind, SUBJECT};
use super::union_row::{OWN_ROW, Part, UnionRow};
use crate::access::{Assignment, Principal};
use crate::model::{AnyId, Id, PartnerId, Result, Timestamp};
use crate::store::builder::{IndexJoin, constant, union_all};
use crate::store::entities::link::{role_user, role_user_group, user_group_member as member};
use crate::store::entities::{tenant, user};
use crate::store::row::Row;

/// Its `text` is a role that the group has, if any.
const GROUP: i32 = -2;
const DIRECT_ROLE: i32 = -3;

#[derive(Clone, Copy)]
pub struct PrincipalOf;

impl PrincipalOf {
    /// The roles that enabled users hold after `instant`, from a table of this query's rows.
    pub fn roles_in_force(rows: &'static str, instant: Expr) -> SelectStatement {
        let [part, id, text, number] = UnionRow::COLUMNS.map(Expr::col);
        let mut enabled = Query::select();
        enabled
            .column(SUBJECT)
            .from(rows)
            .and_where(part.clone().eq(constant(OWN_ROW)))
            .and_where(number.clone().eq(constant(1)));
        Query::select()
            .distinct()
            .expr(Expr::case(part.eq(constant(DIRECT_ROLE)), id).finally(text))
            .from(rows)
            .and_where(number.clone().is_null().or(number.gt(instant)))
            .and_where(Expr::col(SUBJECT).in_subquery(enabled))
            .take()
    }
}

impl BatchQuery for PrincipalOf {
    type Value = Arc<Principal>;

    fn kind(self) -> QueryKind {
        QueryKind::Principal
    }

    fn select(self, keys: &IndexJoin) -> SelectStatement {
        let active = user::Column::Active.into_expr();
        let enabled = active.and(tenant::Column::Activated.into_expr());
        let with_home = keys
            .by_key(user::Column::Id)
            .along(user::Relation::Tenant.def());
        let own_row = Part::new(OWN_ROW, user::Column::Id, user::Column::TenantId)
            .number(enabled.cast_as("INTEGER").cast_as("BIGINT"))
            .from(&with_home);

        let (holder, role) = (role_user::Column::TargetId, role_user::Column::OwnerId);
        let direct = Part::new(DIRECT_ROLE, holder, role)
            .number(role_user::Column::ExpiresAt.into_expr())
            .from(&keys.by_key(holder));

        let memberships = keys.by_key(member::Column::TargetId);
        let group = || Part::new(GROUP, member::Column::TargetId, member::Column::OwnerId);
        let group_id = member::Column::OwnerId.into_expr();
        let through_groups = group()
            .text(role_user_group::Column::OwnerId)
            .number(role_user_group::Column::ExpiresAt.into_expr())
            .from(&memberships.by(role_user_group::Column::TargetId, group_id));
        union_all(
            own_row,
            [direct, group().from(&memberships), through_groups],
        )
    }

    fn read(self, _: &PartnerId, id: &AnyId, rows: &[Row]) -> Result<Option<Self::Value>> {
        let mut principal = Principal {
            user: id.cast(),
            ..Principal::default()
        };
        for row in rows {
            let row = UnionRow::read(*row)?;
            let (role, via) = match row.part {
                OWN_ROW => {
                    principal.home = row.id.cast();
                    principal.enabled = row.number == Some(1);
                    continue;
                }
                DIRECT_ROLE => (Some(row.id.cast()), None),
                _ => (row.text.map(Id::from), Some(row.id.cast())),
            };
            principal.groups.extend(via.clone());
            principal.assignments.extend(role.map(|role| Assignment {
                role,
                via,
                expires_at: row.number.map(Timestamp::from_micros),
            }));
        }
        principal.groups.sort();
        principal.groups.dedup();
        Ok(Some(Arc::new(principal)))
    }
}
