//! One statement for any number of an entity's rows.

use sea_orm::sea_query::OnConflict;
use sea_orm::{
    ActiveModelTrait, DbBackend, EntityTrait, Iterable, PrimaryKeyToColumn, QueryTrait, Statement,
};

use crate::model::Result;
use crate::store::tuned::bulk;

/// Rows in one statement, which bounds the memory that a large import takes.
pub const BATCH: usize = 5_000;
/// Up to this many rows, each number of them gets a prepared statement of its own. Many more would
/// push each other out of the driver's cache, which is per connection.
const FEW_ROWS: usize = 4;

/// Is told how many more rows are done.
pub type Progress<'a> = &'a (dyn Fn(usize) + Sync);

type ColumnOf<A> = <<A as ActiveModelTrait>::Entity as EntityTrait>::Column;

/// With `replace`, a row takes the place of the stored one with its key.
pub fn insert<A: ActiveModelTrait>(
    backend: DbBackend,
    rows: Vec<A>,
    replace: bool,
) -> Result<Statement> {
    let mut insert = match rows.len() <= FEW_ROWS {
        true => A::Entity::insert_many(rows).into_query(),
        false => bulk::Rows::of(rows, ColumnOf::<A>::iter()).insert(backend)?,
    };
    if replace {
        let is_key = |it: &ColumnOf<A>| <A::Entity as EntityTrait>::PrimaryKey::from_column(*it);
        let values = ColumnOf::<A>::iter().filter(|it| is_key(it).is_none());
        let mut conflict = OnConflict::columns(key_of::<A>());
        conflict.update_columns(values);
        insert.on_conflict(conflict);
    }
    Ok(backend.build(&insert))
}

pub fn key_of<A: ActiveModelTrait>() -> impl Iterator<Item = ColumnOf<A>> {
    <A::Entity as EntityTrait>::PrimaryKey::iter().map(PrimaryKeyToColumn::into_column)
}
