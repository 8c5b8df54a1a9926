//! Copies one partner's rows, as they are, into another database.

use sea_orm::sea_query::{ColumnType, DynIden, Expr, ExprTrait, IntoIden, Order, Query};
use sea_orm::{ConnectionTrait, DatabaseTransaction, QueryResult, Value};

use super::builder::bindable;
use super::entities::Table;
use super::tuned::{bulk, maintenance};
use super::writes::BATCH;
use crate::model::{Error, PartnerId, Result};

/// An audit event can hold a megabyte.
const PAGE: u64 = 500;

/// The values of every column.
type Row = Vec<Value>;

/// Reads each page back from `target` and compares it. Returns how many rows each table has.
pub async fn copy_rows(
    partner: &PartnerId,
    source: &DatabaseTransaction,
    target: &DatabaseTransaction,
) -> Result<Vec<(&'static str, usize)>> {
    let mut counts = Vec::new();
    for table in Table::all() {
        let (mut last, mut count) = (None, 0);
        loop {
            let mut rows = page(source, &table, partner, last.as_ref()).await?;
            insert(target, &table, &rows).await?;
            if page(target, &table, partner, last.as_ref()).await? != rows {
                let why = format!(
                    "the copy of {} differs from the original, so nothing was stored",
                    table.name
                );
                return Err(Error::Conflict(why));
            }
            count += rows.len();
            if (rows.len() as u64) < PAGE {
                break;
            }
            last = rows.pop();
        }
        counts.push((table.name, count));
    }
    if counts.iter().any(|(_, rows)| *rows >= BATCH) {
        maintenance::update_statistics(target).await?;
    }
    Ok(counts)
}

async fn page(
    db: &DatabaseTransaction,
    table: &Table,
    partner: &PartnerId,
    after: Option<&Row>,
) -> Result<Vec<Row>> {
    let keyless = || Error::internal("a table has no key");
    let (owner, key) = table.key.split_first().ok_or_else(keyless)?;
    let mut select = Query::select();
    select
        .columns(names(table))
        .from(table.name)
        .and_where(Expr::col(owner.clone()).eq(bindable(partner.as_str())))
        .order_by_columns(key.iter().map(|it| (it.clone(), Order::Asc)))
        .limit(PAGE);
    if let Some(row) = after {
        let value_of = |name: &DynIden| names(table).zip(row).find(|(it, _)| it == name);
        let values = key
            .iter()
            .filter_map(value_of)
            .map(|(_, it)| Expr::val(it.clone()));
        select.and_where(Expr::tuple(key.iter().cloned().map(Expr::col)).gt(Expr::tuple(values)));
    }
    let rows = db.query_all(&select).await?;
    rows.iter().map(|it| read(table, it)).collect()
}

fn read(table: &Table, row: &QueryResult) -> Result<Row> {
    let value = |(place, (_, kind)): (usize, &(DynIden, ColumnType))| {
        Ok(match kind {
            ColumnType::Boolean => Value::Bool(row.try_get_by_index(place)?),
            ColumnType::Integer => Value::Int(row.try_get_by_index(place)?),
            ColumnType::BigInteger => Value::BigInt(row.try_get_by_index(place)?),
            _ => Value::String(row.try_get_by_index(place)?),
        })
    };
    table.columns.iter().enumerate().map(value).collect()
}

async fn insert(db: &DatabaseTransaction, table: &Table, rows: &[Row]) -> Result<()> {
    if !rows.is_empty() {
        let values = rows.iter().flatten().cloned();
        let rows = bulk::Rows::new(table.name.into_iden(), names(table).collect(), values);
        db.execute(&rows.insert(db.get_database_backend())?).await?;
    }
    Ok(())
}

fn names(table: &Table) -> impl Iterator<Item = DynIden> {
    table.columns.iter().map(|(name, _)| name.clone())
}
