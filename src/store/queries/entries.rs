//! Single entries of lists, for a write that leaves the rest of them alone.

use sea_orm::sea_query::{Asterisk, Expr, Func, Query};

use crate::model::{AnyId, Relation, Result, Timestamp};
use crate::store::builder::IndexJoin;
use crate::store::connection::Source;
use crate::store::entities::LinkTable;
use crate::store::row::Row;

pub struct Entries<'a>(pub(in crate::store) &'a Source);

impl Entries<'_> {
    /// The owner, target and expiry of each entry that names one of `targets`, in one list or in all.
    pub async fn naming(
        &self,
        relation: Relation,
        owner: Option<&AnyId>,
        targets: &[AnyId],
    ) -> Result<Vec<(AnyId, AnyId, Option<Timestamp>)>> {
        let (builder, table) = (self.0.builder(), LinkTable::of(relation));
        let of_owner = owner.map(|it| builder.one_of(&table.owner, [it]));
        let entries = builder
            .keys(targets)
            .by_and(&table.target, IndexJoin::key(), of_owner);
        let select = entries.select([table.owner.expr(), table.target.expr(), table.expiry()]);
        let rows = self.0.rows(&select).await?;
        let read = |row: Row| Ok((row.at(0)?, row.at(1)?, row.at(2)?));
        rows.iter().map(Row::new).map(read).collect()
    }

    pub async fn count(&self, relation: Relation, owner: &AnyId) -> Result<usize> {
        let (builder, table) = (self.0.builder(), LinkTable::of(relation));
        let mut select = Query::select();
        select
            .expr(Func::count(Expr::col(Asterisk)))
            .from(table.owner.table.clone())
            .and_where(builder.is_partner(table.owner.partner()))
            .and_where(builder.one_of(&table.owner, [owner]));
        Ok(self.0.count(&select).await? as usize)
    }
}
