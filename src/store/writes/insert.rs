//! One statement for any number of an entity's rows.

use sea_orm::sea_query::{Expr, ExprTrait, InsertStatement, IntoIden, OnConflict, Query};
use sea_orm::{
    ActiveModelTrait, DbBackend, EntityTrait, IdenStatic, Iterable, PrimaryKeyToColumn, QueryTrait,
};

use crate::model::{Error, Result};
use crate::store::builder::constant;
use crate::store::entities::{AnyColumn, ObjectTable};
use crate::store::tuned::bulk;

/// Rows in one statement, which bounds the memory that a large import takes.
pub const BATCH: usize = 5_000;
/// Up to this many rows, each number of them gets a prepared statement of its own. Many more would
/// push each other out of the driver's cache, which is per connection.
const FEW_ROWS: usize = 4;

/// Is told how many more rows are done.
pub type Progress<'a> = &'a (dyn Fn(usize) + Sync);

type ColumnOf<A> = <<A as ActiveModelTrait>::Entity as EntityTrait>::Column;

/// What becomes of a stored row that has the key of a new one.
#[derive(Clone, Copy)]
pub enum OnStored<'a> {
    /// There is none.
    Fail,
    Replace,
    /// And its version rises: to the new row's, or else by one.
    ReplaceObject(&'a ObjectTable),
    /// It takes only the new row's sort key and search text.
    Rekey(&'a ObjectTable),
}

pub fn insert<A: ActiveModelTrait>(
    backend: DbBackend,
    rows: Vec<A>,
    on_stored: OnStored,
) -> Result<InsertStatement> {
    let mut insert = match rows.len() <= FEW_ROWS {
        true => A::Entity::insert_many(rows).into_query(),
        false => insert_in_bulk(backend, rows)?,
    };
    let is_key = |it: &ColumnOf<A>| <A::Entity as EntityTrait>::PrimaryKey::from_column(*it);
    let values = ColumnOf::<A>::iter().filter(|it| is_key(it).is_none());
    let values = values.map(IntoIden::into_iden);
    let mut conflict = OnConflict::columns(key_of::<A>());
    match on_stored {
        OnStored::Fail => return Ok(insert),
        OnStored::Replace => conflict.update_columns(values),
        OnStored::ReplaceObject(table) => conflict
            .update_columns(values.filter(|it| *it != table.version.name))
            .value(table.version.name.clone(), raised(&table.version)),
        OnStored::Rekey(table) => {
            conflict.update_columns([&table.sort_key, &table.search_text].map(|it| it.name.clone()))
        }
    };
    insert.on_conflict(conflict);
    Ok(insert)
}

/// Its text is the same for any number of new rows, none included.
pub fn insert_in_bulk<A: ActiveModelTrait>(
    backend: DbBackend,
    rows: Vec<A>,
) -> Result<InsertStatement> {
    bulk::Rows::of(rows, ColumnOf::<A>::iter()).insert(backend)
}

/// Inserts new rows, with the value of one column left to the database.
pub fn insert_with<A: ActiveModelTrait>(
    backend: DbBackend,
    rows: Vec<A>,
    column: ColumnOf<A>,
    value: Expr,
) -> Result<InsertStatement> {
    let others = || ColumnOf::<A>::iter().filter(move |it| it.as_str() != column.as_str());
    let [mut row] = match <[A; 1]>::try_from(rows) {
        Ok(only) => only,
        Err(rows) => {
            let computed = Some((column.into_iden(), value));
            return bulk::Rows::of(rows, others()).insert_with(backend, computed);
        }
    };
    // Citus allows no subquery among `VALUES`.
    let own = others().filter_map(|it| row.take(it).into_value());
    let select = Query::select()
        .exprs(own.map(Expr::val).chain([value]))
        .take();
    let mut insert = Query::insert();
    insert.into_table(A::Entity::default());
    insert.columns(others().chain([column]));
    insert.select_from(select).map_err(Error::internal)?;
    Ok(insert)
}

fn raised(version: &AnyColumn) -> Expr {
    let new = Expr::col(("excluded", version.name.clone()));
    let has_room = version.expr().lt(constant(i32::MAX));
    Expr::case(new.clone().gt(version.expr()), new)
        .case(has_room, version.expr().add(constant(1)))
        .finally(version.expr())
        .into()
}

pub fn key_of<A: ActiveModelTrait>() -> impl Iterator<Item = ColumnOf<A>> {
    <A::Entity as EntityTrait>::PrimaryKey::iter().map(PrimaryKeyToColumn::into_column)
}
