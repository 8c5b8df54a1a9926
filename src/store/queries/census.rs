//! Counts the objects of a list in lots, without reading them.

use sea_orm::sea_query::{Asterisk, Expr, ExprTrait, Func, Query, SelectStatement};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait};

use super::filter::Filter;
use super::list::Lists;
use super::matching::matching;
use super::visibility::ID;
use crate::model::{AnyId, Id, Map, Result, TenantId};
use crate::store::builder::constant;
use crate::store::entities::ObjectTable;
use crate::store::entities::link::device_group_member::{self as member, Column};
use crate::store::row::Row;

impl Lists<'_> {
    /// Leaves out the tenants that have none.
    pub async fn count_by_tenant(&self, filter: &Filter) -> Result<Map<TenantId, usize>> {
        let owner = ObjectTable::of(filter.kind).owner.expr();
        let mut select = matching(&self.source.builder(), filter);
        select
            .exprs([owner.clone(), Func::count(Expr::col(Asterisk)).into()])
            .add_group_by([owner]);
        self.sizes(&select).await
    }

    /// Devices that are in exactly the same groups, as the first id of each lot and its size.
    pub async fn count_by_groups(&self, filter: &Filter) -> Result<Map<AnyId, usize>> {
        const GROUPS: &str = "its_groups";
        let (builder, id) = (self.source.builder(), &ObjectTable::of(filter.kind).id);
        // No id holds a control character.
        let joined =
            Func::cust("string_agg").args([Column::OwnerId.into_expr(), constant("\u{1f}")]);
        let groups = member::Entity::find()
            .select_only()
            .expr(joined)
            .filter(builder.is_partner(Column::PartnerId))
            .filter(Column::TargetId.into_expr().eq(id.expr()));
        let mut devices = matching(&builder, filter);
        devices
            .expr_as(id.expr(), ID)
            .expr_as(Expr::from(groups.into_query()), GROUPS);
        let lots = Query::select()
            .expr(Func::min(Expr::col(ID)))
            .expr(Func::count(Expr::col(Asterisk)))
            .from_subquery(devices, "placed")
            .group_by_col(GROUPS)
            .take();
        self.sizes(&lots).await
    }

    /// From rows of an id and a count.
    async fn sizes<T>(&self, select: &SelectStatement) -> Result<Map<Id<T>, usize>> {
        let rows = self.source.rows(select).await?;
        let read = |row: Row| Ok((row.at(0)?, row.at::<i64>(1)? as usize));
        rows.iter().map(Row::new).map(read).collect()
    }
}
