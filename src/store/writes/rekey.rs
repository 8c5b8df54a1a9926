//! Fills in the sort keys and search texts that a migration has left empty.
//!
//! A migration may not call the model's code, and SQL cannot compute these. So it empties `sort_key`,
//! and this runs after the last migration, in the same transaction.

use sea_orm::sea_query::{Expr, ExprTrait, Order, Query};
use sea_orm::{ConnectionTrait, DatabaseTransaction, EntityTrait};

use super::insert::{BATCH, OnStored};
use super::objects::save;
use crate::model::{AnyId, Kind, PartnerId, Result};
use crate::store::builder::{Builder, constant};
use crate::store::entities::{ObjectTable, partner, read_object};
use crate::store::row::Row;
use crate::store::tuned::{Rendered, maintenance};

pub async fn fill_empty_keys(db: &DatabaseTransaction) -> Result<()> {
    let mut filled = 0;
    for partner in partner::Entity::find().all(db).await? {
        let partner = PartnerId::from(partner.id);
        for kind in Kind::ALL {
            filled += fill(db, &partner, kind).await?;
        }
    }
    if filled >= BATCH {
        maintenance::update_statistics(db).await?;
    }
    Ok(())
}

async fn fill(db: &DatabaseTransaction, partner: &PartnerId, kind: Kind) -> Result<usize> {
    let (backend, table) = (db.get_database_backend(), ObjectTable::of(kind));
    let (mut filled, mut last) = (0, AnyId::default());
    loop {
        let mut select = Query::select();
        select
            .exprs(table.object_columns())
            .from(table.id.table.clone())
            .and_where(Builder::new(backend, partner).is_partner(table.id.partner()))
            .and_where_option(ObjectTable::is_of_kind(kind))
            .and_where(table.sort_key.expr().eq(constant("")))
            .and_where(table.id.expr().gt(Expr::val(last.as_str())))
            .order_by_expr(table.id.expr(), Order::Asc)
            .limit(BATCH as u64);
        let select = Rendered::new(backend, &select).into_statement();
        let rows = db.query_all_raw(select).await?;
        let read = |row| read_object(kind, Row::new(row));
        let stored = rows.iter().map(read).collect::<Result<Vec<_>>>()?;
        let Some(end) = stored.last() else {
            return Ok(filled);
        };
        (filled, last) = (filled + stored.len(), end.id());
        let objects = Vec::from_iter(stored.iter().map(|it| (&it.object, it.version)));
        let rekey = save(backend, partner, kind, &objects, OnStored::Rekey(table))?;
        db.execute(&rekey).await?;
    }
}
